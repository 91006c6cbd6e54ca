// SPDX-License-Identifier: GPL-2.0
/*
 * Admitting a playing stream again: at another place in its schedule, or with another schedule.
 *
 * Closing it and reserving again would let another program take its room in between.
 * Here the old plan is given back and the new one judged under one hold of the mutex,
 * and what the buffer has of the new runs stays.
 */
#include <linux/file.h>

#include "admit/activate.h"
#include "admit/modify.h"
#include "admit/placement.h"
#include "admit/pool.h"
#include "admit/refusal.h"
#include "admit/replan.h"
#include "core/disk.h"
#include "core/stream.h"
#include "model/judge.h"
#include "model/reservation.h"
#include "sched/cycle.h"
#include "sched/dispatch.h"
#include "stream/read_position.h"
#include "stream/readahead.h"
#include "stream/runs.h"
#include "stream/slots.h"
#include "stream/vbr.h"
#include "vfs/stream_file.h"

/* A reader that is late and has not moved for this long has paused. */
#define PAUSE_NS	(STEADY_SCHEDULE_DRIFT_NS / 2)

/* Takes the disk's lock, and gives the stream the booking that it now has in the books. */
static u64 steady_track_lock(struct steady_stream *stream, enum steady_standing standing, u64 offset)
	__acquires(&stream->disk->lock)
{
	u64 now = steady_roster_lock(stream->disk);

	stream->booking = stream->member.booking;
	steady_track_set_standing(stream, standing, offset);
	return now;
}

static void steady_track_move(struct steady_stream *stream, u64 position, bool paused)
{
	enum steady_standing standing = STEADY_STANDING_PAUSED;
	struct steady_disk *disk = stream->disk;
	struct steady_scene scene = steady_scene_for(stream);
	u64 now;

	/* Its old place is of no use to it, whatever comes of the new one. */
	steady_books_suspend(&disk->books, &scene, &stream->member);
	if (!paused)
		standing = steady_books_reschedule(&disk->books, &scene, &stream->member,
						   position).refusal ?
				   STEADY_STANDING_REFUSED : STEADY_STANDING_ADMITTED;

	now = steady_track_lock(stream, standing, position);
	steady_window_resize(stream, now);
	if (standing == STEADY_STANDING_ADMITTED)
		steady_window_top_up(stream, now);
	else if (paused)
		steady_track_renew(stream, now);
	steady_cycle_feed(disk, now);
	spin_unlock_bh(&disk->lock);
}

void steady_track_readmit(struct work_struct *work)
{
	struct steady_disk *disk = container_of(work, struct steady_disk, readmit);
	struct steady_stream *stream;
	bool paused = false;
	u64 position = 0, now;

	/* The mutex keeps the stream admitted. */
	steady_admission_lock();
	steady_admission_lock_disk(disk);
	now = steady_sched_lock(disk);
	stream = list_first_entry_or_null(&disk->cycle.strays, struct steady_stream, stray_node);
	if (stream) {
		steady_window_follow(stream, now);
		position = stream->position;
		paused = now - stream->track->moved_ns > PAUSE_NS;
	}
	spin_unlock_bh(&disk->lock);

	if (stream)
		steady_track_move(stream, position, paused);
	steady_admission_unlock();
}

int steady_track_seek(struct steady_stream *stream, u64 offset, struct steady_verdict *verdict)
{
	struct steady_disk *disk = stream->disk;
	struct steady_scene scene;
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

	offset = steady_sieve_position(&stream->sieve, offset);
	scene = steady_scene_for(stream);
	*verdict = steady_books_reschedule(&disk->books, &scene, &stream->member, offset);
	err = steady_refuse(verdict, verdict->refusal);
	if (err) {
		steady_roster_update(disk);
	} else {
		u64 now = steady_track_lock(stream, STEADY_STANDING_ADMITTED, offset);

		steady_window_seek(stream, offset, now);
		steady_cycle_feed(disk, now);
		spin_unlock_bh(&disk->lock);
	}
unlock:
	steady_admission_unlock();
	return err;
}

/*
 * The books have taken @schedule, from @position in @sieve on. Gives both to the stream,
 * and leaves its old schedule in @schedule.
 */
static void steady_track_replace(struct steady_stream *stream, struct steady_schedule *schedule,
			  const struct steady_sieve *sieve, u64 position)
{
	struct steady_track *track = stream->track;
	struct steady_disk *disk = stream->disk;
	bool lasts = track->standing == STEADY_STANDING_ADMITTED &&
		     schedule->mean_rate <= track->schedule.mean_rate;
	u64 now;

	/* All that is counted in the old runs changes at once, before the roster looks at any. */
	stream->member.booking.schedule = &track->schedule;
	now = steady_sched_lock(disk);
	swap(track->schedule, *schedule);
	stream->booking = stream->member.booking;
	lasts &= steady_window_sift(stream, sieve, position, now);
	steady_track_follow(stream, false, now);
	spin_unlock_bh(&disk->lock);

	/* A stream that only gives something up must not cost the disk a start. */
	now = steady_track_lock(stream, STEADY_STANDING_ADMITTED, position);
	if (!lasts)
		steady_window_top_up(stream, now);
	steady_feeder_wake(stream);
	steady_cycle_feed(disk, now);
	spin_unlock_bh(&disk->lock);
}

/*
 * Books the followers before @end for @rate, and for their sites in @target, which are
 * left with the old layouts. Returns a follower that this does not fit, or NULL.
 */
static struct steady_stream *steady_replan_followers(struct steady_stream *lead,
						     const struct steady_stream *end, u64 rate,
						     struct steady_target *target,
						     struct steady_verdict *verdict)
{
	for (struct steady_stream *leg = lead->next_leg; leg != end; leg = leg->next_leg) {
		struct steady_site *site = steady_target_site(target, leg->disk->devt);
		struct steady_layout old = leg->member.layout;
		struct steady_demand demand = leg->member.demand;

		demand.rate = rate;
		steady_amend(leg, &demand, site ? &site->layout : &old, verdict);
		steady_roster_update(leg->disk);
		if (verdict->refusal)
			return leg;
		if (site)
			site->layout = old;
	}
	return NULL;
}

/* Returns the offset in the file at which the reader is. */
static u64 steady_replan_locate(struct steady_stream *stream)
{
	u64 offset;

	steady_window_follow(stream, steady_sched_lock(stream->disk));
	offset = steady_sieve_offset(&stream->sieve, stream->position);
	spin_unlock_bh(&stream->disk->lock);
	return offset;
}

static int steady_replan_lead(struct steady_stream *stream, struct steady_schedule *schedule,
			      struct steady_target *target, struct steady_verdict *verdict)
{
	const struct steady_site *site = steady_target_site(target, stream->disk->devt);
	u64 position = steady_sieve_position(&target->sieve, steady_replan_locate(stream));
	struct steady_scene scene = steady_scene_for(stream);
	struct steady_sieve old = stream->sieve;
	struct steady_stream *leg;

	*verdict = steady_books_replan(&stream->disk->books, &scene, &stream->member, schedule,
				       position, site ? &site->layout : &stream->member.layout);
	if (verdict->refusal) {
		steady_roster_update(stream->disk);
		return steady_refuse(verdict, verdict->refusal);
	}

	steady_track_replace(stream, schedule, &target->sieve, position);
	steady_for_each_leg(leg, stream->next_leg) {
		spin_lock_bh(&leg->disk->lock);
		leg->sieve = target->sieve;
		steady_reader_sift(leg);
		spin_unlock_bh(&leg->disk->lock);
	}
	target->sieve = old;
	return 0;
}

/* After a success, @schedule and @target hold what the stream had. */
static int steady_replan_decide(struct steady_stream *stream, struct steady_schedule *schedule,
				struct steady_target *target, struct steady_verdict *verdict)
{
	bool more = schedule->mean_rate > stream->track->schedule.mean_rate;
	struct steady_verdict unused;
	struct steady_stream *refuser;

	if (steady_hindered_leg(stream, more, verdict))
		return steady_refuse(verdict, verdict->refusal);
	if (!steady_legs_cover(stream, target))
		return -EXDEV;

	refuser = steady_replan_followers(stream, NULL, schedule->peak_rate, target, verdict);
	if (!refuser && !steady_replan_lead(stream, schedule, target, verdict))
		return 0;

	steady_replan_followers(stream, refuser, stream->track->schedule.peak_rate, target, &unused);
	return steady_refuse(verdict, verdict->refusal);
}

int steady_replan(struct steady_stream *stream, struct steady_replan *call)
{
	struct steady_target target = { .shown = get_file(stream->file), .file = stream->file };
	struct steady_slots slots = { call->schedule, call->slot_ns, call->slots };
	struct steady_schedule schedule = { };
	int err;

	target.bursts = stream->demand.bursts;
	err = steady_slots_check(slots) ?:
	      steady_runs_load(&target.sieve, call->runs, call->nr_runs) ?:
	      steady_slots_load(&schedule, slots) ?:
	      steady_target_check(&target, &call->verdict) ?:
	      steady_target_study(&target, &call->verdict);
	if (!err) {
		if (target.bursts)
			steady_schedule_make_bursts(&schedule, &target.sieve);
		steady_admission_lock();
		steady_admission_lock_legs(stream);
		err = steady_replan_decide(stream, &schedule, &target, &call->verdict);
		steady_admission_unlock();
	}

	steady_slots_free(&schedule);
	steady_target_close(&target);
	return err;
}
