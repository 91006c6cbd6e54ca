// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/queue.h>
#include <sys/wait.h>
#include <unistd.h>

#include "src/steadyd/daemon.h"
#include "shared/block/setup.h"
#include "shared/follow/timer.h"
#include "shared/util/clock.h"

struct task {
	bool (*is_due)(const struct disk *disk);
	enum exit_status (*perform)(const struct disk *disk);
};

struct worker {
	LIST_ENTRY(worker) link;
	const struct task *task;
	struct disk disk;
	pid_t pid;
	int64_t started_ns;
	/* Something happened to the disk after this worker started. */
	bool look_again;
};

static LIST_HEAD(, worker) workers = LIST_HEAD_INITIALIZER(workers);

static bool stacks_are_due(const struct disk *unused)
{
	(void)unused;
	return stack_loader_has_work();
}

static enum exit_status refresh_stacks(const struct disk *unused)
{
	(void)unused;
	return stack_loader_refresh(NULL);
}

static bool check_is_due(const struct disk *unused)
{
	(void)unused;
	return getenv(CHECK_UNIT_VARIABLE);
}

/* It waits for the unit, so that a later change gets a later check. */
static enum exit_status start_check(const struct disk *unused)
{
	(void)unused;
	/* systemctl would send its own exit status there. */
	unsetenv("NOTIFY_SOCKET");
	execlp("systemctl", "systemctl", "--quiet", "start", "--", getenv(CHECK_UNIT_VARIABLE),
	       NULL);
	return fail_errno(errno, "cannot run systemctl");
}

/* A worker blocks signals while it has anything to undo, so SIGTERM simply ends it. */
static _Noreturn void become_worker(const struct task *task, const struct disk *disk, pid_t parent)
{
	sigset_t none;

	/* The daemon's descriptors would keep streams, their mounts and the module. */
	closefrom(STDERR_FILENO + 1);
	signal(SIGTERM, SIG_DFL);
	prctl(PR_SET_PDEATHSIG, SIGTERM);
	sigemptyset(&none);
	sigprocmask(SIG_SETMASK, &none, NULL);
	_exit(getppid() == parent ? task->perform(disk) : EXIT_FAILED);
}

static void spawn(const struct task *task, const struct disk *disk)
{
	struct worker *worker = calloc(1, sizeof(*worker));
	const pid_t parent = getpid();
	const pid_t pid = worker ? fork() : -1;

	if (pid < 0) {
		fail_errno(errno, "cannot start a worker for %s", disk->name);
		free(worker);
		return;
	}
	if (!pid)
		become_worker(task, disk, parent);
	worker->task = task;
	worker->disk = *disk;
	worker->pid = pid;
	worker->started_ns = clock_now_ns();
	LIST_INSERT_HEAD(&workers, worker, link);
}

static void start_if_due(const struct task *task, const struct disk *disk, bool afresh)
{
	struct worker *worker;

	LIST_FOREACH(worker, &workers, link)
	{
		if (worker->task != task || strcmp(worker->disk.name, disk->name) != 0)
			continue;
		worker->look_again = true;
		if (afresh)
			kill(worker->pid, SIGTERM);
		return;
	}
	if (task->is_due(disk))
		spawn(task, disk);
}

void workers_start(const struct disk *disk, bool afresh)
{
	static const struct task task = { disk_setup_is_needed, disk_setup_run };

	start_if_due(&task, disk, afresh);
}

void workers_start_stacks(void)
{
	static const struct task task = { stacks_are_due, refresh_stacks };

	start_if_due(&task, &(const struct disk){ .name = "the stacks" }, false);
}

void workers_start_check(void)
{
	static const struct task task = { check_is_due, start_check };

	start_if_due(&task, &(const struct disk){ .name = "the check" }, false);
}

int64_t workers_busy_since(const struct disk *disk)
{
	const struct worker *worker;

	LIST_FOREACH(worker, &workers, link)
	{
		if (!strcmp(worker->disk.name, disk->name))
			return worker->started_ns;
	}
	return NEVER;
}

static void retire(struct worker *worker, int status)
{
	LIST_REMOVE(worker, link);
	if (WIFSIGNALED(status) && WTERMSIG(status) != SIGTERM && WTERMSIG(status) != SIGINT)
		report("the worker for %s died: %s", worker->disk.name,
		       strsignal(WTERMSIG(status)));
	if (worker->look_again && worker->task->is_due(&worker->disk))
		spawn(worker->task, &worker->disk);
	if (worker->disk.number)
		review_soon();
	free(worker);
}

void workers_reap(void)
{
	struct worker *worker, *next;
	int status;

	for (worker = LIST_FIRST(&workers); worker; worker = next) {
		next = LIST_NEXT(worker, link);
		if (waitpid(worker->pid, &status, WNOHANG) > 0)
			retire(worker, status);
	}
}

void workers_stop(void)
{
	struct worker *worker, *next;

	LIST_FOREACH(worker, &workers, link)
	kill(worker->pid, SIGTERM);
	for (worker = LIST_FIRST(&workers); worker; worker = next) {
		next = LIST_NEXT(worker, link);
		waitpid(worker->pid, NULL, 0);
		free(worker);
	}
	LIST_INIT(&workers);
}
