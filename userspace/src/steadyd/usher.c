// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "shared/follow/alarm.h"
#include "shared/follow/follower.h"
#include "shared/follow/judge.h"
#include "shared/follow/news.h"
#include "shared/util/clock.h"
#include "src/steadyd/usher.h"

/*
 * A scan opens file after file and keeps none. While the disk has room for many times
 * as many streams, a few of its opens at a time are let through without being judged.
 */
#define PASS_NS (500 * NSEC_PER_MSEC)
/* All passes together are for at most half of the room. */
#define PASSES 2
#define ROOM_DIVISOR (2 * PASSES)

static struct pass {
	pid_t thread;
	dev_t device;
	uint64_t opens;
	int64_t until_ns;
} passes[PASSES];

static struct pass *find(pid_t thread, dev_t device)
{
	const int64_t now_ns = clock_now_ns();

	for (struct pass *pass = passes; pass < passes + PASSES; pass++)
		if (pass->thread == thread && pass->device == device && now_ns < pass->until_ns)
			return pass;
	return NULL;
}

/* Whether @thread has a pass for another open on @device. That uses it. */
static bool pass_use(pid_t thread, dev_t device)
{
	struct pass *pass = find(thread, device);

	if (!pass || !pass->opens)
		return false;
	pass->opens--;
	return true;
}

/* One open does not make a scan, so it only takes a place. */
static void take_place(pid_t thread, dev_t device)
{
	const int64_t now_ns = clock_now_ns();

	for (struct pass *pass = passes; pass < passes + PASSES; pass++) {
		if (now_ns >= pass->until_ns) {
			*pass = (struct pass){ thread, device, 0, now_ns + PASS_NS };
			return;
		}
	}
}

/* An open by @thread of process @pid was judged, and the disk had room for so many @streams. */
static void pass_earn(pid_t pid, pid_t thread, dev_t device, uint64_t streams)
{
	struct pass *pass = find(thread, device);
	const struct process *process;

	if (!pass) {
		take_place(thread, device);
		return;
	}
	follower_survey(pid);
	process = follower_process(pid);
	if (!process || process_keeps_media(process))
		return;
	pass->opens = streams / ROOM_DIVISOR;
	pass->until_ns = clock_now_ns() + PASS_NS;
}

/* An open that has been let through shows among its process's files within this time. */
#define ARRIVAL_NS (50 * NSEC_PER_MSEC)
#define PROMISES_MAX (STEADY_GROUP_MAX - 1)

/*
 * An open that was let through, and has no stream yet. Later ones are judged as if it had.
 * A reservation in its place would read ahead in every file that a scan touches.
 */
static struct promise {
	pid_t pid;
	pid_t thread;
	struct file_id id;
	int fd;
	uint64_t rate;
	int64_t arrival_ns;
} promises[PROMISES_MAX];
static size_t nr_promises;

static void review_promises(void);
static struct alarm next_review = { .ring = review_promises };

/* A process is surveyed once for a run of its promises. */
static bool is_awaited(const struct promise *promise, pid_t *surveyed)
{
	const struct process *process;

	if (promise->pid != *surveyed)
		follower_survey(promise->pid);
	*surveyed = promise->pid;
	process = follower_process(promise->pid);
	return process && process_awaits(process, promise->id);
}

/* A thread that is in another open has come out of its last. */
static void drop_settled(pid_t asking_thread)
{
	const int64_t now_ns = clock_now_ns();
	pid_t surveyed = 0;
	size_t kept = 0;

	for (size_t i = 0; i < nr_promises; i++) {
		if ((now_ns < promises[i].arrival_ns && promises[i].thread != asking_thread) ||
		    is_awaited(&promises[i], &surveyed))
			promises[kept++] = promises[i];
		else
			close(promises[i].fd);
	}
	nr_promises = kept;
}

static void review_promises(void)
{
	drop_settled(0);
	if (nr_promises)
		alarm_set(&next_review, clock_now_ns() + ARRIVAL_NS);
}

static void make_promise(struct promise promise)
{
	if (nr_promises == PROMISES_MAX)
		return;
	promise.fd = fcntl(promise.fd, F_DUPFD_CLOEXEC, 0);
	promise.arrival_ns = clock_now_ns() + ARRIVAL_NS;
	if (promise.fd >= 0)
		promises[nr_promises++] = promise;
	alarm_set_by(&next_review, promise.arrival_ns);
}

/* If an earlier promise no longer fits, that says nothing of this file, which may lie elsewhere. */
static int ask_admission(struct steady_reserve *request)
{
	struct steady_reserve requests[STEADY_GROUP_MAX];
	int streams[STEADY_GROUP_MAX], ret;
	unsigned int failed;

	if (!nr_promises)
		return steady_query(request, sizeof(*request));
	for (size_t i = 0; i < nr_promises; i++)
		requests[i] =
			(struct steady_reserve){ .fd = promises[i].fd, .rate = promises[i].rate };
	requests[nr_promises] = *request;
	ret = steady_request_group(requests, streams, nr_promises + 1, sizeof(*requests),
				   STEADY_GROUP_QUERY, &failed);
	if (ret && failed != nr_promises)
		return steady_query(request, sizeof(*request));
	*request = requests[nr_promises];
	return ret;
}

/* The room may be promised to a program that has closed the file again, which shows in a moment. */
static int ask_patiently(struct steady_reserve *request)
{
	const int ret = ask_admission(request);
	const int64_t wait_ns =
		nr_promises ? promises[nr_promises - 1].arrival_ns - clock_now_ns() : 0;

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

struct visit {
	struct actor actor;
	pid_t thread;
	int fd;
	struct edition edition;
	struct judgement judgement;
	int64_t deadline_ns;
};

static bool finds_room(const struct visit *visit, const struct rule *rule)
{
	const struct estimate known = prober_recall(&visit->edition);
	const struct subject subject = { .file = visit->judgement.path,
					 .comm = visit->actor.comm,
					 .pid = visit->actor.pid,
					 .rule = rule->name };
	struct steady_reserve request = {
		.fd = visit->fd,
		.rate = rule->is_auto && known.rate ? known.rate : rule->rate,
	};
	const int ret = ask_patiently(&request);

	if (ret == -EBUSY && clock_now_ns() < visit->deadline_ns) {
		news_tell_refusal(subject, visit->edition.id, &request, "the open fails");
		return false;
	}
	if (ret)
		return true;
	make_promise((struct promise){ .pid = visit->actor.pid,
				       .thread = visit->thread,
				       .id = visit->edition.id,
				       .fd = visit->fd,
				       .rate = request.rate });
	pass_earn(visit->actor.pid, visit->thread, visit->edition.id.device,
		  request.verdict.rate_fit / request.rate);
	return true;
}

static bool is_gated(const struct visit *visit, const struct rule *rule)
{
	return rule && rule->on_refusal == ON_REFUSAL_FAIL &&
	       visit->edition.size >= rule->min_size && opens_for_reading(visit->thread);
}

bool usher_admits(pid_t thread, int fd, int64_t deadline_ns)
{
	struct visit visit = { .thread = thread, .fd = fd, .deadline_ns = deadline_ns };
	const struct rule *rule;
	struct process *process;
	struct statx status;
	bool is_admitted = true;

	if (clock_now_ns() >= deadline_ns || proc_stat(fd, "", &status) ||
	    pass_use(thread, file_id_of(&status).device) || proc_read_actor(thread, &visit.actor))
		return true;
	process = follower_process(visit.actor.pid);
	if (!process)
		return true;
	visit.edition = edition_of(&status);
	visit.judgement =
		judge(process, proc_path(getpid(), "fd/%d", fd), status.stx_mnt_id, &visit.edition);
	rule = visit.judgement.rules[DIRECTION_READ];
	if (is_gated(&visit, rule)) {
		drop_settled(thread);
		is_admitted = finds_room(&visit, rule);
	}
	free(visit.judgement.path);
	return is_admitted;
}
