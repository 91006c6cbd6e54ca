// SPDX-License-Identifier: GPL-2.0
/*
 * Keeping a schedule where its reader is.
 *
 * The admission state has summed the schedules by the clock, so its sums hold only while each
 * reader keeps time. One that does not is put on a list, from which each tick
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

#include "core/trace.h"
#include "sched/api.h"
#include "stream/read.h"

/* While a schedule has no bytes, a reader that stands still is on time. */
static u64 steady_vbr_time_ns(const struct steady_stream *stream, u64 position, u64 now)
{
	const struct steady_vbr *vbr = stream->vbr;
	u64 held_ns = vbr->schedule.bursts ? STEADY_BURST_HELD_NS : 0;

	return clamp_t(s64, now - stream->table_entry.origin_ns,
		       steady_schedule_time_ns(&vbr->schedule, position),
		       steady_schedule_time_ns(&vbr->schedule, position + 1) + held_ns);
}

u64 steady_vbr_offset(const struct steady_stream *stream, u64 time_ns)
{
	const struct steady_vbr *vbr = stream->vbr;
	u64 until_ns = vbr->reader_ns + time_ns, offset;

	/* From far beyond its end, a schedule no longer tells the time. */
	if (vbr->reader_ns > (u64)vbr->schedule.seconds * NSEC_PER_SEC)
		return stream->position +
		       steady_scale(vbr->schedule.mean_rate, time_ns, NSEC_PER_SEC);
	if (!stream->demand.bursts)
		return max(steady_schedule_offset(&vbr->schedule, until_ns), stream->position);

	/* A burst is wanted whole as soon as any of it is. */
	until_ns = DIV_ROUND_UP_ULL(until_ns, NSEC_PER_SEC) * NSEC_PER_SEC;
	offset = steady_schedule_offset(&vbr->schedule, until_ns);
	return max(round_up(offset, steady_window_grain(stream)), stream->position);
}

u64 steady_vbr_lasts_ns(const struct steady_stream *stream, u64 position, u64 time_ns, u64 end)
{
	const struct steady_vbr *vbr = stream->vbr;

	if (position >= vbr->schedule.offsets[vbr->schedule.seconds])
		return steady_scale(steady_excess(end, position), NSEC_PER_SEC,
				    vbr->schedule.mean_rate);
	return steady_excess(steady_schedule_time_ns(&vbr->schedule, end + 1),
			     steady_vbr_time_ns(stream, position, time_ns));
}

static void steady_vbr_leave_schedule(struct steady_stream *stream)
{
	list_move(&stream->off_schedule_node, &stream->disk->cycle.off_schedule);
}

void steady_vbr_follow(struct steady_stream *stream, bool jumped, u64 now)
{
	struct steady_vbr *vbr = stream->vbr;
	bool moved = stream->position != vbr->seen;

	if (moved)
		vbr->moved_ns = now;
	vbr->seen = stream->position;
	vbr->reader_ns = steady_vbr_time_ns(stream, stream->position, now);

	if (jumped || (moved && vbr->standing == STEADY_STANDING_PAUSED))
		steady_vbr_leave_schedule(stream);
}

void steady_vbr_renew(struct steady_stream *stream, u64 now)
{
	struct steady_vbr *vbr = stream->vbr;
	s64 drift = now - stream->table_entry.origin_ns - vbr->reader_ns;

	if (!list_empty(&stream->off_schedule_node))
		return;

	switch (vbr->standing) {
	case STEADY_STANDING_ADMITTED:
		if (abs(drift) > STEADY_SCHEDULE_DRIFT_NS)
			steady_vbr_leave_schedule(stream);
		break;
	case STEADY_STANDING_PAUSED:
		steady_cycle_watch(stream, now + 2 * stream->disk->params.cycle_ns);
		break;
	case STEADY_STANDING_REFUSED:
		list_add_tail(&stream->off_schedule_node, &stream->disk->cycle.off_schedule);
		break;
	}
}

void steady_vbr_set_standing(struct steady_stream *stream, enum steady_standing standing,
			     u64 offset)
{
	struct steady_vbr *vbr = stream->vbr;

	/* Being refused once more is no news. */
	if (standing == STEADY_STANDING_ADMITTED ||
	    (standing == STEADY_STANDING_REFUSED && vbr->standing != standing)) {
		vbr->readmissions++;
		wake_up_interruptible_poll(&stream->events, EPOLLIN | EPOLLPRI);
	}
	if (standing == STEADY_STANDING_ADMITTED || standing != vbr->standing)
		trace_steady_standing(stream->disk->devt, stream->id, offset, standing);
	vbr->standing = standing;
	list_del_init(&stream->off_schedule_node);
}
