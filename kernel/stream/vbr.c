// SPDX-License-Identifier: GPL-2.0
/*
 * Keeping a schedule where its reader is.
 *
 * The books have summed the schedules by the clock, so they hold only while each
 * reader keeps time. One that has strayed is put on a list, from which each tick
 * takes one: moving a schedule is a pass over all its seconds.
 *
 *                  stands still              goes on, and does not fit
 *       ADMITTED ---------------> PAUSED -----------------------------> REFUSED
 *          ^                         | goes on, and fits                   | fits
 *          +-------------------------+-------------------------------------+
 *
 * One that drifts or jumps goes from ADMITTED to ADMITTED or REFUSED.
 */
#include <linux/poll.h>

#include "core/disk.h"
#include "core/stream.h"
#include "core/trace.h"
#include "sched/cycle.h"
#include "stream/vbr.h"

/* While a schedule has no bytes, a reader that stands still is on time. */
static u64 steady_track_time_ns(const struct steady_stream *stream, u64 position, u64 now)
{
	const struct steady_track *track = stream->track;
	u64 held_ns = track->schedule.bursts ? STEADY_BURST_HELD_NS : 0;

	return clamp_t(s64, now - stream->booking.origin_ns,
		       steady_schedule_time_ns(&track->schedule, position),
		       steady_schedule_time_ns(&track->schedule, position + 1) + held_ns);
}

u64 steady_track_offset(const struct steady_stream *stream, u64 time_ns)
{
	const struct steady_track *track = stream->track;
	u64 until_ns = track->reader_ns + time_ns, offset;

	/* From far beyond its end, a schedule no longer tells the time. */
	if (track->reader_ns > (u64)track->schedule.seconds * NSEC_PER_SEC)
		return stream->position +
		       steady_scale(track->schedule.mean_rate, time_ns, NSEC_PER_SEC);
	if (!stream->demand.bursts)
		return max(steady_schedule_offset(&track->schedule, until_ns), stream->position);

	/* A burst is wanted whole as soon as any of it is. */
	until_ns = DIV_ROUND_UP_ULL(until_ns, NSEC_PER_SEC) * NSEC_PER_SEC;
	offset = steady_schedule_offset(&track->schedule, until_ns);
	return max(round_up(offset, PAGE_SIZE), stream->position);
}

u64 steady_track_lasts_ns(const struct steady_stream *stream, u64 position, u64 time_ns, u64 end)
{
	const struct steady_track *track = stream->track;

	if (position >= track->schedule.offsets[track->schedule.seconds])
		return steady_scale(steady_excess(end, position), NSEC_PER_SEC,
				    track->schedule.mean_rate);
	return steady_excess(steady_schedule_time_ns(&track->schedule, end + 1),
			     steady_track_time_ns(stream, position, time_ns));
}

static void steady_track_stray(struct steady_stream *stream)
{
	list_move(&stream->stray_node, &stream->disk->cycle.strays);
}

void steady_track_follow(struct steady_stream *stream, bool jumped, u64 now)
{
	struct steady_track *track = stream->track;
	bool moved = stream->position != track->seen;

	if (moved)
		track->moved_ns = now;
	track->seen = stream->position;
	track->reader_ns = steady_track_time_ns(stream, stream->position, now);

	if (jumped || (moved && track->standing == STEADY_STANDING_PAUSED))
		steady_track_stray(stream);
}

void steady_track_renew(struct steady_stream *stream, u64 now)
{
	struct steady_track *track = stream->track;
	s64 drift = now - stream->booking.origin_ns - track->reader_ns;

	if (!list_empty(&stream->stray_node))
		return;

	switch (track->standing) {
	case STEADY_STANDING_ADMITTED:
		if (abs(drift) > STEADY_SCHEDULE_DRIFT_NS)
			steady_track_stray(stream);
		break;
	case STEADY_STANDING_PAUSED:
		steady_cycle_watch(stream, now + 2 * stream->disk->terms.cycle_ns);
		break;
	case STEADY_STANDING_REFUSED:
		list_add_tail(&stream->stray_node, &stream->disk->cycle.strays);
		break;
	}
}

void steady_track_set_standing(struct steady_stream *stream, enum steady_standing standing, u64 offset)
{
	struct steady_track *track = stream->track;

	/* Being refused once more is no news. */
	if (standing == STEADY_STANDING_ADMITTED ||
	    (standing == STEADY_STANDING_REFUSED && track->standing != standing)) {
		track->readmissions++;
		wake_up_interruptible_poll(&stream->events, EPOLLIN | EPOLLPRI);
	}
	if (standing == STEADY_STANDING_ADMITTED || standing != track->standing)
		trace_steady_standing(stream->disk->devt, stream->id, offset, standing);
	track->standing = standing;
	list_del_init(&stream->stray_node);
}
