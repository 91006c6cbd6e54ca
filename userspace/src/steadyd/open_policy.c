// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "shared/follow/timer.h"
#include "shared/util/clock.h"
#include "src/steadyd/daemon.h"

/*
 * A scan opens file after file and keeps none. While the disk has room for many times
 * as many streams, a few of its opens at a time are let through without being checked.
 */
#define BYPASS_NS (500 * NSEC_PER_MSEC)
/* All bypasses together are for at most half of the room. */
#define BYPASSES 2
#define ROOM_DIVISOR (2 * BYPASSES)

static struct scan_bypass {
	pid_t thread;
	dev_t device;
	uint64_t opens;
	int64_t until_ns;
} bypasses[BYPASSES];

static struct scan_bypass *find_bypass(pid_t thread, dev_t device)
{
	const int64_t now_ns = clock_now_ns();

	for (struct scan_bypass *bypass = bypasses; bypass < bypasses + BYPASSES; bypass++)
		if (bypass->thread == thread && bypass->device == device &&
		    now_ns < bypass->until_ns)
			return bypass;
	return NULL;
}

/* Whether @thread has a bypass for another open on @device. That uses it. */
static bool bypass_use(pid_t thread, dev_t device)
{
	struct scan_bypass *bypass = find_bypass(thread, device);

	if (!bypass || !bypass->opens)
		return false;
	bypass->opens--;
	return true;
}

/* One open does not make a scan, so it only takes a place. */
static void take_place(pid_t thread, dev_t device)
{
	const int64_t now_ns = clock_now_ns();

	for (struct scan_bypass *bypass = bypasses; bypass < bypasses + BYPASSES; bypass++) {
		if (now_ns >= bypass->until_ns) {
			*bypass = (struct scan_bypass){ thread, device, 0, now_ns + BYPASS_NS };
			return;
		}
	}
}

/* An open by @thread of process @pid was checked, and the disk had room for so many @streams. */
static void bypass_grant(pid_t pid, pid_t thread, dev_t device, uint64_t streams)
{
	struct scan_bypass *bypass = find_bypass(thread, device);
	const struct process *process;

	if (!bypass) {
		take_place(thread, device);
		return;
	}
	follower_survey(pid);
	process = follower_process(pid);
	if (!process || process_keeps_media(process))
		return;
	bypass->opens = streams / ROOM_DIVISOR;
	bypass->until_ns = clock_now_ns() + BYPASS_NS;
}

/* An open that has been let through shows among its process's files within this time. */
#define ARRIVAL_NS (50 * NSEC_PER_MSEC)
#define PENDING_MAX (STEADY_GROUP_MAX - 1)

/*
 * An open that was let through, and has no stream yet. Later ones are checked as if it had.
 * A reservation in its place would read ahead in every file that a scan touches.
 */
static struct pending_open {
	pid_t pid;
	pid_t thread;
	struct file_id id;
	int fd;
	uint64_t rate;
	int64_t arrival_ns;
} pending_opens[PENDING_MAX];
static size_t nr_pending;

static void review_pending(void);
static struct timer next_review = { .expire = review_pending };

/* A process is surveyed once for a run of its pending opens. */
static bool is_awaited(const struct pending_open *pending, pid_t *surveyed)
{
	const struct process *process;

	if (pending->pid != *surveyed)
		follower_survey(pending->pid);
	*surveyed = pending->pid;
	process = follower_process(pending->pid);
	return (process && process_awaits(process, pending->id)) || viewings_await(pending->id);
}

/* A thread that is in another open has come out of its last. */
static void drop_settled(pid_t asking_thread)
{
	const int64_t now_ns = clock_now_ns();
	pid_t surveyed = 0;
	size_t kept = 0;

	for (size_t i = 0; i < nr_pending; i++) {
		if ((now_ns < pending_opens[i].arrival_ns &&
		     pending_opens[i].thread != asking_thread) ||
		    is_awaited(&pending_opens[i], &surveyed))
			pending_opens[kept++] = pending_opens[i];
		else
			close(pending_opens[i].fd);
	}
	nr_pending = kept;
}

static void review_pending(void)
{
	drop_settled(0);
	if (nr_pending)
		timer_set(&next_review, clock_now_ns() + ARRIVAL_NS);
}

static void add_pending(struct pending_open pending)
{
	if (nr_pending == PENDING_MAX)
		return;
	pending.fd = fcntl(pending.fd, F_DUPFD_CLOEXEC, 0);
	pending.arrival_ns = clock_now_ns() + ARRIVAL_NS;
	if (pending.fd >= 0)
		pending_opens[nr_pending++] = pending;
	timer_set_by(&next_review, pending.arrival_ns);
}

/* If an earlier pending open no longer fits, that says nothing of this file, which may lie elsewhere. */
static int ask_admission(struct steady_reserve *request)
{
	struct steady_reserve requests[STEADY_GROUP_MAX];
	int streams[STEADY_GROUP_MAX], ret;
	unsigned int failed;

	if (!nr_pending)
		return steady_query(request, sizeof(*request));
	for (size_t i = 0; i < nr_pending; i++)
		requests[i] = (struct steady_reserve){ .fd = pending_opens[i].fd,
						       .rate = pending_opens[i].rate };
	requests[nr_pending] = *request;
	ret = steady_request_group(requests, streams, nr_pending + 1, sizeof(*requests),
				   STEADY_GROUP_QUERY, &failed);
	if (ret && failed != nr_pending)
		return steady_query(request, sizeof(*request));
	*request = requests[nr_pending];
	return ret;
}

/* The room may be promised to a program that has closed the file again, which shows in a moment. */
static int ask_patiently(struct steady_reserve *request)
{
	const int ret = ask_admission(request);
	const int64_t wait_ns =
		nr_pending ? pending_opens[nr_pending - 1].arrival_ns - clock_now_ns() : 0;

	if (ret != -EBUSY || wait_ns <= 0)
		return ret;
	clock_sleep_ns(wait_ns);
	drop_settled(0);
	*request = (struct steady_reserve){ .fd = request->fd, .rate = request->rate };
	return ask_admission(request);
}

/* The event does not tell how the file is being opened, but the call's arguments do. */
static bool opens_for_reading(pid_t thread)
{
	unsigned long arguments[3];
	char text[256], *at;
	long call;

	/* It reads "running" for the moment between the event and the thread's sleep. */
	for (int tries = 0; tries < 10; tries++) {
		if (proc_read(thread, "syscall", text, sizeof(text)) || *text != 'r')
			break;
		clock_sleep_ns(NSEC_PER_MSEC / 10);
	}
	call = strtol(text, &at, 10);
	for (size_t i = 0; i < ARRAY_SIZE(arguments); i++)
		arguments[i] = strtoul(at, &at, 16);
#ifdef SYS_open
	if (call == SYS_open)
		return (arguments[1] & O_ACCMODE) == O_RDONLY;
#endif
	return call == SYS_openat && (arguments[2] & O_ACCMODE) == O_RDONLY;
}

struct held_open {
	struct actor actor;
	pid_t thread;
	int fd;
	struct file_version version;
	struct rule_match match;
	int64_t deadline_ns;
};

static bool finds_room(const struct held_open *held, const struct rule *rule)
{
	const struct estimate known = rate_cache_peek(&held->version);
	const struct subject subject = { .file = held->match.path,
					 .comm = held->actor.comm,
					 .pid = held->actor.pid,
					 .rule = rule->name };
	struct steady_reserve request = {
		.fd = held->fd,
		.rate = rule->is_auto && known.rate ? known.rate : rule->rate,
	};
	int ret = ask_patiently(&request);

	while (ret == -EBUSY && viewings_make_room(held->version.id.device)) {
		request = (struct steady_reserve){ .fd = request.fd, .rate = request.rate };
		ret = ask_admission(&request);
	}
	if (ret == -EBUSY && clock_now_ns() < held->deadline_ns) {
		events_tell_refusal(subject, held->version.id, &request, "the open fails");
		return false;
	}
	if (ret)
		return true;
	add_pending((struct pending_open){ .pid = held->actor.pid,
					   .thread = held->thread,
					   .id = held->version.id,
					   .fd = held->fd,
					   .rate = request.rate });
	bypass_grant(held->actor.pid, held->thread, held->version.id.device,
		     request.verdict.rate_fit / request.rate);
	return true;
}

static bool is_filtered(const struct held_open *held, const struct rule *rule)
{
	return rule && rule->on_refusal == ON_REFUSAL_FAIL &&
	       held->version.size >= rule->min_size && opens_for_reading(held->thread) &&
	       !viewings_expect(held->version.id, held->match.path);
}

bool open_is_allowed(pid_t thread, int fd, int64_t deadline_ns)
{
	struct held_open held = { .thread = thread, .fd = fd, .deadline_ns = deadline_ns };
	const struct rule *rule;
	struct process *process;
	struct statx status;
	bool is_admitted = true;

	if (clock_now_ns() >= deadline_ns || proc_stat(fd, "", &status) ||
	    bypass_use(thread, file_id_of(&status).device) || proc_read_actor(thread, &held.actor))
		return true;
	process = follower_process(held.actor.pid);
	if (!process)
		return true;
	held.version = file_version_of(&status);
	held.match = match_file(process, proc_path(getpid(), "fd/%d", fd), status.stx_mnt_id,
				&held.version);
	rule = held.match.rules[DIRECTION_READ];
	if (is_filtered(&held, rule)) {
		drop_settled(thread);
		is_admitted = finds_room(&held, rule);
	}
	free(held.match.path);
	return is_admitted;
}
