// SPDX-License-Identifier: GPL-2.0
/*
 * Admitting a playing stream again: at another place in its schedule, or with another schedule.
 *
 * Closing it and reserving again would let another program take its room in between.
 * Here the old plan is given back and the new one judged under one hold of the mutex,
 * and what the buffer has of the new runs stays.
 */
#include <linux/file.h>

#include "admit/api.h"
#include "model/judge.h"
#include "model/reservation.h"
#include "sched/api.h"
#include "stream/read.h"

/* A reader that is late and has not moved for this long has paused. */
#define PAUSE_NS	(STEADY_SCHEDULE_DRIFT_NS / 2)

/*
 * Takes the disk's lock, and gives the stream the table entry that it now has in the admission
 * state.
 */
static u64 steady_vbr_lock(struct steady_stream *stream, enum steady_standing standing, u64 offset)
	__acquires(&stream->disk->lock)
{
	u64 now = steady_sync_and_lock(stream->disk);

	stream->table_entry = stream->reservation.table_entry;
	steady_vbr_set_standing(stream, standing, offset);
	return now;
}

static void steady_vbr_move(struct steady_stream *stream, u64 position, bool paused)
{
	enum steady_standing standing = STEADY_STANDING_PAUSED;
	struct steady_disk *disk = stream->disk;
	struct steady_env env = steady_env_of_stream(stream);
	u64 now;

	/* Its old place is of no use to it, whatever comes of the new one. */
	steady_model_suspend(&disk->admission, &env, &stream->reservation);
	if (!paused)
		standing = steady_model_reschedule(&disk->admission, &env, &stream->reservation,
						   position).refusal ?
				   STEADY_STANDING_REFUSED : STEADY_STANDING_ADMITTED;

	now = steady_vbr_lock(stream, standing, position);
	steady_window_resize(stream, now);
	if (standing == STEADY_STANDING_ADMITTED)
		steady_window_top_up(stream, now);
	else if (paused)
		steady_vbr_renew(stream, now);
	steady_cycle_advance(disk, now);
	spin_unlock_bh(&disk->lock);
}

void steady_vbr_readmit(struct work_struct *work)
{
	struct steady_disk *disk = container_of(work, struct steady_disk, readmit);
	struct steady_stream *stream;
	bool paused = false;
	u64 position = 0, now;

	/* The mutex keeps the stream admitted. */
	steady_admission_lock();
	steady_admission_lock_disk(disk);
	now = steady_sched_lock(disk);
	stream = list_first_entry_or_null(&disk->cycle.off_schedule, struct steady_stream,
					  off_schedule_node);
	if (stream) {
		steady_window_follow(stream, now);
		position = stream->position;
		paused = now - stream->vbr->moved_ns > PAUSE_NS;
	}
	spin_unlock_bh(&disk->lock);

	if (stream)
		steady_vbr_move(stream, position, paused);
	steady_admission_unlock();
}

int steady_vbr_seek(struct steady_stream *stream, u64 offset, struct steady_verdict *verdict)
{
	struct steady_disk *disk = stream->disk;
	struct steady_env env;
	int err;

	steady_admission_lock();
	steady_admission_lock_legs(stream);
	if (!stream->admitted) {
		err = steady_refuse(verdict, steady_revoked_refusal(stream));
		goto unlock;
	}

	/* Reads from before the call must not be taken for a jump back. */
	steady_window_follow(stream, steady_sched_lock(disk));
	spin_unlock_bh(&disk->lock);

	offset = steady_range_map_position(&stream->ranges, offset);
	env = steady_env_of_stream(stream);
	*verdict = steady_model_reschedule(&disk->admission, &env, &stream->reservation, offset);
	err = steady_refuse(verdict, verdict->refusal);
	if (err) {
		steady_sync_disk(disk);
	} else {
		u64 now = steady_vbr_lock(stream, STEADY_STANDING_ADMITTED, offset);

		steady_window_seek(stream, offset, now);
		steady_cycle_advance(disk, now);
		spin_unlock_bh(&disk->lock);
	}
unlock:
	steady_admission_unlock();
	return err;
}

/*
 * The admission state has taken @schedule, from @position in @ranges on. Gives both to the stream,
 * and leaves its old schedule in @schedule.
 */
static void steady_vbr_replace(struct steady_stream *stream, struct steady_schedule *schedule,
			       const struct steady_range_map *ranges, u64 position)
{
	struct steady_vbr *vbr = stream->vbr;
	struct steady_disk *disk = stream->disk;
	bool lasts = vbr->standing == STEADY_STANDING_ADMITTED &&
		     schedule->mean_rate <= vbr->schedule.mean_rate;
	u64 now;

	/*
	 * All that is counted in the old runs changes at once, before the rest is brought up to
	 * date.
	 */
	stream->reservation.table_entry.schedule = &vbr->schedule;
	now = steady_sched_lock(disk);
	swap(vbr->schedule, *schedule);
	stream->table_entry = stream->reservation.table_entry;
	lasts &= steady_window_set_ranges(stream, ranges, position, now);
	steady_vbr_follow(stream, false, now);
	spin_unlock_bh(&disk->lock);

	/* A stream that only gives something up must not cost the disk a start. */
	now = steady_vbr_lock(stream, STEADY_STANDING_ADMITTED, position);
	if (!lasts)
		steady_window_top_up(stream, now);
	steady_worker_wake(stream);
	steady_cycle_advance(disk, now);
	spin_unlock_bh(&disk->lock);
}

/*
 * Reserves the secondaries before @end for @rate, and for their parts in @target, which are
 * left with the old layouts. Returns a secondary that this does not fit, or NULL.
 */
static struct steady_stream *steady_replan_secondaries(struct steady_stream *primary,
						       const struct steady_stream *end, u64 rate,
						       struct steady_stream_file *target,
						       struct steady_verdict *verdict)
{
	for (struct steady_stream *leg = primary->next_leg; leg != end; leg = leg->next_leg) {
		struct steady_file_part *part = steady_stream_file_part(target, leg->disk->devt);
		struct steady_layout old = leg->reservation.layout;
		struct steady_demand demand = leg->reservation.demand;

		demand.rate = rate;
		steady_modify(leg, &demand, part ? &part->layout : &old, verdict);
		steady_sync_disk(leg->disk);
		if (verdict->refusal)
			return leg;
		if (part)
			part->layout = old;
	}
	return NULL;
}

/* Returns the offset in the file at which the reader is. */
static u64 steady_replan_locate(struct steady_stream *stream)
{
	u64 offset;

	steady_window_follow(stream, steady_sched_lock(stream->disk));
	offset = steady_range_map_offset(&stream->ranges, stream->position);
	spin_unlock_bh(&stream->disk->lock);
	return offset;
}

static int steady_replan_primary(struct steady_stream *stream, struct steady_schedule *schedule,
				 struct steady_stream_file *target, struct steady_verdict *verdict)
{
	const struct steady_file_part *part = steady_stream_file_part(target, stream->disk->devt);
	u64 position = steady_range_map_position(&target->ranges, steady_replan_locate(stream));
	struct steady_env env = steady_env_of_stream(stream);
	struct steady_range_map old = stream->ranges;
	struct steady_stream *leg;

	*verdict = steady_model_replan(&stream->disk->admission, &env, &stream->reservation,
				       schedule, position,
				       part ? &part->layout : &stream->reservation.layout);
	if (verdict->refusal) {
		steady_sync_disk(stream->disk);
		return steady_refuse(verdict, verdict->refusal);
	}

	steady_vbr_replace(stream, schedule, &target->ranges, position);
	steady_for_each_leg(leg, stream->next_leg) {
		spin_lock_bh(&leg->disk->lock);
		leg->ranges = target->ranges;
		steady_reader_set_ranges(leg);
		spin_unlock_bh(&leg->disk->lock);
	}
	target->ranges = old;
	return 0;
}

/* After a success, @schedule and @target hold what the stream had. */
static int steady_replan_decide(struct steady_stream *stream, struct steady_schedule *schedule,
				struct steady_stream_file *target, struct steady_verdict *verdict)
{
	bool more = schedule->mean_rate > stream->vbr->schedule.mean_rate;
	struct steady_verdict unused;
	struct steady_stream *refuser;

	if (steady_refusing_leg(stream, more, verdict))
		return steady_refuse(verdict, verdict->refusal);
	if (!steady_legs_cover(stream, target))
		return -EXDEV;

	refuser = steady_replan_secondaries(stream, NULL, schedule->peak_rate, target, verdict);
	if (!refuser && !steady_replan_primary(stream, schedule, target, verdict))
		return 0;

	steady_replan_secondaries(stream, refuser, stream->vbr->schedule.peak_rate, target,
				  &unused);
	return steady_refuse(verdict, verdict->refusal);
}

int steady_replan(struct steady_stream *stream, struct steady_replan *call)
{
	struct steady_stream_file target = { .shown = get_file(stream->file),
					     .file = stream->file };
	struct steady_slots slots = { call->schedule, call->slot_ns, call->slots };
	struct steady_schedule schedule = { };
	int err;

	target.bursts = stream->demand.bursts;
	err = steady_slots_check(slots) ?:
	      steady_runs_load(&target.ranges, call->runs, call->nr_runs) ?:
	      steady_slots_load(&schedule, slots) ?:
	      steady_stream_file_check(&target, &call->verdict) ?:
	      steady_stream_file_map(&target, &call->verdict);
	if (!err) {
		if (target.bursts)
			steady_schedule_make_bursts(&schedule, &target.ranges);
		steady_admission_lock();
		steady_admission_lock_legs(stream);
		err = steady_replan_decide(stream, &schedule, &target, &call->verdict);
		steady_admission_unlock();
	}

	steady_slots_free(&schedule);
	steady_stream_file_close(&target);
	return err;
}
