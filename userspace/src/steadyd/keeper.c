// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <signal.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "shared/util/clock.h"
#include "shared/util/report.h"
#include "src/steadyd/gate.h"
#include "src/steadyd/keeper.h"
#include "src/steadyd/usher.h"
#include "shared/follow/alarm.h"

#define RESTART_NS NSEC_PER_SEC

static void start(void);

static const struct territory *guarded;
static sd_event_source *channel;
static struct alarm restart = { .ring = start };
/* 0 once it has been reaped. */
static pid_t gate;
static bool is_dismissed;

static int on_question(sd_event_source *source, int fd, uint32_t events, void *context)
{
	struct question question;
	const int file = gate_receive(fd, &question);

	(void)events, (void)context;
	if (file == -EPIPE)
		channel = sd_event_source_disable_unref(source);
	if (file == -EPIPE || file == -EAGAIN)
		return 0;
	question.is_denied =
		file >= 0 && !usher_admits(question.thread, file, question.deadline_ns);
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
			gate_run(guarded, ends[1], daemon);
		ret = pid < 0 ? -errno : 0;
		gate = MAX(pid, 0);
	}
	close(ends[1]);
	return ret;
}

static void start(void)
{
	int ret;

	if (gate || !guarded || !guarded->gated.count)
		return;
	channel = sd_event_source_disable_unref(channel);
	is_dismissed = false;
	ret = launch();
	if (ret)
		fail_errno(ret, "cannot start the gate, so no open will fail");
}

static void dismiss(void)
{
	is_dismissed = true;
	if (gate)
		kill(gate, SIGKILL);
}

/* Marks go with their file system, so the same places may need new ones. */
void keeper_guard(const struct territory *territory)
{
	guarded = territory;
	dismiss();
	start();
}

void keeper_stop(void)
{
	guarded = NULL;
	dismiss();
	if (gate)
		waitpid(gate, NULL, 0);
}

/* A gate that has ended by itself has said why, and would do so again. */
void keeper_reap(void)
{
	int status;

	if (!gate || waitpid(gate, &status, WNOHANG) <= 0)
		return;
	gate = 0;
	if (is_dismissed) {
		start();
	} else if (WIFSIGNALED(status)) {
		report("the gate stood still or was killed, and opens went through unjudged");
		alarm_set(&restart, clock_now_ns() + RESTART_NS);
	}
}
