// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <signal.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "shared/util/clock.h"
#include "src/steadyd/daemon.h"
#include "shared/follow/timer.h"

#define RESTART_NS NSEC_PER_SEC

static void start(void);

static const struct watched_mounts *filtered_mounts;
static sd_event_source *channel;
static struct timer restart = { .expire = start };
/* 0 once it has been reaped. */
static pid_t filter;
static bool was_killed;

static int on_question(sd_event_source *source, int fd, uint32_t events, void *context)
{
	struct question question;
	const int file = open_filter_receive(fd, &question);

	(void)events, (void)context;
	if (file == -EPIPE)
		channel = sd_event_source_disable_unref(source);
	if (file == -EPIPE || file == -EAGAIN)
		return 0;
	question.is_denied =
		file >= 0 && !open_is_allowed(question.thread, file, question.deadline_ns);
	send(fd, &question, sizeof(question), MSG_DONTWAIT | MSG_NOSIGNAL);
	if (file >= 0)
		close(file);
	return 0;
}

static int launch(void)
{
	const pid_t daemon = getpid();
	int ends[2], ret;

	if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends))
		return -errno;
	ret = loop_adopt(&channel, ends[0], EPOLLIN, on_question);
	if (!ret) {
		const pid_t pid = fork();

		if (!pid)
			open_filter_run(filtered_mounts, ends[1], daemon);
		ret = pid < 0 ? -errno : 0;
		filter = MAX(pid, 0);
	}
	close(ends[1]);
	return ret;
}

static void start(void)
{
	int ret;

	if (filter || !filtered_mounts || !filtered_mounts->filtered.count)
		return;
	channel = sd_event_source_disable_unref(channel);
	was_killed = false;
	ret = launch();
	if (ret)
		fail_errno(ret, "cannot start the gate, so no open will fail");
}

static void kill_filter(void)
{
	was_killed = true;
	if (filter)
		kill(filter, SIGKILL);
}

/* Marks go with their file system, so the same places may need new ones. */
void open_filter_restart(const struct watched_mounts *watched)
{
	filtered_mounts = watched;
	kill_filter();
	start();
}

void open_filter_stop(void)
{
	filtered_mounts = NULL;
	kill_filter();
	if (filter)
		waitpid(filter, NULL, 0);
}

/* A filter that has ended by itself has said why, and would do so again. */
void open_filter_reap(void)
{
	int status;

	if (!filter || waitpid(filter, &status, WNOHANG) <= 0)
		return;
	filter = 0;
	if (was_killed) {
		start();
	} else if (WIFSIGNALED(status)) {
		report("the gate stood still or was killed, and opens went through unjudged");
		timer_set(&restart, clock_now_ns() + RESTART_NS);
	}
}
