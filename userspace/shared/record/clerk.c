// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <inttypes.h>
#include <steady.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "shared/util/clock.h"
#include "shared/util/thread.h"
#include "shared/record/clerk.h"

#define LOOK_INTERVAL_NS (250 * NSEC_PER_MSEC)
/* The next file is made no earlier than this, since until its time it is empty. */
#define LEAD_NS (5 * NSEC_PER_SEC)
/* By so long after a miss, the watcher knows of it. */
#define NEWS_NS (WATCHER_INTERVAL_MS * NSEC_PER_MSEC + LOOK_INTERVAL_NS)

static void enter(struct ledger *ledger, const struct segment *segment)
{
	if (!ledger->files++)
		memcpy(ledger->first, segment->path, PATH_MAX);
	memcpy(ledger->last, segment->path, PATH_MAX);
	ledger->bytes += segment->bytes;
	ledger->safe_bytes += segment->safe_bytes;
	if (!segment->error)
		return;

	ledger->is_damaged = true;
	report("%s did not all reach the disk: %s; the first %" PRIu64 " of its %" PRIu64
	       " bytes are safe, and the rest may be damaged",
	       segment->path, strerror(-segment->error), segment->safe_bytes,
	       (uint64_t)segment->bytes);
}

static void retire(struct clerk *clerk, struct segment *segment)
{
	segment_close(segment);
	if (segment->bytes)
		enter(&clerk->ledger, segment);

	/* A revoked stream cannot move, and the watcher tells of that. */
	if (segment->move_error && segment->move_error != -ENODEV && segment->move_error != -EIO &&
	    segment->move_error != -EBUSY) {
		clerk->ledger.was_unreserved = true;
		fail_errno(segment->move_error, "the file after %s is written as best effort",
			   segment->path);
	}
}

static void set_mark(struct clerk *clerk, const struct segment *segment)
{
	clerk->mark.misses = clerk->watcher->misses;
	clerk->mark.bytes = segment->bytes;
	clerk->mark.ns = clock_now_ns();
}

/*
 * Data older than the bound on loss is safe if no write has failed and the
 * stream has kept its promise. Only if it has not does knowing cost a sync.
 */
static void inspect(struct clerk *clerk, struct segment *segment)
{
	const bool is_ripe = clock_now_ns() - clerk->mark.ns > clerk->loss_ns + NEWS_NS;

	segment_check(segment);
	if (segment->error || !is_ripe)
		return;

	if (clerk->watcher->misses != clerk->mark.misses || clerk->watcher->was_revoked ||
	    clerk->ledger.was_unreserved)
		segment_sync(segment);
	else
		segment->safe_bytes = MAX(segment->safe_bytes, clerk->mark.bytes);
	set_mark(clerk, segment);
}

static time_t wall_time(int64_t monotonic_ns)
{
	struct timespec now;

	clock_gettime(CLOCK_REALTIME, &now);
	return (now.tv_sec * NSEC_PER_SEC + now.tv_nsec + monotonic_ns - clock_now_ns()) /
	       NSEC_PER_SEC;
}

/* A segment that cannot be made costs a cut, and no data. */
static bool create(struct clerk *clerk, struct segment *segment, int64_t start_ns)
{
	const time_t start = wall_time(start_ns);
	int ret;

	while ((ret = segment_create(segment, clerk->pattern, start, clerk->number)) == -EEXIST &&
	       clerk->pattern->has_counter)
		clerk->number++;
	if (ret && ret != clerk->create_error)
		report("cannot create %s: %s; the present file goes on until a new one can be made",
		       segment->path, strerror(-ret));
	clerk->create_error = ret;
	return !ret;
}

/* The three steps below are called with the lock held, and drop it for their IO. */

static void close_last(struct clerk *clerk)
{
	pthread_mutex_unlock(&clerk->lock);
	retire(clerk, clerk->last);
	clerk->number++;
	set_mark(clerk, clerk->current);
	pthread_mutex_lock(&clerk->lock);
	clerk->last = NULL;
}

/* No input came in all of its time, or no key frame, so its name is out of date. */
static void withdraw_next(struct clerk *clerk)
{
	struct segment *segment = clerk->next;

	clerk->next = NULL;
	pthread_mutex_unlock(&clerk->lock);
	segment_close(segment);
	pthread_mutex_lock(&clerk->lock);
}

static void prepare_next(struct clerk *clerk, int64_t now)
{
	struct segment *segment = &clerk->segments[clerk->current == clerk->segments];
	int64_t start_ns = clerk->cut_ns;
	bool is_made;

	if (now > start_ns)
		start_ns += (now - start_ns) / clerk->segment_ns * clerk->segment_ns;

	pthread_mutex_unlock(&clerk->lock);
	is_made = create(clerk, segment, start_ns);
	pthread_mutex_lock(&clerk->lock);

	clerk->next = is_made ? segment : NULL;
	clerk->cut_ns = is_made ? start_ns : start_ns + clerk->segment_ns;
}

/* Returns whether there was anything to do. */
static bool do_paperwork(struct clerk *clerk)
{
	const int64_t now = clock_now_ns();

	if (clerk->last)
		close_last(clerk);
	else if (clerk->next && now >= clerk->cut_ns + clerk->segment_ns)
		withdraw_next(clerk);
	else if (!clerk->next && clerk->cut_ns &&
		 now >= clerk->cut_ns - MIN(LEAD_NS, clerk->segment_ns))
		prepare_next(clerk, now);
	else
		return false;
	return true;
}

static void rest(struct clerk *clerk)
{
	const int64_t ns = clock_now_ns() + LOOK_INTERVAL_NS;
	const struct timespec until = { .tv_sec = ns / NSEC_PER_SEC, .tv_nsec = ns % NSEC_PER_SEC };

	pthread_cond_clockwait(&clerk->wake, &clerk->lock, CLOCK_MONOTONIC, &until);
}

static void *work(void *argument)
{
	struct clerk *clerk = argument;

	pthread_mutex_lock(&clerk->lock);
	while (!clerk->is_ending) {
		/* After a cut, the mark is of the last segment until that is closed. */
		struct segment *segment = clerk->last ? NULL : clerk->current;

		pthread_mutex_unlock(&clerk->lock);
		if (segment)
			inspect(clerk, segment);
		if (clerk->ledger.is_damaged || (segment && segment->error))
			eventfd_write(clerk->alarm, 1);
		pthread_mutex_lock(&clerk->lock);

		if (!clerk->is_ending && !do_paperwork(clerk))
			rest(clerk);
	}
	pthread_mutex_unlock(&clerk->lock);
	return NULL;
}

enum exit_status clerk_open(struct clerk *clerk)
{
	struct segment *first = clerk->segments;
	int ret = segment_create(first, clerk->pattern, wall_time(clock_now_ns()), clerk->number++);

	pthread_mutex_init(&clerk->lock, NULL);
	if (ret == -EEXIST)
		return fail(EXIT_FAILED, "%s exists, and is never overwritten; use another name",
			    first->path);
	if (is_out_of_space(ret))
		return fail(EXIT_NO_SPACE, "cannot create %s: %s", first->path, strerror(-ret));
	if (ret)
		return fail_errno(ret, "cannot create %s", first->path);
	clerk->current = first;
	return EXIT_OK;
}

enum exit_status clerk_start(struct clerk *clerk)
{
	pthread_cond_init(&clerk->wake, NULL);
	set_mark(clerk, clerk->current);
	return thread_start(&clerk->thread, &clerk->alarm, work, clerk);
}

bool clerk_is_cut_due(struct clerk *clerk)
{
	const int64_t now = clock_now_ns();
	bool is_due;

	pthread_mutex_lock(&clerk->lock);
	if (!clerk->cut_ns && clerk->segment_ns)
		clerk->cut_ns = now + clerk->segment_ns;
	is_due = clerk->next && now >= clerk->cut_ns;
	pthread_mutex_unlock(&clerk->lock);
	return is_due;
}

/*
 * The move must fall between two writes, so it is not left to the thread. It
 * waits only for the file before the last, which is synced by now.
 */
void clerk_cut(struct clerk *clerk, int stream)
{
	pthread_mutex_lock(&clerk->lock);
	if (clerk->next && clock_now_ns() >= clerk->cut_ns) {
		clerk->current->move_error = steady_move(stream, clerk->next->fd);
		clerk->last = clerk->current;
		clerk->current = clerk->next;
		clerk->watcher->request.fd = clerk->current->fd;
		clerk->next = NULL;
		clerk->cut_ns += clerk->segment_ns;
		pthread_cond_signal(&clerk->wake);
	}
	pthread_mutex_unlock(&clerk->lock);
}

void clerk_stop(struct clerk *clerk)
{
	pthread_mutex_lock(&clerk->lock);
	clerk->is_ending = true;
	clerk->watcher->request.fd = -1;
	pthread_cond_signal(&clerk->wake);
	pthread_mutex_unlock(&clerk->lock);
	pthread_join(clerk->thread, NULL);
	close(clerk->alarm);
}

void clerk_close(struct clerk *clerk)
{
	if (clerk->next)
		segment_close(clerk->next);
	if (clerk->last)
		retire(clerk, clerk->last);
	retire(clerk, clerk->current);
}
