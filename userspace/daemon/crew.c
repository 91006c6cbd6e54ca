// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/queue.h>
#include <sys/wait.h>
#include <unistd.h>

#include "daemon/crew.h"
#include "daemon/worker.h"

struct member {
	LIST_ENTRY(member) link;
	struct disk disk;
	pid_t pid;
	/* Something happened to the disk after this worker started. */
	bool look_again;
};

static LIST_HEAD(, member) crew = LIST_HEAD_INITIALIZER(crew);

/* A worker has nothing to undo, so SIGTERM simply ends it. */
static _Noreturn void become_worker(const struct disk *disk, pid_t parent)
{
	sigset_t none;

	/* The daemon's descriptors would keep streams, their mounts and the module. */
	closefrom(STDERR_FILENO + 1);
	signal(SIGTERM, SIG_DFL);
	prctl(PR_SET_PDEATHSIG, SIGTERM);
	sigemptyset(&none);
	sigprocmask(SIG_SETMASK, &none, NULL);
	_exit(getppid() == parent ? worker_run(disk->name) : OUTCOME_FAILED);
}

static void hire(const struct disk *disk)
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
		become_worker(disk, parent);
	member->disk = *disk;
	member->pid = pid;
	LIST_INSERT_HEAD(&crew, member, link);
}

void crew_attend(const struct disk *disk, bool afresh)
{
	struct member *member;

	LIST_FOREACH(member, &crew, link)
	{
		if (strcmp(member->disk.name, disk->name) != 0)
			continue;
		member->look_again = true;
		if (afresh)
			kill(member->pid, SIGTERM);
		return;
	}
	if (disk_needs_curve(disk))
		hire(disk);
}

static void retire(struct member *member, int status)
{
	LIST_REMOVE(member, link);
	if (WIFSIGNALED(status) && WTERMSIG(status) != SIGTERM && WTERMSIG(status) != SIGINT)
		report("the worker for %s died: %s", member->disk.name,
		       strsignal(WTERMSIG(status)));
	if (member->look_again && disk_needs_curve(&member->disk))
		hire(&member->disk);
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
