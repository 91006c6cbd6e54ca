// SPDX-License-Identifier: GPL-2.0
/*
 * Changes to a stream that has been admitted: another rate, or another file.
 */
#include "admit/api.h"
#include "core/trace.h"
#include "model/judge.h"

int steady_modify(struct steady_stream *stream, const struct steady_demand *demand,
		  const struct steady_layout *layout, struct steady_verdict *verdict)
{
	struct steady_env env = steady_env_of_stream(stream);

	*verdict = steady_model_modify(&stream->disk->admission, &env, &stream->reservation, demand,
				       layout);
	return steady_refuse(verdict, verdict->refusal);
}

struct steady_stream *steady_refusing_leg(struct steady_stream *primary, bool faster,
					  struct steady_verdict *verdict)
{
	struct steady_stream *leg;

	steady_for_each_leg(leg, primary) {
		if (!leg->admitted)
			verdict->refusal = steady_revoked_refusal(leg);
		else if (faster)
			verdict->refusal = steady_disk_refusal(leg->disk);
		if (verdict->refusal)
			break;
	}
	return leg;
}

/*
 * Gives the secondaries of @primary the rate that goes with @demand. Returns one that it does not
 * fit.
 */
static struct steady_stream *steady_modify_secondaries(struct steady_stream *primary,
						       const struct steady_demand *demand,
						       struct steady_verdict *verdict)
{
	struct steady_stream *leg;

	steady_for_each_leg(leg, primary->next_leg) {
		struct steady_demand own = leg->reservation.demand;

		own.rate = steady_secondary_rate(primary, demand);
		steady_modify(leg, &own, &leg->reservation.layout, verdict);
		steady_sync_disk(leg->disk);
		if (verdict->refusal)
			break;
	}
	return leg;
}

int steady_change_rate(struct steady_stream *stream, const struct steady_demand *wanted,
		       struct steady_verdict *verdict, dev_t *refusing_disk)
{
	struct steady_verdict unused;
	struct steady_stream *refuser;
	struct steady_demand demand;
	bool faster;

	steady_admission_lock();
	steady_admission_lock_legs(stream);
	demand = stream->reservation.demand;
	demand.rate = wanted->rate;
	demand.mean_rate = wanted->mean_rate;
	demand.lead_ns = wanted->lead_ns;
	faster = !steady_demand_is_within(&demand, &stream->reservation.demand);

	refuser = steady_refusing_leg(stream, faster, verdict);
	if (refuser)
		goto unlock;

	refuser = steady_modify_secondaries(stream, &demand, verdict);
	if (!refuser && steady_modify(stream, &demand, &stream->reservation.layout, verdict))
		refuser = stream;

	if (refuser)
		steady_modify_secondaries(stream, &stream->reservation.demand, &unused);
	else
		trace_steady_admission(stream->disk->devt, stream->id, demand.rate, verdict);
	if (!refuser && faster)
		steady_speed_up(stream);
	else
		steady_sync_disk(stream->disk);
unlock:
	steady_admission_unlock();
	if (refuser)
		*refusing_disk = refuser->disk->devt;
	return steady_refuse(verdict, verdict->refusal);
}

int steady_set_rate(struct steady_stream *stream, struct steady_set_rate *call)
{
	struct steady_demand wanted = {
		.rate = call->rate,
		.mean_rate = call->mean_rate,
		.lead_ns = READ_ONCE(stream->demand.lead_ns),
	};
	dev_t disk = 0;
	int err = steady_change_rate(stream, &wanted, &call->verdict, &disk);

	if (err)
		steady_count_refusal(disk, &stream->owner, stream->id, call->rate, &call->verdict);
	return err;
}

static int steady_check_move(struct steady_stream *stream, const struct steady_stream_file *target,
			     struct steady_verdict *verdict)
{
	if (steady_refusing_leg(stream, false, verdict))
		return steady_refuse(verdict, verdict->refusal);
	if (!steady_legs_cover(stream, target))
		return -EXDEV;

	if (target->file == stream->file ||
	    (stream->linger.is_tied && steady_stream_exists(target->file, NULL)) ||
	    (!steady_stream_reads_ahead(stream) && steady_hook_exists(target->file)))
		return -EALREADY;
	return 0;
}

/* If the new file does not fit, or is not on this disk, the leg stays reserved for the old one. */
static void steady_move_leg(struct steady_stream *leg, const struct steady_stream_file *target,
			    struct steady_move *call)
{
	const struct steady_file_part *part = steady_stream_file_part(target, leg->disk->devt);
	struct steady_demand demand = leg->reservation.demand;

	if (part && steady_modify(leg, &demand, &part->layout, &call->verdict))
		call->result |= STEADY_MOVED_SHORT;
	call->verdict = steady_cost_verdict(&leg->disk->admission.params, &leg->reservation.cost);
	steady_switch_file(leg, target);
}

int steady_move(struct steady_stream *stream, const struct steady_stream_file *target,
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
