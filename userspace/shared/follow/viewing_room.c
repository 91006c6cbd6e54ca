// SPDX-License-Identifier: GPL-2.0
#include "shared/follow/viewing.h"
#include "shared/util/clock.h"

/* One that has lost its stream to a viewer does not ask again for so long. */
#define RETRY_NS (5 * NSEC_PER_SEC)

/* A viewer that has been silent for this long beyond its lead has gone on at another place. */
#define LEFT_NS (400 * NSEC_PER_MSEC)

static bool is_abandoned(struct viewing *viewing)
{
	const struct steady_viewing_info *info = &viewing->info;

	return !viewing->pace.rested_ns && viewing_refresh(viewing) && info->stream &&
	       !viewing->series.is_known && !info->opens &&
	       !(info->state & STEADY_VIEWING_REOPENED);
}

static void end_copy(struct viewing *copy)
{
	const struct subject subject = viewing_subject(copy);

	viewing_end_stream(copy);
	copy->retry_ns = clock_now_ns() + RETRY_NS;
	copy->unserved = UNSERVED_COPIED;
	history_note(&subject, "its stream went to a viewer, since it reads like a copy or a scan");
}

bool room_take_from_copy(dev_t device)
{
	for (struct viewing *other = TAILQ_FIRST(&viewing_table.all); other;
	     other = TAILQ_NEXT(other, link)) {
		if (!other->info.stream || viewing_file(other).device != device)
			continue;
		if (pace_yields(&other->pace))
			end_copy(other);
		else if (is_abandoned(other))
			viewing_end_stream(other);
		if (!other->info.stream)
			return true;
	}
	return false;
}

/* A seek through a new open leaves a stream behind, which would otherwise wait until it is idle. */
static bool take_own_room(const struct viewing *viewing)
{
	for (struct viewing *other = TAILQ_FIRST(&viewing_table.all); other;
	     other = TAILQ_NEXT(other, link)) {
		struct series_step step;

		if (other == viewing || !other->info.stream || other->info.uid != viewing->info.uid)
			continue;
		if (!is_same_file(viewing_file(other), viewing_file(viewing)) &&
		    !(other->series.is_known &&
		      (series_find_step(other->path, viewing->path, &step) ||
		       series_find_step(viewing->path, other->path, &step))))
			continue;
		if (viewing_refresh(other) && other->info.stream &&
		    (!other->info.opens || other->info.state & STEADY_VIEWING_KERNEL) &&
		    (int64_t)other->info.idle_ns > other->pace.lead_ns * 3 / 2 + LEFT_NS) {
			viewing_end_stream(other);
			return true;
		}
	}
	return false;
}

bool room_make(const struct viewing *viewing, const struct steady_verdict *verdict)
{
	if (verdict->refusal == STEADY_REFUSAL_BEHIND || verdict->refusal == STEADY_REFUSAL_CHURN)
		return false;
	return take_own_room(viewing) ||
	       (!pace_yields(&viewing->pace) && room_take_from_copy(viewing_file(viewing).device));
}
