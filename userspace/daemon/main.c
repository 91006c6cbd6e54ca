// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/signalfd.h>
#include <systemd/sd-daemon.h>
#include <unistd.h>

#include "common/util.h"
#include "daemon/crew.h"
#include "daemon/disks.h"
#include "profiler/store.h"

/* Returns whether to go on. */
static bool take_signal(int signals)
{
	struct signalfd_siginfo info;

	if (read(signals, &info, sizeof(info)) != sizeof(info))
		return true;
	if (info.ssi_signo == SIGCHLD)
		crew_reap();
	else if (info.ssi_signo == SIGHUP)
		disks_rescan(true);
	return info.ssi_signo != SIGTERM && info.ssi_signo != SIGINT;
}

static int open_signals(void)
{
	sigset_t set;

	/* If this was left ignored, workers would be reaped behind our back. */
	signal(SIGCHLD, SIG_DFL);
	sigemptyset(&set);
	sigaddset(&set, SIGCHLD);
	sigaddset(&set, SIGHUP);
	sigaddset(&set, SIGINT);
	sigaddset(&set, SIGTERM);
	sigprocmask(SIG_BLOCK, &set, NULL);
	return signalfd(-1, &set, SFD_CLOEXEC);
}

static enum outcome serve(int events)
{
	struct pollfd fds[] = {
		{ .fd = open_signals(), .events = POLLIN },
		{ .fd = events, .events = POLLIN },
	};
	enum outcome outcome = OUTCOME_OK;

	if (fds[0].fd < 0)
		return fail_errno(errno, "cannot listen for signals");

	/* After the monitor is listening, so that no disk falls between the two. */
	disks_rescan(false);
	sd_notify(false, "READY=1");
	report("watching for disks that use steady");

	while (!outcome) {
		if (poll(fds, ARRAY_SIZE(fds), -1) < 0)
			outcome = errno == EINTR ? OUTCOME_OK : fail_errno(errno, "cannot poll");
		else if (fds[0].revents && !take_signal(fds[0].fd))
			break;
		else if (fds[1].revents)
			disks_take_event();
	}
	crew_dismiss();
	close(fds[0].fd);
	return outcome;
}

static enum outcome run(void)
{
	int events;
	enum outcome outcome = disks_open(&events);

	if (!outcome)
		outcome = serve(events);
	disks_close();
	return outcome;
}

int main(int argc, char **argv)
{
	if (argc < 2)
		return geteuid() ? fail(OUTCOME_DENIED, "only root can load curves") : run();

	if (!strcmp(argv[1], "--version") || !strcmp(argv[1], "-V"))
		puts("steadyd " STEADY_VERSION);
	else if (!strcmp(argv[1], "--help") || !strcmp(argv[1], "-h"))
		puts("Usage: steadyd\n"
		     "Give a curve to every disk that starts using steady: its stored profile, or a\n"
		     "new measurement. Stays in the foreground and logs to standard error.\n"
		     "\n"
		     "  -h, --help     show this\n"
		     "  -V, --version  show the version\n"
		     "\n"
		     "Profiles are stored in $" STORE_VARIABLE ", or else in " STORE_DIRECTORY ".");
	else
		return fail(OUTCOME_USAGE, "unknown argument '%s'; see 'steadyd --help'", argv[1]);
	return OUTCOME_OK;
}
