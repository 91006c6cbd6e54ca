// SPDX-License-Identifier: GPL-2.0
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#include <linux/steady.h>

#include "shared/util/clock.h"
#include "shared/follow/timer.h"
#include "shared/follow/lookup.h"
#include "shared/follow/probe_queue.h"

#define CACHED_MAX 256
/* In the whole cache: some seventy films. */
#define SLOTS_KEPT (4 * STEADY_SCHEDULE_SECONDS_MAX)
/* A probe may have failed only because the disk was busy. */
#define FAILURE_KEPT_NS (60 * NSEC_PER_SEC)

static struct cached_rate {
	struct file_version version;
	int64_t indexed_ns;
	struct estimate estimate;
	bool can_refine;
	int64_t expires_ns;
	int64_t used_ns;
} cache[CACHED_MAX];

struct file_version file_version_of(const struct statx *status)
{
	return (struct file_version){
		.id = file_id_of(status),
		.size = status->stx_size,
		.modified_ns = status->stx_mtime.tv_sec * NSEC_PER_SEC + status->stx_mtime.tv_nsec,
	};
}

static struct estimate failure(const char *cause)
{
	struct estimate estimate = { .state = ESTIMATE_FAILED };

	error_set(&estimate.why, "%s", cause);
	return estimate;
}

static struct cached_rate *find_cached(const struct file_version *version)
{
	const int64_t now_ns = clock_now_ns();

	for (size_t i = 0; i < CACHED_MAX; i++)
		if (now_ns < cache[i].expires_ns &&
		    is_same_file_version(&cache[i].version, version))
			return &cache[i];
	return NULL;
}

static void forget(struct cached_rate *cached)
{
	free(cached->estimate.schedule.bytes);
	*cached = (struct cached_rate){ 0 };
}

/* So the segments of one viewer do not push out the film of another. */
static struct cached_rate *least_used(bool with_schedule)
{
	struct cached_rate *least = NULL;

	for (struct cached_rate *cached = cache; cached < cache + CACHED_MAX; cached++)
		if ((!with_schedule || cached->estimate.schedule.count) &&
		    (!least || cached->used_ns < least->used_ns))
			least = cached;
	return least;
}

static size_t count_slots(void)
{
	size_t slots = 0;

	for (size_t i = 0; i < CACHED_MAX; i++)
		slots += cache[i].estimate.schedule.count;
	return slots;
}

static void remember(const struct probe_task *task, const struct probe_answer *answer,
		     const char *cause)
{
	struct cached_rate *cached = find_cached(&task->version) ?: least_used(false);
	const struct estimate known = { ESTIMATE_KNOWN, answer->rate, answer->schedule,
					.is_guess = answer->is_guess };

	forget(cached);
	while (count_slots() + answer->schedule.count > SLOTS_KEPT)
		forget(least_used(true));
	*cached = (struct cached_rate){
		.version = task->version,
		.indexed_ns = task->indexed_ns,
		.estimate = cause ? failure(cause) : known,
		.can_refine = answer->can_refine,
		.expires_ns = cause ? clock_now_ns() + FAILURE_KEPT_NS : NEVER,
		.used_ns = clock_now_ns(),
	};
}

/* Until the whole file has been seen, a lower rate proves nothing. A failure leaves the guess. */
static void improve(const struct probe_task *task, const struct probe_answer *answer,
		    const char *cause)
{
	struct cached_rate *cached = find_cached(&task->version);

	free(answer->schedule.bytes);
	if (!cached || !cached->can_refine)
		return;
	cached->can_refine = answer->can_refine;
	if (cause)
		return;
	cached->estimate.is_guess = answer->is_guess;
	if (!answer->can_refine || answer->rate > cached->estimate.rate)
		cached->estimate.rate = answer->rate;
}

static void take_answer(const struct probe_task *task, const struct probe_answer *answer,
			const char *cause)
{
	(task->refines ? improve : remember)(task, answer, cause);
}

struct estimate rate_cache_peek(const struct file_version *version)
{
	const struct probe_task *task = probe_queue_ask(version);
	struct cached_rate *cached = find_cached(version);

	if (cached) {
		cached->used_ns = clock_now_ns();
		cached->estimate.is_refining = task && cached->can_refine;
		return cached->estimate;
	}
	if (task && !task->refines)
		return (struct estimate){ ESTIMATE_PENDING, .is_indexed = task->indexed_ns };
	return (struct estimate){ .state = ESTIMATE_NONE };
}

/* The newest, since a stale one may lie where it cannot be replaced. Negative if there is none. */
static int open_index(const struct index_home *home, int64_t *indexed_ns)
{
	int newest = -1;

	for (enum sidecar_place place = 0; home->path && place < SIDECAR_PLACES; place++) {
		int fd = steady_sidecar_open(home, place);
		struct stat status;

		if (fd >= 0 && !fstat(fd, &status) &&
		    status.st_ctim.tv_sec * NSEC_PER_SEC + status.st_ctim.tv_nsec > *indexed_ns) {
			const int older = newest;

			*indexed_ns = status.st_ctim.tv_sec * NSEC_PER_SEC + status.st_ctim.tv_nsec;
			newest = fd;
			fd = older;
		}
		if (fd >= 0)
			close(fd);
	}
	return newest;
}

struct estimate rate_cache_get(const struct file_version *version, int fd, const char *path)
{
	struct probe_task task = { *version, .tell = take_answer };
	const int index = open_index(&(struct index_home){ fd, .path = path }, &task.indexed_ns);
	const struct probe_task *queued = probe_queue_ask(version);
	struct cached_rate *cached = find_cached(version);
	const bool is_leased = fcntl(fd, F_GETLEASE) == F_WRLCK;
	struct estimate estimate;

	if (cached && cached->indexed_ns != task.indexed_ns) {
		forget(cached);
		cached = NULL;
	}
	if (!cached && queued && queued->refines) {
		probe_queue_cancel(version);
		queued = NULL;
	}
	task.refines = cached;
	if (!queued && !is_leased && (!cached || cached->can_refine))
		probe_queue_add(&task, fd, cached ? -1 : index);
	if (index >= 0)
		close(index);

	estimate = rate_cache_peek(version);
	if (estimate.state != ESTIMATE_NONE)
		return estimate;
	if (is_leased)
		return failure("opening it would break the program's lease");
	return (struct estimate){ .state = ESTIMATE_PENDING, .is_indexed = index >= 0 };
}

bool rate_cache_owns(pid_t pid)
{
	return probe_queue_owns(pid);
}

void rate_cache_stop(void)
{
	probe_queue_cancel(NULL);
}
