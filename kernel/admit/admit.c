// SPDX-License-Identifier: GPL-2.0
/*
 * Admission: streams come into a disk's books and leave them, and its terms change.
 * The books and their arithmetic are in model/, and activate.c acts on what they say.
 */
#include <linux/poll.h>

#include "admit/admit.h"
#include "reserve.h"
#include "core/event.h"
#include "admit/activate.h"
#include "admit/pool.h"
#include "core/stream.h"
#include "core/trace.h"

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
		[STEADY_REFUSAL_NO_STACK]	= -ENXIO,
		[STEADY_REFUSAL_STACK_WRITES]	= -EOPNOTSUPP,
		[STEADY_REFUSAL_ZONED]		= -EOPNOTSUPP,
		[STEADY_REFUSAL_BEHIND]		= -EBUSY,
		[STEADY_REFUSAL_USER_TIME]	= -EBUSY,
		[STEADY_REFUSAL_USER_MEMORY]	= -EBUSY,
		[STEADY_REFUSAL_USER_STREAMS]	= -EBUSY,
		[STEADY_REFUSAL_CHURN]		= -EBUSY,
		[STEADY_REFUSAL_CGROUP_MEMORY]	= -EBUSY,
	};

	verdict->refusal = refusal;
	return errors[refusal];
}

enum steady_refusal steady_obstacle(struct steady_disk *disk)
{
	bool behind;

	lockdep_assert_held(&steady_admission_mutex);

	if (disk->state == STEADY_DISK_DETACHED)
		return STEADY_REFUSAL_NOT_SELECTED;
	if (disk->state == STEADY_DISK_BYPASSED)
		return STEADY_REFUSAL_BYPASSED;
	if (blk_queue_is_zoned(disk->queue))
		return STEADY_REFUSAL_ZONED;
	if (!disk->terms.curve)
		return STEADY_REFUSAL_NO_CURVE;
	if (READ_ONCE(disk->queue->nr_requests) < STEADY_NR_REQUESTS_MIN)
		return STEADY_REFUSAL_SHORT_QUEUE;

	spin_lock_irq(&disk->lock);
	behind = !disk->terms.unchecked && steady_health_is_behind(disk, ktime_get_ns());
	spin_unlock_irq(&disk->lock);
	return behind ? STEADY_REFUSAL_BEHIND : STEADY_REFUSAL_NONE;
}

int steady_screen(dev_t devt, struct steady_verdict *verdict)
{
	struct steady_disk *disk = steady_disk_find(devt);
	int err;

	if (!disk)
		return steady_refuse(verdict, STEADY_REFUSAL_NOT_SELECTED);

	mutex_lock(&steady_admission_mutex);
	err = steady_refuse(verdict, steady_obstacle(disk));
	mutex_unlock(&steady_admission_mutex);
	steady_disk_put(disk);
	return err;
}

static int steady_book_leg(struct steady_stream *stream, bool query, struct steady_verdict *verdict)
{
	struct steady_disk *disk = stream->disk;
	enum steady_refusal obstacle = steady_obstacle(disk);
	struct steady_scene scene;
	bool starts_late;
	u64 now;

	spin_lock_irq(&disk->lock);
	now = ktime_get_ns();
	if (!obstacle && steady_tab_bars(stream, now))
		obstacle = STEADY_REFUSAL_CHURN;
	starts_late = !disk->terms.unchecked && steady_stream_reads_ahead(stream->lead) &&
		      !steady_cycle_can_start(disk, now);
	spin_unlock_irq(&disk->lock);
	if (obstacle)
		return steady_refuse(verdict, obstacle);

	/* The cache can be turned on or off at any time. Only commits depend on it. */
	disk->books.terms.write_cache = bdev_write_cache(disk->queue->disk->part0);

	scene = steady_scene_for(stream);
	if (query || starts_late)
		*verdict = steady_books_query(&disk->books, &scene, &stream->member);
	else
		*verdict = steady_books_admit(&disk->books, &scene, &stream->member);
	steady_memory_book(disk);

	/* The books' reason comes first, since it lasts. */
	if (starts_late && !verdict->refusal) {
		*verdict = (struct steady_verdict){ };
		return steady_refuse(verdict, STEADY_REFUSAL_BEHIND);
	}
	return steady_refuse(verdict, verdict->refusal);
}

static void steady_unbook(struct steady_stream *stream)
{
	struct steady_scene scene = steady_scene(stream->disk);

	steady_books_release(&stream->disk->books, &scene, &stream->member);
}

static void steady_call_off(struct steady_stream *lead)
{
	struct steady_stream *leg;

	steady_for_each_leg(leg, lead) {
		if (leg->member.link) {
			steady_unbook(leg);
			steady_roster_update(leg->disk);
		}
	}
}

u64 steady_follower_rate(const struct steady_stream *lead, const struct steady_demand *demand)
{
	return demand->scheduled ? lead->track.schedule.peak_rate : steady_charged_rate(demand);
}

static void steady_align_legs(struct steady_stream *lead)
{
	struct steady_demand *demand = &lead->member.demand;
	struct steady_stream *leg;

	steady_for_each_leg(leg, lead->next_leg) {
		const struct steady_terms *terms = &leg->disk->books.terms;

		leg->member.demand.rate = steady_follower_rate(lead, demand);
		demand->lag_ns = max3(demand->lag_ns, terms->cycle_ns,
				      terms->adaptive ? terms->cycle_max_ns : 0);
	}
}

static int steady_book(struct steady_application *application, bool query)
{
	struct steady_verdict *verdict = &application->call.verdict;
	struct steady_stream *lead = application->stream, *leg;
	int err = 0;

	steady_align_legs(lead);
	steady_for_each_leg(leg, lead) {
		struct steady_verdict own = { };

		err = steady_book_leg(leg, query, &own);
		if (err || leg == lead) {
			*verdict = own;
			application->disk = leg->disk->devt;
		}
		if (err)
			break;
	}
	if (!lead->next_leg || !(err || query))
		return err;

	/* The rate that would fit is known only by asking every disk. */
	steady_call_off(lead);
	steady_for_each_leg(leg, lead) {
		struct steady_verdict own = { };

		steady_book_leg(leg, true, &own);
		verdict->rate_fit = min(verdict->rate_fit, own.rate_fit);
	}
	return err;
}

/* Whether the application at @index would share an open file that it must have to itself. */
static bool steady_file_is_taken(const struct steady_application *applications, u32 index)
{
	const struct steady_stream *stream = applications[index].stream;
	bool tied = stream->origin.kind & STEADY_STREAM_TIED;
	bool taps = !steady_stream_reads_ahead(stream);

	for (u32 i = 0; i < index; i++) {
		if (applications[i].stream->file == stream->file &&
		    (tied || (taps && !steady_stream_reads_ahead(applications[i].stream))))
			return true;
	}
	if (tied)
		return steady_stream_exists(stream->file,
					    stream->tie.mapped ? stream->origin.pid : NULL);
	return taps && steady_tap_exists(stream->file);
}

static void steady_enrol(struct steady_stream *lead, const struct steady_verdict *verdict)
{
	struct steady_stream *leg;

	trace_steady_admission(lead->disk->devt, lead->id, lead->member.demand.rate, verdict);

	/* The followers must be there for the lead's first requests. */
	steady_for_each_leg(leg, lead->next_leg)
		steady_roster_enrol(leg);
	steady_roster_enrol(lead);
}

int steady_admit(struct steady_application *applications, u32 count, bool query, u32 *failed)
{
	int err = 0;
	u32 i;

	steady_admission_enter();
	for (i = 0; i < count; i++) {
		if (!query && steady_file_is_taken(applications, i))
			err = -EALREADY;
		else
			err = steady_book(&applications[i], query && i + 1 == count);
		if (err)
			break;
	}
	*failed = i;

	/* Streams that were split for a group that is then called off are combined again later. */
	for (i = 0; i < *failed; i++) {
		if (!err && !query)
			steady_enrol(applications[i].stream, &applications[i].call.verdict);
		else
			steady_call_off(applications[i].stream);
	}
	steady_admission_leave();
	return err;
}

void steady_count_refusal(dev_t devt, const struct steady_origin *origin, u64 id, u64 rate,
			  const struct steady_verdict *verdict)
{
	struct steady_disk *disk = steady_disk_find(devt);
	struct steady_event news = {
		.kind = STEADY_EVENT_REFUSAL,
		.reason = verdict->refusal,
		.id = id,
		.rate = rate,
		.rate_fit = verdict->rate_fit,
	};

	/* The mutex also keeps a move from changing @origin. */
	mutex_lock(&steady_admission_mutex);
	steady_event_post(&news, origin, devt);
	if (disk) {
		disk->refusals++;
		trace_steady_admission(devt, id, rate, verdict);
	}
	mutex_unlock(&steady_admission_mutex);
	if (disk)
		steady_disk_put(disk);
}

static void steady_dismiss(struct steady_stream *stream, enum steady_revocation why)
{
	steady_unbook(stream);
	steady_roster_strike(stream, why);
}

void steady_release(struct steady_stream *stream)
{
	struct steady_stream *leg;

	steady_admission_enter();
	steady_for_each_leg(leg, stream) {
		if (leg->admitted)
			steady_dismiss(leg, STEADY_REVOKED_NONE);
	}
	steady_admission_leave();
}

/* A stream is whole or nothing. Closing it begins with the mutex, so it does not go away under us. */
void steady_revoke(struct steady_stream *stream, enum steady_revocation why)
{
	struct steady_stream *leg;

	trace_steady_revoke(stream->disk->devt, stream->id, why);
	steady_for_each_leg(leg, stream->lead) {
		steady_dismiss(leg, why);
		steady_feeder_wake(leg);
	}
	steady_event_post_for(stream, STEADY_EVENT_REVOCATION, why, 0);
	wake_up_interruptible_poll(&stream->lead->events, EPOLLHUP);
}

void steady_revoke_stacked(dev_t device, bool growing_only)
{
	struct steady_stream *stream, *next;
	struct steady_disk *disk;

	lockdep_assert_held(&steady_admission_mutex);

	list_for_each_entry(disk, &steady_disks, node) {
		list_for_each_entry_safe(stream, next, &disk->streams, node) {
			if (disk_devt(stream->sb->s_bdev->bd_disk) == device &&
			    (!growing_only || stream->member.layout.growing))
				steady_revoke(stream, STEADY_REVOKED_RESTACKED);
		}
	}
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

	list_for_each_entry_safe(stream, next, &disk->streams, node)
		steady_revoke(stream, why);
}

int steady_set_terms(struct steady_disk *disk, const struct steady_terms *terms)
{
	bool new_curve = terms->curve && terms->curve != &disk->curve;
	struct steady_scene scene = steady_scene(disk);
	struct steady_estimate estimate;

	if (disk->state == STEADY_DISK_DETACHED)
		return -ENODEV;
	if (!steady_books_set_terms(&disk->books, &scene, terms))
		return -EBUSY;

	if (new_curve) {
		disk->profile = *terms->curve;
		disk->curve = *terms->curve;
		disk->books.terms.curve = &disk->curve;
		steady_estimate_init(&estimate, &disk->curve);

		spin_lock_irq(&disk->lock);
		disk->estimate = estimate;
		steady_health_reset(&disk->health);
		spin_unlock_irq(&disk->lock);
	}
	steady_roster_update(disk);
	return 0;
}
