// SPDX-License-Identifier: GPL-2.0
/*
 * Changes to a stream that has been admitted: another rate, or another file.
 */
#include "admit/activate.h"
#include "admit/admit.h"
#include "admit/modify.h"
#include "admit/placement.h"
#include "admit/pool.h"
#include "admit/refusal.h"
#include "core/disk.h"
#include "core/stream.h"
#include "core/trace.h"
#include "model/judge.h"
#include "vfs/hook.h"
#include "vfs/stream_file.h"

int steady_amend(struct steady_stream *stream, const struct steady_demand *demand,
		 const struct steady_layout *layout, struct steady_verdict *verdict)
{
	struct steady_scene scene = steady_scene_for(stream);

	*verdict = steady_books_amend(&stream->disk->books, &scene, &stream->member, demand, layout);
	return steady_refuse(verdict, verdict->refusal);
}

struct steady_stream *steady_hindered_leg(struct steady_stream *lead, bool faster,
					  struct steady_verdict *verdict)
{
	struct steady_stream *leg;

	steady_for_each_leg(leg, lead) {
		if (!leg->admitted)
			verdict->refusal = steady_revoked_refusal(leg);
		else if (faster)
			verdict->refusal = steady_obstacle(leg->disk);
		if (verdict->refusal)
			break;
	}
	return leg;
}

/* Gives the followers of @lead the rate that goes with @demand. Returns one that it does not fit. */
static struct steady_stream *steady_amend_followers(struct steady_stream *lead,
						    const struct steady_demand *demand,
						    struct steady_verdict *verdict)
{
	struct steady_stream *leg;

	steady_for_each_leg(leg, lead->next_leg) {
		struct steady_demand own = leg->member.demand;

		own.rate = steady_follower_rate(lead, demand);
		steady_amend(leg, &own, &leg->member.layout, verdict);
		steady_roster_update(leg->disk);
		if (verdict->refusal)
			break;
	}
	return leg;
}

int steady_set_rate(struct steady_stream *stream, struct steady_set_rate *call)
{
	struct steady_verdict *verdict = &call->verdict, unused;
	struct steady_stream *refuser;
	struct steady_demand demand;
	bool faster;

	steady_admission_lock();
	steady_admission_lock_legs(stream);
	demand = stream->member.demand;
	demand.rate = call->rate;
	demand.mean_rate = call->mean_rate;
	faster = !steady_demand_is_within(&demand, &stream->member.demand);

	refuser = steady_hindered_leg(stream, faster, verdict);
	if (refuser)
		goto unlock;

	refuser = steady_amend_followers(stream, &demand, verdict);
	if (!refuser && steady_amend(stream, &demand, &stream->member.layout, verdict))
		refuser = stream;

	if (refuser)
		steady_amend_followers(stream, &stream->member.demand, &unused);
	else
		trace_steady_admission(stream->disk->devt, stream->id, call->rate, verdict);
	if (!refuser && faster)
		steady_roster_speed_up(stream);
	else
		steady_roster_update(stream->disk);
unlock:
	steady_admission_unlock();
	if (refuser)
		steady_count_refusal(refuser->disk->devt, &stream->origin, stream->id, call->rate,
				     verdict);
	return steady_refuse(verdict, verdict->refusal);
}

static int steady_check_move(struct steady_stream *stream, const struct steady_target *target,
			     struct steady_verdict *verdict)
{
	if (steady_hindered_leg(stream, false, verdict))
		return steady_refuse(verdict, verdict->refusal);
	if (!steady_legs_cover(stream, target))
		return -EXDEV;

	if (target->file == stream->file ||
	    (stream->tie.holds && steady_stream_exists(target->file, NULL)) ||
	    (!steady_stream_reads_ahead(stream) && steady_tap_exists(target->file)))
		return -EALREADY;
	return 0;
}

/* If the new file does not fit, or is not on this disk, the leg stays booked for the old one. */
static void steady_move_leg(struct steady_stream *leg, const struct steady_target *target,
			    struct steady_move *call)
{
	const struct steady_site *site = steady_target_site(target, leg->disk->devt);
	struct steady_demand demand = leg->member.demand;

	if (site && steady_amend(leg, &demand, &site->layout, &call->verdict))
		call->result |= STEADY_MOVED_SHORT;
	call->verdict = steady_cost_verdict(&leg->disk->books.terms, &leg->member.cost);
	steady_roster_switch(leg, target);
}

int steady_move(struct steady_stream *stream, const struct steady_target *target,
		struct steady_move *call)
{
	struct steady_stream *leg;
	int err;

	lockdep_assert_held(&stream->move_mutex);

	steady_admission_lock();
	steady_admission_lock_legs(stream);
	err = steady_check_move(stream, target, &call->verdict);
	if (!err) {
		steady_for_each_leg(leg, stream->next_leg)
			steady_move_leg(leg, target, call);
		steady_move_leg(stream, target, call);
	}
	steady_admission_unlock();
	return err;
}
