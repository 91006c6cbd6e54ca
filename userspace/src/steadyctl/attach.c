// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <signal.h>
#include <sys/pidfd.h>
#include <unistd.h>

#include "shared/util/units.h"
#include "src/steadyctl/steadyctl.h"
#include "shared/follow/timer.h"
#include "shared/follow/process_tree.h"

enum ending {
	ENDING_INTERRUPTED,
	ENDING_ALL_GONE,
};

static const char help[] =
	"Usage: steadyctl attach --rate RATE [OPTION]... PID\n"
	"Reserve a stream for each large file that a running process or its children have\n"
	"open on a steady disk, now or later, until they end or this is interrupted. Streams\n"
	"that have begun by then last until their viewings or recordings end.\n"
	"\n" PROCESS_TREE_HELP "\n"
	"Example: steadyctl attach --rate 20Mbit/s \"$(pidof -s minidlnad)\"";

/* Asking for a descriptor that cannot exist tells whether others could be had. */
static enum exit_status check_reach(pid_t pid)
{
	const int pidfd = pidfd_open(pid, 0);
	int error;

	if (pidfd < 0)
		return fail(EXIT_FAILED, "there is no process %d", pid);
	pidfd_getfd(pidfd, -1, 0);
	error = errno;
	close(pidfd);
	if (error == EPERM)
		return fail(
			EXIT_DENIED,
			"no permission to trace process %d; run as root, or start it with 'steadyctl run'",
			pid);
	return EXIT_OK;
}

static int on_signal(sd_event_source *source, const struct signalfd_siginfo *info, void *context)
{
	(void)source, (void)info, (void)context;
	return sd_event_exit(loop(), ENDING_INTERRUPTED);
}

static void on_end(void)
{
	sd_event_exit(loop(), ENDING_ALL_GONE);
}

static enum exit_status follow(pid_t pid)
{
	sigset_t ending;
	int ret;

	sigemptyset(&ending);
	sigaddset(&ending, SIGINT);
	sigaddset(&ending, SIGTERM);
	sigprocmask(SIG_BLOCK, &ending, NULL);
	ret = sd_event_add_signal(loop(), NULL, SIGINT, on_signal, NULL);
	if (ret >= 0)
		ret = sd_event_add_signal(loop(), NULL, SIGTERM, on_signal, NULL);
	process_tree_follow(pid, on_end);
	if (ret >= 0)
		ret = sd_event_loop(loop());
	sigprocmask(SIG_UNBLOCK, &ending, NULL);
	process_tree_leave(ret == ENDING_ALL_GONE);
	return ret < 0 ? fail_errno(ret, "cannot follow process %d", pid) : EXIT_OK;
}

static enum exit_status run(int argc, char **argv)
{
	static const struct command_option options[] = {
		PROCESS_TREE_OPTIONS,
		{ 0 },
	};
	enum exit_status status = EXIT_OK;
	const char *operand = NULL;
	uint64_t pid = 0;
	int option;

	while (!status && (option = command_option(&attach_command, argc, argv, options)) >= 0)
		status = process_tree_take_option(option, optarg);
	if (!status)
		status = command_operand(&attach_command, argc, argv, "process ID", &operand);
	if (!status)
		status = parse_count("process ID", operand, 1, INT_MAX, &pid);
	if (!status)
		status = process_tree_check();
	if (!status)
		status = check_reach((pid_t)pid);
	return status ? status : follow((pid_t)pid);
}

const struct command attach_command = {
	.name = "attach",
	.summary = "give streams to the media files of a running process",
	.run = run,
	.help = help,
};
