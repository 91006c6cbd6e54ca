// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/queue.h>
#include <sys/wait.h>
#include <unistd.h>

#include "src/steadyd/crew.h"
#include "src/steadyd/worker.h"
#include "shared/block/loader.h"

struct duty {
	bool (*is_due)(const struct disk *disk);
	enum exit_status (*perform)(const struct disk *disk);
};

struct member {
	LIST_ENTRY(member) link;
	const struct duty *duty;
	struct disk disk;
	pid_t pid;
	/* Something happened to the disk after this worker started. */
	bool look_again;
};

static LIST_HEAD(, member) crew = LIST_HEAD_INITIALIZER(crew);

static bool stacks_are_due(const struct disk *unused)
{
	(void)unused;
	return loader_has_work();
}

static enum exit_status refresh_stacks(const struct disk *unused)
{
	(void)unused;
	return loader_refresh(NULL);
}

/* A worker blocks signals while it has anything to undo, so SIGTERM simply ends it. */
static _Noreturn void become_worker(const struct duty *duty, const struct disk *disk, pid_t parent)
{
	sigset_t none;

	/* The daemon's descriptors would keep streams, their mounts and the module. */
	closefrom(STDERR_FILENO + 1);
	signal(SIGTERM, SIG_DFL);
	prctl(PR_SET_PDEATHSIG, SIGTERM);
	sigemptyset(&none);
	sigprocmask(SIG_SETMASK, &none, NULL);
	_exit(getppid() == parent ? duty->perform(disk) : EXIT_FAILED);
}

static void hire(const struct duty *duty, const struct disk *disk)
{
	struct member *member = calloc(1, sizeof(*member));
	const pid_t parent = getpid();
	const pid_t pid = member ? fork() : -1;

	if (pid < 0) {
		fail_errno(errno, "cannot start a worker for %s", disk->name);
		free(member);
		return;
	}
	if (!pid)
		become_worker(duty, disk, parent);
	member->duty = duty;
	member->disk = *disk;
	member->pid = pid;
	LIST_INSERT_HEAD(&crew, member, link);
}

static void attend(const struct duty *duty, const struct disk *disk, bool afresh)
{
	struct member *member;

	LIST_FOREACH(member, &crew, link)
	{
		if (member->duty != duty || strcmp(member->disk.name, disk->name) != 0)
			continue;
		member->look_again = true;
		if (afresh)
			kill(member->pid, SIGTERM);
		return;
	}
	if (duty->is_due(disk))
		hire(duty, disk);
}

void crew_attend(const struct disk *disk, bool afresh)
{
	static const struct duty duty = { worker_is_needed, worker_run };

	attend(&duty, disk, afresh);
}

void crew_attend_stacks(void)
{
	static const struct duty duty = { stacks_are_due, refresh_stacks };

	attend(&duty, &(const struct disk){ .name = "the stacks" }, false);
}

static void retire(struct member *member, int status)
{
	LIST_REMOVE(member, link);
	if (WIFSIGNALED(status) && WTERMSIG(status) != SIGTERM && WTERMSIG(status) != SIGINT)
		report("the worker for %s died: %s", member->disk.name,
		       strsignal(WTERMSIG(status)));
	if (member->look_again && member->duty->is_due(&member->disk))
		hire(member->duty, &member->disk);
	free(member);
}

void crew_reap(void)
{
	struct member *member, *next;
	int status;

	for (member = LIST_FIRST(&crew); member; member = next) {
		next = LIST_NEXT(member, link);
		if (waitpid(member->pid, &status, WNOHANG) > 0)
			retire(member, status);
	}
}

void crew_dismiss(void)
{
	struct member *member, *next;

	LIST_FOREACH(member, &crew, link)
	kill(member->pid, SIGTERM);
	for (member = LIST_FIRST(&crew); member; member = next) {
		next = LIST_NEXT(member, link);
		waitpid(member->pid, NULL, 0);
		free(member);
	}
	LIST_INIT(&crew);
}
