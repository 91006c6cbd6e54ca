// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <string.h>

#include "shared/follow/lookup_ahead.h"
#include "shared/follow/viewing.h"
#include "shared/util/clock.h"
#include "shared/util/reopen.h"
#include "shared/util/scoped.h"

/* A larger file is a title of its own, with its own rate. */
#define SEGMENT_BYTES_MAX (256 * MIB)

/* The stream has files for this long beyond its lead, which is more than any buffer holds. */
#define AHEAD_S 30
#define APPENDS_AT_ONCE 32

/* So many files are looked up at a time, and again if that has not been done in this time. */
#define LOOKUPS_AT_ONCE 3
#define LOOKUP_NS (500 * NSEC_PER_MSEC)
/* Some paths never count as cached. */
#define LOOKUPS_MAX 8

int open_regular(const char *path, struct statx *status)
{
	auto_close const int place = open(path, O_PATH | O_NOFOLLOW | O_CLOEXEC);
	int fd;

	*status = (struct statx){ 0 };
	fd = place < 0 ? -errno : proc_stat(place, "", status);
	if (fd)
		return fd;
	if (!S_ISREG(status->stx_mode))
		return -EINVAL;
	/* Somebody may have a lease on it. */
	fd = open(file_link(place).text, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
	return fd < 0 ? -errno : fd;
}

static int append(struct viewing *viewing, const char *path, struct steady_verdict *verdict)
{
	struct series *series = &viewing->series;
	struct statx status;
	auto_close const int fd = open_regular(path, &status);
	struct steady_tune tune = { .tuning = STEADY_TUNE_APPEND, .fd = fd };
	const int ret = fd < 0 ? fd : viewing_tune(viewing->info.id, &tune);

	if (ret)
		return ret;
	if (tune.verdict.refusal)
		*verdict = tune.verdict;
	if (!series->paths.count)
		series->first = viewing->info.files;
	words_add(&series->paths, alloc_printf("%s", path));
	viewing->info.files++;
	viewing->info.ahead_bytes += status.stx_size;
	return 0;
}

static void look_up_from(struct viewing *viewing, const char *path)
{
	struct series *series = &viewing->series;
	const int64_t now_ns = clock_now_ns();
	struct words paths = { 0 };

	if (series->lookup_ns && now_ns - series->lookup_ns < LOOKUP_NS)
		return;
	series->lookups = series->lookup_ns ? series->lookups + 1 : 1;
	series->lookup_ns = now_ns;

	for (char *next = alloc_printf("%s", path); next;) {
		words_add(&paths, next);
		next = paths.count < LOOKUPS_AT_ONCE ? series_next(next, &series->step) : NULL;
	}
	lookup_ahead(&paths);
}

struct steady_verdict viewing_extend(struct viewing *viewing)
{
	const struct steady_viewing_info *info = &viewing->info;
	const struct words *paths = &viewing->series.paths;
	const uint64_t wanted = info->rate * (AHEAD_S + viewing->lead_ns / NSEC_PER_SEC);
	struct steady_verdict verdict = { 0 };

	for (int i = 0; i < APPENDS_AT_ONCE && viewing->series.is_known; i++) {
		auto_free char *next = NULL;

		/* After a restart, the files that the stream has been given are not known. */
		if (info->ahead_bytes >= wanted || info->files - info->file != paths->count + 1 ||
		    paths->count + 1 >= STEADY_SERIES_MAX)
			break;
		next = series_next(paths->count ? paths->items[paths->count - 1] : viewing->path,
				   &viewing->series.step);
		if (next && !lookup_is_cached(next) &&
		    (!viewing->series.lookup_ns || viewing->series.lookups < LOOKUPS_MAX)) {
			look_up_from(viewing, next);
			return verdict;
		}
		if (!next || append(viewing, next, &verdict))
			break;
		viewing->series.lookup_ns = 0;
	}
	viewing->series.lookup_ns = 0;
	return verdict;
}

static bool is_same_step(const struct series_step *one, const struct series_step *other)
{
	return one->place == other->place && one->stride == other->stride;
}

/* One that had nothing open when it was last seen has been announced since, if it has read. */
static bool has_read_through(struct viewing *viewing)
{
	const struct steady_viewing_info *info = &viewing->info;

	if (info->opens || info->stream)
		viewing_refresh(viewing);
	return info->position >= info->size && info->read_bytes >= info->size / 2;
}

/* How well @before suits as the viewing that @viewing goes on from; 0 if not at all. */
static int rank(struct viewing *before, const struct viewing *viewing, const char *listed,
		struct series_step *step)
{
	if (before == viewing || before->is_succeeded || before->terms.is_excluded ||
	    before->info.uid != viewing->info.uid || before->info.size > SEGMENT_BYTES_MAX ||
	    (!before->info.stream && !has_read_through(before)))
		return 0;
	if (listed && !strcmp(listed, before->path))
		*step = (struct series_step){ 0 };
	else if (listed || !series_find_step(before->path, viewing->path, step))
		return 0;

	if (before->series.step.stride && is_same_step(&before->series.step, step))
		step->is_doubtful = false;
	if (!before->info.stream)
		return step->is_doubtful ? 1 : 3;

	/* The stream would have taken this read for itself, had the file been there in time. */
	if (step->is_doubtful && before->series.is_known)
		return 0;
	return !has_read_through(before) ? 0 : step->is_doubtful ? 1 : 2;
}

static struct viewing *find_before(const struct viewing *viewing, struct series_step *step)
{
	const char *found = playlist_before(viewing->path);
	auto_free char *listed = found ? alloc_printf("%s", found) : NULL;
	struct viewing *best = NULL;
	int best_rank = 0;

	for (struct viewing *before = TAILQ_LAST(&viewing_table.all, viewing_list);
	     before && best_rank < 3; before = TAILQ_PREV(before, viewing_list, link)) {
		struct series_step own;
		const int own_rank = rank(before, viewing, listed, &own);

		if (own_rank > best_rank) {
			best_rank = own_rank;
			best = before;
			*step = own;
		}
	}
	return best;
}

/* Has the stream of @before go on where @viewing is. */
static bool join(struct viewing *before, const struct viewing *viewing,
		 const struct series_step *step)
{
	const struct words *paths = &before->series.paths;
	struct steady_verdict unused;

	if (paths->count ? strcmp(paths->items[0], viewing->path) != 0 :
			   append(before, viewing->path, &unused))
		return false;
	if (viewing_tune(before->info.id, &(struct steady_tune){ .tuning = STEADY_TUNE_JOIN,
								 .value = viewing->info.id }))
		return false;
	before->series.is_known = true;
	before->series.step = *step;
	viewing_refresh(before);
	return true;
}

static void inherit(struct viewing *viewing, struct viewing *before)
{
	viewing->before = viewing_sample(before);
	viewing->pace = before->pace;
	viewing->trial = before->trial;
	viewing->has_passed = before->has_passed;
	viewing->base = before->base;
	viewing->probed = before->probed;
	viewing->is_guess = before->is_guess;
	viewing->has_had_stream = before->has_had_stream;
	viewing->unserved = before->unserved;
	viewing->retry_ns = before->retry_ns;
	viewing->is_refusal_told = before->is_refusal_told;
	viewing->wait_told_ns = before->wait_told_ns;
	viewing->series.is_known = true;
	before->is_succeeded = true;
}

struct viewing *viewing_link(struct viewing *viewing)
{
	struct viewing *before;
	int64_t gap_ns;

	if (viewing->info.jumps || viewing->info.position > viewing->info.passed_bytes ||
	    viewing->info.size > SEGMENT_BYTES_MAX)
		return NULL;
	before = find_before(viewing, &viewing->series.step);
	if (!before || viewing->series.step.is_doubtful)
		return NULL;

	gap_ns = (int64_t)before->info.idle_ns - (int64_t)viewing->info.age_ns;
	if (gap_ns > (int64_t)STEADY_ANNOUNCE_NS)
		pace_add_gap(&before->pace, gap_ns, viewing_sample(before).read_bytes,
			     viewing_base(before));

	if (before->info.stream && join(before, viewing, &viewing->series.step)) {
		viewing->is_succeeded = true;
		return before;
	}
	viewing_end_stream(before);
	inherit(viewing, before);
	if (viewing->is_refusal_told || pace_yields(&viewing->pace))
		favour_end(viewing);
	return NULL;
}
