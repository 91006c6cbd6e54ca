// SPDX-License-Identifier: GPL-2.0
/*
 * Another schedule, and other runs, for a stream that is playing.
 *
 * Closing it and reserving again would let another program take its room in between.
 * Here the old plan is given back and the new one judged under one hold of the mutex,
 * and what the buffer has of the new runs stays.
 */
#include <linux/file.h>

#include "admit/admit.h"
#include "admit/modify.h"
#include "admit/replan.h"
#include "admit/activate.h"
#include "stream/runs.h"
#include "admit/pool.h"
#include "stream/slots.h"
#include "core/stream.h"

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

	spin_lock_irq(&stream->disk->lock);
	steady_window_follow(stream, ktime_get_ns());
	offset = steady_sieve_offset(&stream->sieve, stream->position);
	spin_unlock_irq(&stream->disk->lock);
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
		spin_lock_irq(&leg->disk->lock);
		leg->sieve = target->sieve;
		steady_reader_sift(leg);
		spin_unlock_irq(&leg->disk->lock);
	}
	target->sieve = old;
	return 0;
}

/* After a success, @schedule and @target hold what the stream had. */
static int steady_replan_decide(struct steady_stream *stream, struct steady_schedule *schedule,
				struct steady_target *target, struct steady_verdict *verdict)
{
	bool more = schedule->mean_rate > stream->track.schedule.mean_rate;
	struct steady_verdict unused;
	struct steady_stream *refuser;

	if (steady_hindered_leg(stream, more, verdict))
		return steady_refuse(verdict, verdict->refusal);
	if (!steady_legs_cover(stream, target))
		return -EXDEV;

	refuser = steady_replan_followers(stream, NULL, schedule->peak_rate, target, verdict);
	if (!refuser && !steady_replan_lead(stream, schedule, target, verdict))
		return 0;

	steady_replan_followers(stream, refuser, stream->track.schedule.peak_rate, target, &unused);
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
		steady_admission_enter();
		err = steady_replan_decide(stream, &schedule, &target, &call->verdict);
		steady_admission_leave();
	}

	steady_slots_free(&schedule);
	steady_target_close(&target);
	return err;
}
