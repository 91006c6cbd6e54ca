// SPDX-License-Identifier: GPL-2.0
/*
 * Reserving for playbacks. All of it needs playbacks_lock.
 *
 * Lower quality in place of refusal.
 *
 * A newcomer that names a range of frame rates is tried at each of its levels. If the lowest
 * is refused too, the playbacks on its file system that have named one are lowered by a
 * level at a time, the highest first, until it fits. Room that comes back goes to the lowest.
 *
 * Starts are served out of slack, and so is the filling of longer buffers. A disk that was
 * kept exactly full would have none. So while clients keep coming, playbacks are lowered
 * ahead of them, and they are raised only once that has stopped.
 */
#include <errno.h>
#include <string.h>

#include "shared/block/control.h"
#include "shared/util/clock.h"
#include "src/steady-serve/playbacks.h"

/* Room that has just been fought over is likely to be wanted again. */
#define CALM_NS (4 * NSEC_PER_SEC)
/* So many clients within that time are a rush, for which this part of the load is kept free. */
#define RUSH_CLIENTS 3
#define HEADROOM_DIVISOR 2
/* A start whose buffer is not full after this time is slow. */
#define START_NS (NSEC_PER_SEC / 2)
#define SLOW_STARTS_MAX 2
/* In a tick. Each raise is a start for the disk. */
#define RAISES_AT_ONCE 1
#define EASINGS_AT_ONCE 3
#define LOWERINGS_AT_ONCE 16

static int64_t calm_from_ns;
static int64_t arrivals_ns[RUSH_CLIENTS];
/* Where the last one was. */
static dev_t rush_device;

static void adopt(struct playback *playback, const struct read_plan *plan, unsigned int level)
{
	playback->rate = plan->rate;
	playback->has_runs = plan->is_special;
	playback->position.level = level;
	playback->lowest_level = MAX(playback->lowest_level, level);
}

/* @rate is the group's, less what would fit. A playback that has been revoked comes alone. */
static struct denial reserve(struct playback **group, size_t count, unsigned int level,
			     uint64_t *rate)
{
	struct steady_reserve requests[QUERY_COMPANIONS_MAX + 1];
	struct read_plan plans[QUERY_COMPANIONS_MAX + 1];
	int streams[QUERY_COMPANIONS_MAX + 1], ret;
	struct steady_verdict verdict = { 0 };
	unsigned int failed = count;

	for (size_t i = 0; i < count; i++) {
		locked(&group[i]->lock, plans[i] = playback_plan(group[i], i ? 0 : level));
		requests[i] = plan_request(&plans[i], group[i]->cursor.fd);
	}

	if (count == 1 && group[0]->may_retry) {
		streams[0] = control_reserve_again(requests);
		ret = MIN(streams[0], 0);
	} else {
		ret = steady_request_group(requests, streams, count, sizeof(*requests), 0, &failed);
	}
	*rate = 0;
	if (ret && failed < count) {
		verdict = requests[failed].verdict;
		*rate = plans[failed].rate - MIN(plans[failed].rate, verdict.rate_fit);
	}

	for (size_t i = 0; i < count; i++) {
		if (!ret) {
			pthread_mutex_lock(&group[i]->lock);
			group[i]->stream = streams[i];
			adopt(group[i], &plans[i], i ? 0 : level);
			pthread_mutex_unlock(&group[i]->lock);
		}
		plan_free(&plans[i]);
	}
	return denial_of(ret, &verdict);
}

static bool set_level(struct playback *playback, unsigned int level)
{
	struct steady_verdict verdict;
	struct read_plan plan;
	int ret;

	pthread_mutex_lock(&playback->lock);
	plan = playback_plan(playback, level);
	ret = plan_apply(&plan, playback->stream, &verdict);
	if (!ret)
		adopt(playback, &plan, level);
	pthread_mutex_unlock(&playback->lock);
	plan_free(&plan);
	return !ret;
}

static bool may_yield(const struct playback *playback, dev_t device)
{
	return playback->stream >= 0 && playback->title->status.st_dev == device &&
	       playback->position.level < unit_selection_lowest_level(&playback->selection);
}

static uint64_t disk_time_ns(const struct playback *playback)
{
	struct steady_stream_info info;

	return steady_get_stream(playback->stream, &info, sizeof(info)) ? 0 : info.time_ns;
}

/* To skip a little costs more than to read it, so a step may be refused or gain nothing. */
static bool lower(struct playback *playback)
{
	const unsigned int before = playback->position.level;
	const uint64_t before_ns = disk_time_ns(playback);

	for (unsigned int level = before + 1; level < QUALITY_LEVELS; level++)
		if (set_level(playback, level) && disk_time_ns(playback) < before_ns)
			break;
	return playback->position.level > before;
}

/* No more than this can be had by lowering. */
static uint64_t yielding_rate(struct playbacks *others, dev_t device)
{
	const struct playback *playback;
	uint64_t rate = 0;

	TAILQ_FOREACH(playback, others, link)
		rate += may_yield(playback, device) ? playback->rate : 0;
	return rate;
}

static struct denial make_room(struct playbacks *others, struct playback **group, size_t count,
			       struct denial denial)
{
	const dev_t device = group[0]->title->status.st_dev;
	unsigned int lowerings = 0;
	struct playback *playback;
	uint64_t lacking;

	calm_from_ns = clock_now_ns() + CALM_NS;
	for (unsigned int level = 0; level < QUALITY_LEVELS - 1; level++) {
		TAILQ_FOREACH(playback, others, link) {
			if (!may_yield(playback, device) || playback->position.level != level ||
			    !lower(playback))
				continue;
			denial = reserve(group, count,
					 unit_selection_lowest_level(&group[0]->selection),
					 &lacking);
			if (!denial.is_busy || ++lowerings == LOWERINGS_AT_ONCE)
				return denial;
		}
	}
	return denial;
}

static bool is_rush(void)
{
	return arrivals_ns[0] && clock_now_ns() < arrivals_ns[0] + CALM_NS;
}

static void note_arrival(dev_t device)
{
	memmove(arrivals_ns, arrivals_ns + 1, sizeof(arrivals_ns) - sizeof(*arrivals_ns));
	arrivals_ns[RUSH_CLIENTS - 1] = clock_now_ns();
	rush_device = device;
}

/* Lowers the highest playback, unless the rush has its room. Returns whether it has. */
static bool ease(struct playbacks *all)
{
	struct playback *playback, *highest = NULL;
	struct steady_reserve room = { 0 };

	TAILQ_FOREACH(playback, all, link) {
		if (playback->stream >= 0 && playback->title->status.st_dev == rush_device)
			room.rate += playback->rate / HEADROOM_DIVISOR + 1;
		if (may_yield(playback, rush_device) &&
		    (!highest || playback->position.level < highest->position.level))
			highest = playback;
	}
	if (!highest)
		return false;

	room.fd = highest->cursor.fd;
	if (steady_query(&room, sizeof(room)) != -EBUSY ||
	    room.verdict.refusal == STEADY_REFUSAL_BEHIND)
		return false;
	calm_from_ns = clock_now_ns() + CALM_NS;
	TAILQ_REMOVE(all, highest, link);
	TAILQ_INSERT_TAIL(all, highest, link);
	return lower(highest);
}

/* A newcomer is not put above all that have had to give way. */
static unsigned int first_level(struct playbacks *others, const struct playback *newcomer)
{
	unsigned int level = QUALITY_LEVELS;
	const struct playback *playback;

	TAILQ_FOREACH(playback, others, link)
		if (playback->stream >= 0 && unit_selection_lowest_level(&playback->selection) &&
		    playback->title->status.st_dev == newcomer->title->status.st_dev)
			level = MIN(level, playback->position.level);
	return level == QUALITY_LEVELS ?
		       0 :
		       MIN(level, unit_selection_lowest_level(&newcomer->selection));
}

/*
 * A layered title needs a whole fragment before it can play. Behind starts that are slow it
 * would stall, and the kernel would give it a short period, which leaves still less slack.
 */
static bool starts_are_slow(struct playbacks *others, dev_t device)
{
	const struct playback *playback;
	unsigned int slow = 0;

	TAILQ_FOREACH(playback, others, link) {
		const int64_t age_ns = clock_now_ns() - playback->began_ns;

		slow += playback->stream >= 0 && playback->title->status.st_dev == device &&
			age_ns > START_NS && age_ns < CALM_NS &&
			steady_wait_buffered(&playback->stream, 1, 0) == -ETIMEDOUT;
	}
	return slow >= SLOW_STARTS_MAX;
}

struct denial admission_admit(struct playbacks *others, struct playback **group, size_t count)
{
	struct denial denial = { .is_busy = true };
	uint64_t lacking = 0;

	note_arrival(group[0]->title->status.st_dev);
	if (group[0]->title->index && group[0]->title->index->nr_fragments &&
	    starts_are_slow(others, group[0]->title->status.st_dev))
		return (struct denial){ "the disk is still starting other playbacks", true };
	group[0]->position.starts_low = is_rush();
	for (unsigned int level = first_level(others, group[0]);
	     denial.is_busy && level <= unit_selection_lowest_level(&group[0]->selection); level++)
		denial = reserve(group, count, level, &lacking);
	if (denial.is_busy && lacking < yielding_rate(others, group[0]->title->status.st_dev))
		return make_room(others, group, count, denial);
	return denial;
}

/*
 * A seek that is refused is no failure: the kernel sees the jump, keeps the stream's mean
 * rate and admits the schedule again as soon as it fits.
 */
struct denial admission_redirect(struct playback *playback, const struct unit_selection *selection,
				 uint64_t offset)
{
	const bool is_scheduled = playback->stream >= 0 && playback->title->index;
	struct play_position position = { offset, offset,
					  .level = MIN(playback->position.level,
						       unit_selection_lowest_level(selection)) };
	struct steady_verdict verdict = { 0 };
	int ret = -EBUSY;

	pthread_mutex_lock(&playback->lock);
	for (; ret == -EBUSY && position.level <= unit_selection_lowest_level(selection);
	     position.level++) {
		struct read_plan plan = plan_make(playback->title, selection, position);

		ret = is_scheduled && (plan.is_special || playback->has_runs) ?
			      plan_apply(&plan, playback->stream, &verdict) :
			      0;
		if (!ret) {
			playback->selection = *selection;
			playback->position = position;
			cursor_reset(&playback->cursor, plan.offset);
			adopt(playback, &plan, position.level);
		}
		if (!ret && is_scheduled)
			steady_seek(playback->stream, plan.offset);
		plan_free(&plan);
	}
	pthread_mutex_unlock(&playback->lock);
	return denial_of(ret, &verdict);
}

/* Likewise, all frames may fit where nearly all do not. */
static bool raise_one(struct playback *playback)
{
	for (unsigned int level = playback->position.level; level--;)
		if (set_level(playback, level))
			return true;
	return false;
}

void admission_tick(struct playbacks *all)
{
	struct playback *playback, *tried = NULL;
	unsigned int raises = 0;
	uint64_t lacking;

	TAILQ_FOREACH(playback, all, link) {
		playback->source->watch(playback);
		if (playback->stream < 0 && playback->may_retry && !tried) {
			reserve(&playback, 1, unit_selection_lowest_level(&playback->selection),
				&lacking);
			tried = playback;
		}
	}

	for (int i = 0; i < EASINGS_AT_ONCE && is_rush() && ease(all); i++)
		;

	for (unsigned int level = QUALITY_LEVELS - 1;
	     level && !tried && clock_now_ns() >= calm_from_ns; level--) {
		TAILQ_FOREACH(playback, all, link) {
			if (playback->stream < 0 || !playback->owner ||
			    playback->position.level != level)
				continue;
			if (!raise_one(playback))
				calm_from_ns = clock_now_ns() + CALM_NS / 4;
			else if (++raises < RAISES_AT_ONCE)
				continue;
			tried = playback;
			break;
		}
	}

	/* One that never fits must not hold up those of other disks. */
	if (tried) {
		TAILQ_REMOVE(all, tried, link);
		TAILQ_INSERT_TAIL(all, tried, link);
	}
}
