// SPDX-License-Identifier: GPL-2.0
/*
 * Admission: streams come into a disk's admission state, and its parameters change.
 * The admission state and its arithmetic are in model/, and activate.c acts on the result.
 */
#include "admit/api.h"
#include "core/trace.h"
#include "model/admission.h"
#include "sched/api.h"
#include "stream/read.h"

static int steady_admit_leg(struct steady_stream *stream, bool query,
			    struct steady_verdict *verdict)
{
	struct steady_disk *disk = stream->disk;
	enum steady_refusal refusal = steady_disk_refusal(disk);
	struct steady_env env;
	bool starts_late;
	u64 now;

	now = steady_sched_lock(disk);
	if (!refusal && steady_overuse_forbids(stream, now))
		refusal = STEADY_REFUSAL_CHURN;
	starts_late = !disk->params.unchecked && steady_stream_reads_ahead(stream->primary) &&
		      !steady_cycle_can_start(disk, now);
	spin_unlock_bh(&disk->lock);
	if (refusal)
		return steady_refuse(verdict, refusal);

	/* The cache can be turned on or off at any time. Only commits depend on it. */
	disk->admission.params.write_cache = bdev_write_cache(disk->queue->disk->part0);

	env = steady_env_of_stream(stream);
	if (query || starts_late)
		*verdict = steady_model_query(&disk->admission, &env, &stream->reservation);
	else
		*verdict = steady_model_admit(&disk->admission, &env, &stream->reservation);
	steady_memory_charge(disk);

	/* The admission state's reason comes first, since it lasts. */
	if (starts_late && !verdict->refusal) {
		*verdict = (struct steady_verdict){ };
		return steady_refuse(verdict, STEADY_REFUSAL_BEHIND);
	}
	return steady_refuse(verdict, verdict->refusal);
}

static void steady_roll_back(struct steady_stream *primary)
{
	struct steady_stream *leg;

	steady_for_each_leg(leg, primary) {
		if (leg->reservation.link) {
			steady_unreserve(leg);
			steady_sync_disk(leg->disk);
		}
	}
}

u64 steady_secondary_rate(const struct steady_stream *primary, const struct steady_demand *demand)
{
	return demand->scheduled ? primary->vbr->schedule.peak_rate : steady_charged_rate(demand);
}

static void steady_align_legs(struct steady_stream *primary)
{
	struct steady_demand *demand = &primary->reservation.demand;
	struct steady_stream *leg;

	steady_for_each_leg(leg, primary->next_leg) {
		const struct steady_params *params = &leg->disk->admission.params;

		leg->reservation.demand.rate = steady_secondary_rate(primary, demand);
		demand->lag_ns = max3(demand->lag_ns, params->cycle_ns,
				      params->adaptive ? params->cycle_max_ns : 0);
	}
}

static int steady_admit_stream(struct steady_reserve_request *request, bool query)
{
	struct steady_verdict *verdict = &request->call.verdict;
	struct steady_stream *primary = request->stream, *leg;
	int err = 0;

	steady_admission_lock_legs(primary);
	steady_align_legs(primary);
	steady_for_each_leg(leg, primary) {
		struct steady_verdict own = { };

		err = steady_admit_leg(leg, query, &own);
		if (err || leg == primary) {
			*verdict = own;
			request->disk = leg->disk->devt;
		}
		if (err)
			break;
	}
	if (!primary->next_leg || !(err || query))
		return err;

	/* The rate that would fit is known only by asking every disk. */
	steady_roll_back(primary);
	steady_for_each_leg(leg, primary) {
		struct steady_verdict own = { };

		steady_admit_leg(leg, true, &own);
		verdict->rate_fit = min(verdict->rate_fit, own.rate_fit);
	}
	return err;
}

/* Whether the request at @index would share an open file that it must have to itself. */
static bool steady_file_is_taken(const struct steady_reserve_request *requests, u32 index)
{
	const struct steady_stream *stream = requests[index].stream;
	bool tied = stream->owner.kind & STEADY_STREAM_TIED;
	bool hooks = !steady_stream_reads_ahead(stream);

	for (u32 i = 0; i < index; i++) {
		if (requests[i].stream->file == stream->file &&
		    (tied || (hooks && !steady_stream_reads_ahead(requests[i].stream))))
			return true;
	}
	if (tied)
		return steady_stream_exists(stream->file,
					    stream->linger.mapped ? stream->owner.pid : NULL);
	return hooks && steady_hook_exists(stream->file);
}

static void steady_activate_legs(struct steady_stream *primary,
				 const struct steady_verdict *verdict)
{
	struct steady_stream *leg;

	trace_steady_admission(primary->disk->devt, primary->id, primary->reservation.demand.rate,
			       verdict);

	/* The secondaries must be there for the primary's first requests. */
	steady_for_each_leg(leg, primary->next_leg)
		steady_activate(leg);
	steady_activate(primary);
	steady_pressure_watch();
}

int steady_admit(struct steady_reserve_request *requests, u32 count, bool query, u32 *failed)
{
	int err = 0;
	u32 i;

	steady_admission_lock();
	for (i = 0; i < count; i++) {
		if (!query && steady_file_is_taken(requests, i))
			err = -EALREADY;
		else
			err = steady_admit_stream(&requests[i], query && i + 1 == count);
		if (err)
			break;
	}
	*failed = i;

	/* Streams that were split for a group that is then called off are combined again later. */
	for (i = 0; i < *failed; i++) {
		if (!err && !query)
			steady_activate_legs(requests[i].stream, &requests[i].call.verdict);
		else
			steady_roll_back(requests[i].stream);
	}
	steady_admission_unlock();
	return err;
}

int steady_set_params(struct steady_disk *disk, const struct steady_params *params)
{
	bool new_curve = params->curve && params->curve != &disk->curve;
	struct steady_env env = steady_env_of_disk(disk);
	struct steady_estimate estimate;

	if (disk->state == STEADY_DISK_DETACHED)
		return -ENODEV;
	if (!steady_model_set_params(&disk->admission, &env, params))
		return -EBUSY;

	if (new_curve) {
		disk->profile = *params->curve;
		disk->curve = *params->curve;
		disk->admission.params.curve = &disk->curve;
		steady_estimate_init(&estimate, &disk->curve);

		spin_lock_bh(&disk->lock);
		disk->estimate = estimate;
		steady_health_reset(&disk->health);
		spin_unlock_bh(&disk->lock);
	}
	steady_sync_disk(disk);
	return 0;
}
