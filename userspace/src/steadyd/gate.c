// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/fanotify.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <time.h>
#include <unistd.h>

#include "shared/util/clock.h"
#include "shared/util/report.h"
#include "src/steadyd/gate.h"

#define CHANNEL 3
#define WAITING_MAX 128
#define EVENTS_AT_ONCE 32

struct gate {
	int group;
	pid_t daemon;
	uint64_t min_size;
	/* The opens from @oldest to before @next, by serial. An answered one has no @fd. */
	struct waiting {
		int fd;
		int64_t deadline_ns;
	} waiting[WAITING_MAX];
	uint64_t oldest;
	uint64_t next;
	/* It has let an answer's time pass. Nothing more is asked until it speaks. */
	bool is_daemon_silent;
};

struct envelope {
	struct msghdr message;
	struct iovec contents;
	_Alignas(struct cmsghdr) char rights[CMSG_SPACE(sizeof(int))];
};

static void address(struct envelope *envelope, struct question *question)
{
	*envelope = (struct envelope){
		.contents = { question, sizeof(*question) },
		.message = {
			.msg_iov = &envelope->contents,
			.msg_iovlen = 1,
			.msg_control = envelope->rights,
			.msg_controllen = sizeof(envelope->rights),
		},
	};
}

static bool send_question(struct question *question, int fd)
{
	struct envelope envelope;
	struct cmsghdr *rights;

	address(&envelope, question);
	rights = CMSG_FIRSTHDR(&envelope.message);
	*rights = (struct cmsghdr){ .cmsg_len = CMSG_LEN(sizeof(fd)),
				    .cmsg_level = SOL_SOCKET,
				    .cmsg_type = SCM_RIGHTS };
	memcpy(CMSG_DATA(rights), &fd, sizeof(fd));
	return sendmsg(CHANNEL, &envelope.message, MSG_DONTWAIT | MSG_NOSIGNAL) > 0;
}

int gate_receive(int channel, struct question *question)
{
	const struct cmsghdr *rights;
	struct envelope envelope;
	ssize_t length;
	int fd;

	address(&envelope, question);
	length = recvmsg(channel, &envelope.message, MSG_DONTWAIT | MSG_CMSG_CLOEXEC);
	if (length <= 0)
		return length && errno == EAGAIN ? -EAGAIN : -EPIPE;
	rights = CMSG_FIRSTHDR(&envelope.message);
	if (!rights)
		return -EMFILE;
	memcpy(&fd, CMSG_DATA(rights), sizeof(fd));
	return fd;
}

/* If that fails, only the gate's end frees the open. */
static void respond(const struct gate *gate, int fd, bool is_denied)
{
	const struct fanotify_response response = { fd, is_denied ? FAN_DENY : FAN_ALLOW };

	/* ENOENT: the program was killed as it waited. */
	if (write(gate->group, &response, sizeof(response)) < 0 && errno != ENOENT)
		_exit(EXIT_FAILED);
	close(fd);
}

static bool is_worth_asking(const struct gate *gate, const struct fanotify_event_metadata *event)
{
	struct statx status;

	return !gate->is_daemon_silent && gate->next - gate->oldest < WAITING_MAX &&
	       event->pid != gate->daemon && !proc_stat(event->fd, "", &status) &&
	       status.stx_size >= gate->min_size;
}

static void take_open(struct gate *gate, const struct fanotify_event_metadata *event)
{
	struct question question = {
		.serial = gate->next,
		.deadline_ns = clock_now_ns() + GATE_PATIENCE_NS,
		.thread = event->pid,
	};

	if (is_worth_asking(gate, event) && send_question(&question, event->fd))
		gate->waiting[gate->next++ % WAITING_MAX] =
			(struct waiting){ event->fd, question.deadline_ns };
	else
		respond(gate, event->fd, false);
}

static void take_opens(struct gate *gate)
{
	struct fanotify_event_metadata events[EVENTS_AT_ONCE];
	ssize_t length = read(gate->group, events, sizeof(events));

	for (struct fanotify_event_metadata *event = events; FAN_EVENT_OK(event, length);
	     event = FAN_EVENT_NEXT(event, length))
		if (event->fd >= 0)
			take_open(gate, event);
}

static void take_answer(struct gate *gate)
{
	struct waiting *waiting;
	struct question answer;

	if (recv(CHANNEL, &answer, sizeof(answer), MSG_DONTWAIT) != sizeof(answer))
		_exit(EXIT_OK);
	gate->is_daemon_silent = false;
	waiting = &gate->waiting[answer.serial % WAITING_MAX];
	if (answer.serial < gate->oldest || waiting->fd < 0)
		return;
	respond(gate, waiting->fd, answer.is_denied);
	waiting->fd = -1;
}

/* Returns how long the gate may sleep. */
static int64_t release_overdue(struct gate *gate)
{
	const int64_t now_ns = clock_now_ns();

	for (; gate->oldest < gate->next; gate->oldest++) {
		const struct waiting *waiting = &gate->waiting[gate->oldest % WAITING_MAX];

		if (waiting->fd < 0)
			continue;
		if (now_ns < waiting->deadline_ns)
			return waiting->deadline_ns - now_ns;
		respond(gate, waiting->fd, false);
		gate->is_daemon_silent = true;
	}
	return GATE_WATCHDOG_NS / 2;
}

static struct timespec timespec_of(int64_t ns)
{
	return (struct timespec){ .tv_sec = ns / NSEC_PER_SEC, .tv_nsec = ns % NSEC_PER_SEC };
}

static void feed(timer_t watchdog)
{
	timer_settime(watchdog, 0,
		      &(struct itimerspec){ .it_value = timespec_of(GATE_WATCHDOG_NS) }, NULL);
}

static _Noreturn void serve(struct gate *gate, timer_t watchdog)
{
	for (;;) {
		struct pollfd fds[] = {
			{ .fd = CHANNEL, .events = POLLIN },
			{ .fd = gate->group, .events = POLLIN },
		};
		const struct timespec rest = timespec_of(release_overdue(gate));

		feed(watchdog);
		ppoll(fds, ARRAY_SIZE(fds), &rest, NULL);
		if (fds[0].revents)
			take_answer(gate);
		if (fds[1].revents)
			take_opens(gate);
	}
}

/*
 * The kernel denies an open whose file it cannot open for us. So that is not done with
 * O_NONBLOCK, which a lease would make fail.
 */
static int open_group(void)
{
	return fanotify_init(FAN_CLASS_CONTENT | FAN_REPORT_TID | FAN_NONBLOCK | FAN_CLOEXEC,
			     O_RDONLY | O_LARGEFILE | O_CLOEXEC);
}

_Noreturn void gate_run(const struct territory *territory, int channel, pid_t daemon)
{
	struct sigevent death = { .sigev_notify = SIGEV_SIGNAL, .sigev_signo = SIGKILL };
	struct gate gate = { .daemon = daemon, .min_size = territory->gated_min_size };
	timer_t watchdog;

	prctl(PR_SET_NAME, "steadyd-gate");
	dup2(channel, CHANNEL);
	closefrom(CHANNEL + 1);
	gate.group = open_group();
	if (gate.group < 0 || timer_create(CLOCK_MONOTONIC, &death, &watchdog))
		_exit(fail_errno(errno, "cannot hold opens, so none will fail"));
	for (size_t i = 0; i < territory->gated.count; i++) {
		feed(watchdog);
		if (fanotify_mark(gate.group, FAN_MARK_ADD | FAN_MARK_FILESYSTEM, FAN_OPEN_PERM,
				  AT_FDCWD, territory->gated.items[i]))
			fail_errno(errno, "cannot hold opens in %s, so none will fail there",
				   territory->gated.items[i]);
	}
	serve(&gate, watchdog);
}
