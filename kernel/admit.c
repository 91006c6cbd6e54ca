// SPDX-License-Identifier: GPL-2.0
/*
 * Admission: changes to a disk's books on behalf of programs and the administrator.
 * The books and their arithmetic are in model/, and roster.c acts on what they say.
 */
#include <linux/poll.h>

#include "admit.h"
#include "application.h"
#include "roster.h"
#include "scene.h"
#include "stream.h"
#include "trace.h"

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

enum steady_refusal steady_obstacle(const struct steady_disk *disk)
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

static int steady_book(struct steady_stream *stream, bool query, struct steady_verdict *verdict)
{
	struct steady_disk *disk = stream->disk;
	enum steady_refusal obstacle = steady_obstacle(disk);
	struct steady_scene scene;

	if (obstacle)
		return steady_refuse(verdict, obstacle);

	/* The cache can be turned on or off at any time. Only commits depend on it. */
	disk->books.terms.write_cache = bdev_write_cache(disk->queue->disk->part0);

	scene = steady_scene(disk);
	if (query)
		*verdict = steady_books_query(&disk->books, &scene, &stream->member);
	else
		*verdict = steady_books_admit(&disk->books, &scene, &stream->member);
	steady_memory_book(disk);
	return steady_refuse(verdict, verdict->refusal);
}

static void steady_unbook(struct steady_stream *stream)
{
	struct steady_scene scene = steady_scene(stream->disk);

	steady_books_release(&stream->disk->books, &scene, &stream->member);
}

/* Whether the application at @index needs a tap that is taken, or that one before it needs. */
static bool steady_tap_is_taken(const struct steady_application *applications, u32 index)
{
	const struct steady_stream *stream = applications[index].stream;

	if (steady_stream_reads_ahead(stream))
		return false;

	for (u32 i = 0; i < index; i++) {
		if (applications[i].stream->file == stream->file &&
		    !steady_stream_reads_ahead(applications[i].stream))
			return true;
	}
	return steady_tap_exists(stream->file);
}

int steady_admit(struct steady_application *applications, u32 count, bool query, u32 *failed)
{
	int err = 0;
	u32 i;

	mutex_lock(&steady_admission_mutex);
	for (i = 0; i < count; i++) {
		if (!query && steady_tap_is_taken(applications, i))
			err = -EALREADY;
		else
			err = steady_book(applications[i].stream, query && i + 1 == count,
					  &applications[i].call.verdict);
		if (err)
			break;
	}
	*failed = i;

	/* Streams that were split for a group that is then called off are combined again later. */
	for (i = 0; i < *failed; i++) {
		struct steady_stream *stream = applications[i].stream;

		if (!err && !query) {
			trace_steady_admission(stream->disk->devt, stream->id,
					       stream->member.demand.rate,
					       &applications[i].call.verdict);
			steady_roster_enrol(stream);
		} else if (stream->member.link) {
			steady_unbook(stream);
			steady_roster_update(stream->disk);
		}
	}
	mutex_unlock(&steady_admission_mutex);
	return err;
}

static int steady_amend(struct steady_stream *stream, const struct steady_demand *demand,
			const struct steady_layout *layout, struct steady_verdict *verdict)
{
	struct steady_scene scene = steady_scene(stream->disk);

	*verdict = steady_books_amend(&stream->disk->books, &scene, &stream->member, demand, layout);
	return steady_refuse(verdict, verdict->refusal);
}

int steady_set_rate(struct steady_stream *stream, struct steady_set_rate *call)
{
	struct steady_disk *disk = stream->disk;
	struct steady_demand demand;
	enum steady_refusal obstacle;
	bool faster;
	int err;

	mutex_lock(&steady_admission_mutex);
	demand = stream->member.demand;
	demand.rate = call->rate;
	demand.mean_rate = call->mean_rate;
	faster = !steady_demand_is_within(&demand, &stream->member.demand);

	obstacle = steady_obstacle(disk);
	if (obstacle && (faster || !stream->admitted)) {
		err = steady_refuse(&call->verdict, obstacle);
		goto unlock;
	}

	err = steady_amend(stream, &demand, &stream->member.layout, &call->verdict);
	if (!err)
		trace_steady_admission(disk->devt, stream->id, call->rate, &call->verdict);
	if (!err && faster)
		steady_roster_speed_up(stream);
	else
		steady_roster_update(disk);
unlock:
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

int steady_move(struct steady_stream *stream, const struct steady_target *target,
		struct steady_move *call)
{
	struct steady_disk *disk = stream->disk;
	struct steady_demand demand;
	int err;

	lockdep_assert_held(&stream->move_mutex);

	mutex_lock(&steady_admission_mutex);
	err = steady_check_move(stream, target, &call->verdict);
	if (err)
		goto unlock;

	/* If the new file does not fit, the stream stays booked for the old one. */
	demand = stream->member.demand;
	if (steady_amend(stream, &demand, &target->layout, &call->verdict))
		call->result |= STEADY_MOVED_SHORT;
	call->verdict = steady_cost_verdict(&disk->books.terms, &stream->member.cost);
	steady_roster_switch(stream, target);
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
	steady_unbook(stream);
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

int steady_set_terms(struct steady_disk *disk, const struct steady_terms *terms)
{
	struct steady_estimate estimate = disk->estimate;
	struct steady_scene scene = steady_scene(disk);

	if (disk->state == STEADY_DISK_DETACHED)
		return -ENODEV;
	if (!steady_books_set_terms(&disk->books, &scene, terms))
		return -EBUSY;

	if (terms->curve && terms->curve != &disk->curve) {
		disk->curve = *terms->curve;
		disk->books.terms.curve = &disk->curve;
		steady_estimate_init(&estimate, &disk->curve);
	}

	steady_roster_lock(disk);
	disk->estimate = estimate;
	spin_unlock_irq(&disk->lock);
	return 0;
}
