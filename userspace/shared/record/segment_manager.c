// SPDX-License-Identifier: GPL-2.0
#include <inttypes.h>
#include <steady.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "shared/util/clock.h"
#include "shared/util/thread.h"
#include "shared/record/recorder.h"

#define LOOK_INTERVAL_NS (250 * NSEC_PER_MSEC)
/* The next file is made no earlier than this, since until its time it is empty. */
#define LEAD_NS (5 * NSEC_PER_SEC)
/* By so long after a miss, the watcher knows of it. */
#define NEWS_NS (WATCHER_INTERVAL_MS * NSEC_PER_MSEC + LOOK_INTERVAL_NS)

static void enter(struct record_totals *totals, const struct segment *segment)
{
	if (!totals->files++)
		memcpy(totals->first, segment->path, PATH_MAX);
	memcpy(totals->last, segment->path, PATH_MAX);
	totals->bytes += segment->bytes;
	totals->safe_bytes += segment->safe_bytes;
	if (!segment->error)
		return;

	totals->is_damaged = true;
	report("%s did not all reach the disk: %s; the first %" PRIu64 " of its %" PRIu64
	       " bytes are safe, and the rest may be damaged",
	       segment->path, strerror(-segment->error), segment->safe_bytes,
	       (uint64_t)segment->bytes);
}

static void retire(struct segment_manager *manager, struct segment *segment)
{
	segment_close(segment);
	if (segment->bytes)
		enter(&manager->totals, segment);

	/* A revoked stream cannot move, and the watcher tells of that. */
	if (segment->move_error && segment->move_error != -ENODEV && segment->move_error != -EIO &&
	    segment->move_error != -EBUSY) {
		manager->totals.was_unreserved = true;
		fail_errno(segment->move_error, "the file after %s is written as best effort",
			   segment->path);
	}
}

static void set_mark(struct segment_manager *manager, const struct segment *segment)
{
	manager->mark.misses = manager->watcher->misses;
	manager->mark.bytes = segment->bytes;
	manager->mark.ns = clock_now_ns();
}

/*
 * Data older than the bound on loss is safe if no write has failed and the
 * stream has kept its promise. Only if it has not does knowing cost a sync.
 */
static void inspect(struct segment_manager *manager, struct segment *segment)
{
	const bool is_ripe = clock_now_ns() - manager->mark.ns > manager->loss_ns + NEWS_NS;

	segment_check(segment);
	if (segment->error || !is_ripe)
		return;

	if (manager->watcher->misses != manager->mark.misses || manager->watcher->was_revoked ||
	    manager->totals.was_unreserved)
		segment_sync(segment);
	else
		segment->safe_bytes = MAX(segment->safe_bytes, manager->mark.bytes);
	set_mark(manager, segment);
}

static time_t wall_time(int64_t monotonic_ns)
{
	struct timespec now;

	clock_gettime(CLOCK_REALTIME, &now);
	return (now.tv_sec * NSEC_PER_SEC + now.tv_nsec + monotonic_ns - clock_now_ns()) /
	       NSEC_PER_SEC;
}

/* A segment that cannot be made costs a cut, and no data. */
static bool create(struct segment_manager *manager, struct segment *segment, int64_t start_ns)
{
	const time_t start = wall_time(start_ns);
	int ret;

	while ((ret = segment_create(segment, manager->pattern, start, manager->number)) ==
		       -EEXIST &&
	       manager->pattern->has_counter)
		manager->number++;
	if (ret && ret != manager->create_error)
		report("cannot create %s: %s; the present file goes on until a new one can be made",
		       segment->path, strerror(-ret));
	manager->create_error = ret;
	return !ret;
}

/* The three steps below are called with the lock held, and drop it for their IO. */

static void close_last(struct segment_manager *manager)
{
	pthread_mutex_unlock(&manager->lock);
	retire(manager, manager->last);
	manager->number++;
	set_mark(manager, manager->current);
	pthread_mutex_lock(&manager->lock);
	manager->last = NULL;
}

/* No input came in all of its time, or no key frame, so its name is out of date. */
static void withdraw_next(struct segment_manager *manager)
{
	struct segment *segment = manager->next;

	manager->next = NULL;
	pthread_mutex_unlock(&manager->lock);
	segment_close(segment);
	pthread_mutex_lock(&manager->lock);
}

static void prepare_next(struct segment_manager *manager, int64_t now)
{
	struct segment *segment = &manager->segments[manager->current == manager->segments];
	int64_t start_ns = manager->cut_ns;
	bool is_made;

	if (now > start_ns)
		start_ns += (now - start_ns) / manager->segment_ns * manager->segment_ns;

	pthread_mutex_unlock(&manager->lock);
	is_made = create(manager, segment, start_ns);
	pthread_mutex_lock(&manager->lock);

	manager->next = is_made ? segment : NULL;
	manager->cut_ns = is_made ? start_ns : start_ns + manager->segment_ns;
}

/* Returns whether there was anything to do. */
static bool do_pending_io(struct segment_manager *manager)
{
	const int64_t now = clock_now_ns();

	if (manager->last)
		close_last(manager);
	else if (manager->next && now >= manager->cut_ns + manager->segment_ns)
		withdraw_next(manager);
	else if (!manager->next && manager->cut_ns &&
		 now >= manager->cut_ns - MIN(LEAD_NS, manager->segment_ns))
		prepare_next(manager, now);
	else
		return false;
	return true;
}

static void rest(struct segment_manager *manager)
{
	const int64_t ns = clock_now_ns() + LOOK_INTERVAL_NS;
	const struct timespec until = { .tv_sec = ns / NSEC_PER_SEC, .tv_nsec = ns % NSEC_PER_SEC };

	pthread_cond_clockwait(&manager->wake, &manager->lock, CLOCK_MONOTONIC, &until);
}

static void *work(void *argument)
{
	struct segment_manager *manager = argument;

	pthread_mutex_lock(&manager->lock);
	while (!manager->is_ending) {
		/* After a cut, the mark is of the last segment until that is closed. */
		struct segment *segment = manager->last ? NULL : manager->current;

		pthread_mutex_unlock(&manager->lock);
		if (segment)
			inspect(manager, segment);
		if (manager->totals.is_damaged || (segment && segment->error))
			eventfd_write(manager->failure_event, 1);
		pthread_mutex_lock(&manager->lock);

		if (!manager->is_ending && !do_pending_io(manager))
			rest(manager);
	}
	pthread_mutex_unlock(&manager->lock);
	return NULL;
}

enum exit_status segments_open(struct segment_manager *manager)
{
	struct segment *first = manager->segments;
	int ret = segment_create(first, manager->pattern, wall_time(clock_now_ns()),
				 manager->number++);

	pthread_mutex_init(&manager->lock, NULL);
	if (ret == -EEXIST)
		return fail(EXIT_FAILED, "%s exists, and is never overwritten; use another name",
			    first->path);
	if (is_out_of_space(ret))
		return fail(EXIT_NO_SPACE, "cannot create %s: %s", first->path, strerror(-ret));
	if (ret)
		return fail_errno(ret, "cannot create %s", first->path);
	manager->current = first;
	return EXIT_OK;
}

enum exit_status segments_start(struct segment_manager *manager)
{
	pthread_cond_init(&manager->wake, NULL);
	set_mark(manager, manager->current);
	return thread_start(&manager->thread, &manager->failure_event, work, manager);
}

bool segments_is_cut_due(struct segment_manager *manager)
{
	const int64_t now = clock_now_ns();
	bool is_due;

	pthread_mutex_lock(&manager->lock);
	if (!manager->cut_ns && manager->segment_ns)
		manager->cut_ns = now + manager->segment_ns;
	is_due = manager->next && now >= manager->cut_ns;
	pthread_mutex_unlock(&manager->lock);
	return is_due;
}

/*
 * The move must fall between two writes, so it is not left to the thread. It
 * waits only for the file before the last, which is synced by now.
 */
void segments_cut(struct segment_manager *manager, int stream)
{
	pthread_mutex_lock(&manager->lock);
	if (manager->next && clock_now_ns() >= manager->cut_ns) {
		manager->current->move_error = steady_move(stream, manager->next->fd);
		manager->last = manager->current;
		manager->current = manager->next;
		manager->watcher->request.fd = manager->current->fd;
		manager->next = NULL;
		manager->cut_ns += manager->segment_ns;
		pthread_cond_signal(&manager->wake);
	}
	pthread_mutex_unlock(&manager->lock);
}

void segments_stop(struct segment_manager *manager)
{
	pthread_mutex_lock(&manager->lock);
	manager->is_ending = true;
	manager->watcher->request.fd = -1;
	pthread_cond_signal(&manager->wake);
	pthread_mutex_unlock(&manager->lock);
	pthread_join(manager->thread, NULL);
	close(manager->failure_event);
}

void segments_close(struct segment_manager *manager)
{
	if (manager->next)
		segment_close(manager->next);
	if (manager->last)
		retire(manager, manager->last);
	retire(manager, manager->current);
}
