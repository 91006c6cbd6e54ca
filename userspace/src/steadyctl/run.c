// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "src/steadyctl/steadyctl.h"
#include "shared/follow/timer.h"
#include "shared/follow/process_tree.h"
#include "shared/follow/lookup.h"

/* As in a shell. */
#define STATUS_NOT_RUNNABLE 126
#define STATUS_NOT_FOUND 127
#define STATUS_SIGNAL 128

static const int caught[] = {
	SIGCHLD, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2, SIGWINCH
};

struct job {
	const char *name;
	/* 0 once it has ended. */
	pid_t pid;
	int status;
};

static const char help[] =
	"Usage: steadyctl run --rate RATE [OPTION]... [--] COMMAND [ARGUMENT]...\n"
	"Run COMMAND, and reserve a stream for each large file that it or its children open\n"
	"on a steady disk, for as long as they go on reading or writing it. Refusals and misses\n"
	"go to standard error, and the program goes on. The exit status is the command's.\n"
	"\n" PROCESS_TREE_HELP "\n"
	"Example: steadyctl run --rate auto -- mpv film.mkv";

/* Returns how many children there are, beside probes. A @signal of 0 only counts them. */
static size_t signal_children(int signal)
{
	struct pids children = { 0 };
	size_t count = 0;

	proc_add_children(getpid(), &children);
	for (size_t i = 0; i < children.count; i++) {
		if (rate_cache_owns(children.items[i]))
			continue;
		kill(children.items[i], signal);
		count++;
	}
	free(children.items);
	return count;
}

/* A server that puts itself in the background is followed there. */
static void reap(struct job *job)
{
	const bool was_running = job->pid;
	int status;

	for (pid_t pid; (pid = waitpid(-1, &status, WNOHANG)) > 0;) {
		if (pid == job->pid) {
			job->pid = 0;
			job->status = status;
		}
	}
	if (job->pid)
		return;
	if (!signal_children(0))
		sd_event_exit(loop(), 0);
	else if (was_running)
		report("%s has ended; following what it left running", job->name);
}

/* A terminal signals the whole group, except that it hangs up on the session's leader alone. */
static bool has_reached_job(const struct signalfd_siginfo *info)
{
	return info->ssi_code == SI_KERNEL && (info->ssi_signo != SIGHUP || getsid(0) != getpid());
}

static int on_signal(sd_event_source *source, const struct signalfd_siginfo *info, void *context)
{
	const int signal = (int)info->ssi_signo;
	struct job *job = context;

	(void)source;
	if (signal == SIGCHLD)
		reap(job);
	else if (!job->pid && signal != SIGWINCH)
		signal_children(signal);
	else if (job->pid && !has_reached_job(info))
		kill(job->pid, signal);
	return 0;
}

/* Returns an errno. */
static int spawn(struct job *job, char **argv, const sigset_t *mask)
{
	posix_spawnattr_t attributes;
	int error;

	posix_spawnattr_init(&attributes);
	posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK);
	posix_spawnattr_setsigmask(&attributes, mask);
	error = posix_spawnp(&job->pid, argv[0], NULL, &attributes, argv, environ);
	posix_spawnattr_destroy(&attributes);
	return error;
}

/* A pipe has to end when the command closes it, and a file's stream likewise. */
static void leave_descriptors_to_job(void)
{
	const int null = open("/dev/null", O_RDWR);

	for (int fd = STDIN_FILENO; null >= 0 && fd <= STDERR_FILENO; fd++)
		if (fd != STDERR_FILENO || fcntl(fd, F_GETFD) < 0)
			dup2(null, fd);
	closefrom(STDERR_FILENO + 1);
	signal(SIGPIPE, SIG_IGN);
}

static void follow(struct job *job)
{
	int ret = 0;

	for (size_t i = 0; ret >= 0 && i < ARRAY_SIZE(caught); i++)
		ret = sd_event_add_signal(loop(), NULL, caught[i], on_signal, job);
	process_tree_follow(getpid(), NULL);
	if (ret >= 0)
		ret = sd_event_loop(loop());
	if (ret < 0)
		fail_errno(ret, "cannot follow %s any more", job->name);
	if (job->pid)
		waitpid(job->pid, &job->status, 0);
}

/* A shell stops a script only for a command that has died of the interrupt. */
static _Noreturn void end_like(int status)
{
	if (WIFEXITED(status))
		exit(WEXITSTATUS(status));
	setrlimit(RLIMIT_CORE, &(struct rlimit){ 0 });
	signal(WTERMSIG(status), SIG_DFL);
	raise(WTERMSIG(status));
	exit(STATUS_SIGNAL + WTERMSIG(status));
}

static _Noreturn void run_and_follow(char **argv)
{
	struct job job = { .name = argv[0] };
	sigset_t blocked, before;
	int error;

	sigemptyset(&blocked);
	for (size_t i = 0; i < ARRAY_SIZE(caught); i++)
		sigaddset(&blocked, caught[i]);
	signal(SIGCHLD, SIG_DFL);
	sigprocmask(SIG_BLOCK, &blocked, &before);
	/* Orphans stay our descendants, which is also what lets us trace them under Yama. */
	prctl(PR_SET_CHILD_SUBREAPER, 1);

	error = spawn(&job, argv, &before);
	if (error) {
		fail_errno(error, "cannot run %s", job.name);
		exit(error == ENOENT ? STATUS_NOT_FOUND : STATUS_NOT_RUNNABLE);
	}
	leave_descriptors_to_job();
	follow(&job);
	sigprocmask(SIG_SETMASK, &before, NULL);
	process_tree_leave(true);
	end_like(job.status);
}

static enum exit_status run(int argc, char **argv)
{
	static const struct command_option options[] = {
		PROCESS_TREE_OPTIONS,
		{ 0 },
	};
	enum exit_status status = EXIT_OK;
	int option;

	/* The options after the command's name are its own. */
	while (!status && optind < argc && argv[optind][0] == '-' &&
	       (option = command_option(&run_command, argc, argv, options)) >= 0)
		status = process_tree_take_option(option, optarg);
	if (!status && optind == argc)
		status = fail(EXIT_USAGE, "run needs a command; see 'steadyctl run --help'");
	if (!status)
		status = process_tree_check();
	if (!status)
		run_and_follow(argv + optind);
	return status;
}

const struct command run_command = {
	.name = "run",
	.summary = "run a program, with a stream for each media file that it opens",
	.run = run,
	.help = help,
};
