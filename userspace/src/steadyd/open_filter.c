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
#include "src/steadyd/daemon.h"

#define CHANNEL 3
#define WAITING_MAX 128
#define EVENTS_AT_ONCE 32

struct filter {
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

struct fd_message {
	struct msghdr message;
	struct iovec contents;
	_Alignas(struct cmsghdr) char rights[CMSG_SPACE(sizeof(int))];
};

static void address(struct fd_message *fd_message, struct question *question)
{
	*fd_message = (struct fd_message){
		.contents = { question, sizeof(*question) },
		.message = {
			.msg_iov = &fd_message->contents,
			.msg_iovlen = 1,
			.msg_control = fd_message->rights,
			.msg_controllen = sizeof(fd_message->rights),
		},
	};
}

static bool send_question(struct question *question, int fd)
{
	struct fd_message fd_message;
	struct cmsghdr *rights;

	address(&fd_message, question);
	rights = CMSG_FIRSTHDR(&fd_message.message);
	*rights = (struct cmsghdr){ .cmsg_len = CMSG_LEN(sizeof(fd)),
				    .cmsg_level = SOL_SOCKET,
				    .cmsg_type = SCM_RIGHTS };
	memcpy(CMSG_DATA(rights), &fd, sizeof(fd));
	return sendmsg(CHANNEL, &fd_message.message, MSG_DONTWAIT | MSG_NOSIGNAL) > 0;
}

int open_filter_receive(int channel, struct question *question)
{
	const struct cmsghdr *rights;
	struct fd_message fd_message;
	ssize_t length;
	int fd;

	address(&fd_message, question);
	length = recvmsg(channel, &fd_message.message, MSG_DONTWAIT | MSG_CMSG_CLOEXEC);
	if (length <= 0)
		return length && errno == EAGAIN ? -EAGAIN : -EPIPE;
	rights = CMSG_FIRSTHDR(&fd_message.message);
	if (!rights)
		return -EMFILE;
	memcpy(&fd, CMSG_DATA(rights), sizeof(fd));
	return fd;
}

/* If that fails, only the filter's end frees the open. */
static void respond(const struct filter *filter, int fd, bool is_denied)
{
	const struct fanotify_response response = { fd, is_denied ? FAN_DENY : FAN_ALLOW };

	/* ENOENT: the program was killed as it waited. */
	if (write(filter->group, &response, sizeof(response)) < 0 && errno != ENOENT)
		_exit(EXIT_FAILED);
	close(fd);
}

static bool is_worth_asking(const struct filter *filter,
			    const struct fanotify_event_metadata *event)
{
	struct statx status;

	return !filter->is_daemon_silent && filter->next - filter->oldest < WAITING_MAX &&
	       event->pid != filter->daemon && !proc_stat(event->fd, "", &status) &&
	       status.stx_size >= filter->min_size;
}

static void take_open(struct filter *filter, const struct fanotify_event_metadata *event)
{
	struct question question = {
		.serial = filter->next,
		.deadline_ns = clock_now_ns() + OPEN_FILTER_TIMEOUT_NS,
		.thread = event->pid,
	};

	if (is_worth_asking(filter, event) && send_question(&question, event->fd))
		filter->waiting[filter->next++ % WAITING_MAX] =
			(struct waiting){ event->fd, question.deadline_ns };
	else
		respond(filter, event->fd, false);
}

static void take_opens(struct filter *filter)
{
	struct fanotify_event_metadata events[EVENTS_AT_ONCE];
	ssize_t length = read(filter->group, events, sizeof(events));

	for (struct fanotify_event_metadata *event = events; FAN_EVENT_OK(event, length);
	     event = FAN_EVENT_NEXT(event, length))
		if (event->fd >= 0)
			take_open(filter, event);
}

static void take_answer(struct filter *filter)
{
	struct waiting *waiting;
	struct question answer;

	if (recv(CHANNEL, &answer, sizeof(answer), MSG_DONTWAIT) != sizeof(answer))
		_exit(EXIT_OK);
	filter->is_daemon_silent = false;
	waiting = &filter->waiting[answer.serial % WAITING_MAX];
	if (answer.serial < filter->oldest || waiting->fd < 0)
		return;
	respond(filter, waiting->fd, answer.is_denied);
	waiting->fd = -1;
}

/* Returns how long the filter may sleep. */
static int64_t release_overdue(struct filter *filter)
{
	const int64_t now_ns = clock_now_ns();

	for (; filter->oldest < filter->next; filter->oldest++) {
		const struct waiting *waiting = &filter->waiting[filter->oldest % WAITING_MAX];

		if (waiting->fd < 0)
			continue;
		if (now_ns < waiting->deadline_ns)
			return waiting->deadline_ns - now_ns;
		respond(filter, waiting->fd, false);
		filter->is_daemon_silent = true;
	}
	return OPEN_FILTER_WATCHDOG_NS / 2;
}

static void feed(timer_t watchdog)
{
	timer_settime(watchdog, 0,
		      &(struct itimerspec){ .it_value = timespec_of(OPEN_FILTER_WATCHDOG_NS) },
		      NULL);
}

static _Noreturn void serve(struct filter *filter, timer_t watchdog)
{
	for (;;) {
		struct pollfd fds[] = {
			{ .fd = CHANNEL, .events = POLLIN },
			{ .fd = filter->group, .events = POLLIN },
		};
		const struct timespec rest = timespec_of(release_overdue(filter));

		feed(watchdog);
		ppoll(fds, ARRAY_SIZE(fds), &rest, NULL);
		if (fds[0].revents)
			take_answer(filter);
		if (fds[1].revents)
			take_opens(filter);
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

_Noreturn void open_filter_run(const struct watched_mounts *watched, int channel, pid_t daemon)
{
	struct sigevent death = { .sigev_notify = SIGEV_SIGNAL, .sigev_signo = SIGKILL };
	struct filter filter = { .daemon = daemon, .min_size = watched->filtered_min_size };
	timer_t watchdog;

	prctl(PR_SET_NAME, "steadyd-gate");
	dup2(channel, CHANNEL);
	closefrom(CHANNEL + 1);
	filter.group = open_group();
	if (filter.group < 0 || timer_create(CLOCK_MONOTONIC, &death, &watchdog))
		_exit(fail_errno(errno, "cannot hold opens, so none will fail"));
	for (size_t i = 0; i < watched->filtered.count; i++) {
		feed(watchdog);
		if (fanotify_mark(filter.group, FAN_MARK_ADD | FAN_MARK_FILESYSTEM, FAN_OPEN_PERM,
				  AT_FDCWD, watched->filtered.items[i]))
			fail_errno(errno, "cannot hold opens in %s, so none will fail there",
				   watched->filtered.items[i]);
	}
	serve(&filter, watchdog);
}
