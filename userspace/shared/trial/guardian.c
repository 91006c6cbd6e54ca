// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/prctl.h>
#include <sys/wait.h>

#include "shared/trial/guardian.h"
#include "shared/util/scoped.h"
#include "shared/util/util.h"

static const int endings[] = { SIGINT, SIGTERM, SIGHUP, SIGPIPE, SIGQUIT };

/* A blocked signal stays pending even if it is ignored, as under nohup. */
static void put_signals_off(sigset_t *before)
{
	struct sigaction action;
	sigset_t set;

	sigemptyset(&set);
	for (size_t i = 0; i < ARRAY_SIZE(endings); i++)
		if (!sigaction(endings[i], NULL, &action) && action.sa_handler != SIG_IGN)
			sigaddset(&set, endings[i]);
	/* A stopped program would keep the machine changed for any length of time. */
	sigaddset(&set, SIGTSTP);
	sigaddset(&set, SIGTTOU);
	sigprocmask(SIG_BLOCK, &set, before);
}

bool guardian_is_called(void)
{
	sigset_t pending;

	sigpending(&pending);
	for (size_t i = 0; i < ARRAY_SIZE(endings); i++)
		if (sigismember(&pending, endings[i]))
			return true;
	return false;
}

/* What kills the program by its group, by its name or for lack of memory is to spare this. */
static void stand_apart(void)
{
	auto_close const int score = open("/proc/self/oom_score_adj", O_WRONLY | O_CLOEXEC);
	sigset_t all;

	sigfillset(&all);
	sigprocmask(SIG_BLOCK, &all, NULL);
	setsid();
	prctl(PR_SET_NAME, "steady-guardian");
	if (score >= 0)
		dprintf(score, "-1000");
}

static _Noreturn void keep_watch(const struct guardian *guardian, int lifeline, int ready)
{
	char byte;

	stand_apart();
	close(ready);
	while (read(lifeline, &byte, 1) < 0 && errno == EINTR)
		;
	_exit(guardian->undo(guardian->context));
}

enum exit_status guardian_start(struct guardian *guardian, guardian_undo *undo, const void *context)
{
	int lifeline[2] = { -1, -1 }, ready[2] = { -1, -1 }, error = 0;
	char byte;

	*guardian = (struct guardian){ .undo = undo, .context = context };
	if (pipe2(lifeline, O_CLOEXEC) || pipe2(ready, O_CLOEXEC) || (guardian->pid = fork()) < 0) {
		error = errno;
		scoped_close(&lifeline[1]);
	} else if (!guardian->pid) {
		close(lifeline[1]);
		keep_watch(guardian, lifeline[0], ready[1]);
	}
	scoped_close(&lifeline[0]);
	scoped_close(&ready[1]);
	while (!error && read(ready[0], &byte, 1) < 0 && errno == EINTR)
		;
	scoped_close(&ready[0]);
	if (error)
		return fail_errno(error, "cannot start the process that would restore the disks");

	guardian->lifeline = lifeline[1];
	put_signals_off(&guardian->mask_before);
	return EXIT_OK;
}

enum exit_status guardian_finish(struct guardian *guardian)
{
	const enum exit_status status = guardian->undo(guardian->context);

	kill(guardian->pid, SIGKILL);
	waitpid(guardian->pid, NULL, 0);
	close(guardian->lifeline);
	sigprocmask(SIG_SETMASK, &guardian->mask_before, NULL);
	return status;
}
