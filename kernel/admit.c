// SPDX-License-Identifier: GPL-2.0
/*
 * The books: which streams each disk has promised, and on what terms. The
 * arithmetic is in model/.
 */
#include <linux/poll.h>

#include "admit.h"
#include "roster.h"
#include "stream.h"
#include "trace.h"

struct steady_memory steady_memory;

int steady_refuse(struct steady_verdict *verdict, enum steady_refusal refusal)
{
	static const int errors[] = {
		[STEADY_REFUSAL_NONE]		= 0,
		[STEADY_REFUSAL_DISK_TIME]	= -EBUSY,
		[STEADY_REFUSAL_MEMORY]		= -EBUSY,
		[STEADY_REFUSAL_STREAMS]	= -EBUSY,
		[STEADY_REFUSAL_NO_CURVE]	= -ENODATA,
		[STEADY_REFUSAL_NOT_SELECTED]	= -ENODEV,
		[STEADY_REFUSAL_FILE_SYSTEM]	= -EOPNOTSUPP,
		[STEADY_REFUSAL_OPEN_MODE]	= -EOPNOTSUPP,
		[STEADY_REFUSAL_FRAGMENTS]	= -EFBIG,
		[STEADY_REFUSAL_SHORT_QUEUE]	= -ENOBUFS,
		[STEADY_REFUSAL_BYPASSED]	= -EIO,
		[STEADY_REFUSAL_LOSS_BOUND]	= -ETIME,
	};

	verdict->refusal = refusal;
	return errors[refusal];
}

static enum steady_refusal steady_obstacle(const struct steady_disk *disk)
{
	lockdep_assert_held(&steady_admission_mutex);

	if (disk->state == STEADY_DISK_DETACHED)
		return STEADY_REFUSAL_NOT_SELECTED;
	if (disk->state == STEADY_DISK_BYPASSED)
		return STEADY_REFUSAL_BYPASSED;
	if (!disk->terms.curve)
		return STEADY_REFUSAL_NO_CURVE;
	if (READ_ONCE(disk->queue->nr_requests) < STEADY_NR_REQUESTS_MIN)
		return STEADY_REFUSAL_SHORT_QUEUE;
	return STEADY_REFUSAL_NONE;
}

int steady_screen(struct steady_disk *disk, struct steady_verdict *verdict)
{
	int err;

	mutex_lock(&steady_admission_mutex);
	err = steady_refuse(verdict, steady_obstacle(disk));
	mutex_unlock(&steady_admission_mutex);
	return err;
}

static int steady_decide(struct steady_disk *disk, const struct steady_layout *layout,
			 const struct steady_demand *demand, bool find_fit,
			 struct steady_verdict *verdict)
{
	struct steady_applicant applicant = {
		.terms = &disk->terms,
		.load = &disk->load,
		.memory_free = steady_memory.limit - steady_memory.reserved,
		.layout = layout,
	};
	enum steady_refusal obstacle = steady_obstacle(disk);

	if (obstacle)
		return steady_refuse(verdict, obstacle);

	/* The cache can be turned on or off at any time. Only commits depend on it. */
	disk->terms.write_cache = bdev_write_cache(disk->queue->disk->part0);

	*verdict = steady_judge(&applicant, demand);
	if (verdict->refusal || find_fit)
		verdict->rate_fit = steady_rate_fit(&applicant, demand);
	return steady_refuse(verdict, verdict->refusal);
}

int steady_query(struct steady_disk *disk, const struct steady_layout *layout,
		 const struct steady_demand *demand, struct steady_verdict *verdict)
{
	int err;

	mutex_lock(&steady_admission_mutex);
	err = steady_decide(disk, layout, demand, true, verdict);
	mutex_unlock(&steady_admission_mutex);
	return err;
}

static void steady_book(struct steady_disk *disk, const struct steady_cost *cost)
{
	steady_load_add(&disk->load, cost);
	steady_memory.reserved += cost->memory;
}

static void steady_unbook(struct steady_disk *disk, const struct steady_cost *cost)
{
	steady_load_remove(&disk->load, cost);
	steady_memory.reserved -= cost->memory;
}

int steady_admit(struct steady_stream *stream, u64 rate, struct steady_verdict *verdict)
{
	struct steady_disk *disk = stream->disk;
	struct steady_demand demand;
	struct steady_cost cost;
	int err;

	mutex_lock(&steady_admission_mutex);
	demand = stream->demand;
	demand.rate = rate;
	if (stream->admitted)
		steady_unbook(disk, &stream->cost);

	if (!stream->demand.rate && !steady_stream_reads_ahead(stream) &&
	    steady_tap_exists(stream->file))
		err = -EALREADY;
	else
		err = steady_decide(disk, &stream->layout, &demand, false, verdict);

	if (stream->admitted && rate <= stream->demand.rate) {
		verdict->rate_fit = 0;
		err = steady_refuse(verdict, STEADY_REFUSAL_NONE);
	}

	if (!err) {
		cost = steady_stream_cost(&disk->terms, &stream->layout, &demand);
		trace_steady_admission(disk->devt, stream->id, rate, verdict);
		steady_book(disk, &cost);
		steady_roster_enrol(stream, rate, &cost);
	} else if (stream->admitted) {
		steady_book(disk, &stream->cost);
	}
	mutex_unlock(&steady_admission_mutex);
	return err;
}

static int steady_check_move(struct steady_stream *stream, const struct steady_target *target,
			     struct steady_verdict *verdict)
{
	if (!stream->admitted)
		return steady_refuse(verdict, steady_obstacle(stream->disk));
	if (target->file == stream->file ||
	    (!steady_stream_reads_ahead(stream) && steady_tap_exists(target->file)))
		return -EALREADY;
	return 0;
}

/* Books the stream for where its next file lies, if that fits. Returns the cost that it has. */
static struct steady_cost steady_rebook(struct steady_stream *stream,
					const struct steady_layout *layout, u32 *result)
{
	struct steady_disk *disk = stream->disk;
	struct steady_cost cost = steady_stream_cost(&disk->terms, layout, &stream->demand);

	steady_unbook(disk, &stream->cost);
	steady_book(disk, &cost);
	if (cost.time_ns <= stream->cost.time_ns || steady_load_fits(&disk->terms, &disk->load)) {
		stream->layout = *layout;
		return cost;
	}

	steady_unbook(disk, &cost);
	steady_book(disk, &stream->cost);
	*result |= STEADY_MOVED_SHORT;
	return stream->cost;
}

int steady_move(struct steady_stream *stream, const struct steady_target *target,
		struct steady_move *call)
{
	struct steady_disk *disk = stream->disk;
	struct steady_cost cost;
	int err;

	lockdep_assert_held(&stream->move_mutex);

	mutex_lock(&steady_admission_mutex);
	err = steady_check_move(stream, target, &call->verdict);
	if (err)
		goto unlock;

	cost = steady_rebook(stream, &target->layout, &call->result);
	call->verdict = steady_cost_verdict(&disk->terms, &cost);
	steady_roster_switch(stream, target, &cost);
unlock:
	mutex_unlock(&steady_admission_mutex);
	return err;
}

void steady_count_refusal(struct steady_disk *disk, u64 id, u64 rate,
			  const struct steady_verdict *verdict)
{
	mutex_lock(&steady_admission_mutex);
	disk->refusals++;
	trace_steady_admission(disk->devt, id, rate, verdict);
	mutex_unlock(&steady_admission_mutex);
}

static void steady_dismiss(struct steady_stream *stream, enum steady_revocation why)
{
	steady_unbook(stream->disk, &stream->cost);
	steady_roster_strike(stream, why);
}

void steady_release(struct steady_stream *stream)
{
	mutex_lock(&steady_admission_mutex);
	if (stream->admitted)
		steady_dismiss(stream, STEADY_REVOKED_NONE);
	mutex_unlock(&steady_admission_mutex);
}

void steady_revoke_all(struct steady_disk *disk, enum steady_disk_state state)
{
	enum steady_revocation why = state == STEADY_DISK_BYPASSED ? STEADY_REVOKED_BYPASSED :
								     STEADY_REVOKED_DETACHED;
	struct steady_stream *stream, *next;

	lockdep_assert_held(&steady_admission_mutex);

	spin_lock_irq(&disk->lock);
	disk->state = max(disk->state, state);
	steady_disk_run(disk);
	spin_unlock_irq(&disk->lock);

	/* Closing a stream begins with the mutex, so none goes away under us. */
	list_for_each_entry_safe(stream, next, &disk->streams, node) {
		steady_dismiss(stream, why);
		steady_feeder_wake(stream);
		trace_steady_revoke(disk->devt, stream->id, why);
		wake_up_interruptible_poll(&stream->events, EPOLLHUP);
	}
}

static bool steady_terms_hold(struct steady_disk *disk, const struct steady_terms *terms)
{
	struct steady_load load = { };
	struct steady_stream *stream;
	u64 filled_ns;

	if (!steady_disk_has_streams(disk))
		return true;

	list_for_each_entry(stream, &disk->streams, node) {
		struct steady_cost cost = steady_stream_cost(terms, &stream->layout,
							     &stream->demand);

		/* Its program has been told the period. */
		if (stream->demand.direct && terms->cycle_ns != disk->terms.cycle_ns)
			return false;
		if (!steady_loss_is_reachable(terms, &stream->demand))
			return false;
		steady_load_add(&load, &cost);
	}

	spin_lock_irq(&disk->lock);
	filled_ns = disk->cycle.fill_ns;
	spin_unlock_irq(&disk->lock);

	/* The first sweep for a longer cycle must end before the present buffers do. */
	return steady_load_fits(terms, &load) &&
	       steady_load_budget(terms, &load).reserved_ns <= filled_ns &&
	       steady_memory.reserved - disk->load.memory + load.memory <= steady_memory.limit;
}

int steady_set_terms(struct steady_disk *disk, const struct steady_terms *terms)
{
	struct steady_estimate estimate = disk->estimate;
	struct steady_terms own = *terms;
	struct steady_stream *stream;

	lockdep_assert_held(&steady_admission_mutex);

	if (disk->state == STEADY_DISK_DETACHED)
		return -ENODEV;
	if (!steady_terms_hold(disk, terms))
		return -EBUSY;

	if (terms->curve && terms->curve != &disk->curve) {
		disk->curve = *terms->curve;
		own.curve = &disk->curve;
		steady_estimate_init(&estimate, own.curve);
	}

	list_for_each_entry(stream, &disk->streams, node) {
		struct steady_cost cost = steady_stream_cost(&own, &stream->layout,
							     &stream->demand);

		steady_unbook(disk, &stream->cost);
		steady_book(disk, &cost);
		spin_lock_irq(&disk->lock);
		stream->cost = cost;
		if (steady_stream_reads_ahead(stream))
			steady_window_resize(stream, ktime_get_ns());
		spin_unlock_irq(&disk->lock);
	}

	spin_lock_irq(&disk->lock);
	disk->terms = own;
	disk->estimate = estimate;
	disk->budget = steady_load_budget(&own, &disk->load);
	steady_cycle_adjust(disk, ktime_get_ns());
	spin_unlock_irq(&disk->lock);
	return 0;
}
