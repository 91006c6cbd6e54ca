// SPDX-License-Identifier: GPL-2.0
/*
 * Admission: streams come into a disk's books, and its terms change.
 * The books and their arithmetic are in model/, and activate.c acts on what they say.
 */
#include "admit/activate.h"
#include "admit/admit.h"
#include "admit/pool.h"
#include "admit/pressure.h"
#include "admit/refusal.h"
#include "admit/revoke.h"
#include "core/disk.h"
#include "core/disk_parts.h"
#include "core/stream.h"
#include "core/trace.h"
#include "model/disk_state.h"
#include "sched/dispatch.h"
#include "sched/health.h"
#include "sched/inflight.h"
#include "sched/overuse.h"
#include "sched/pace.h"
#include "stream/vbr.h"
#include "vfs/hook.h"

static int steady_book_leg(struct steady_stream *stream, bool query, struct steady_verdict *verdict)
{
	struct steady_disk *disk = stream->disk;
	enum steady_refusal obstacle = steady_obstacle(disk);
	struct steady_scene scene;
	bool starts_late;
	u64 now;

	now = steady_sched_lock(disk);
	if (!obstacle && steady_tab_bars(stream, now))
		obstacle = STEADY_REFUSAL_CHURN;
	starts_late = !disk->terms.unchecked && steady_stream_reads_ahead(stream->lead) &&
		      !steady_cycle_can_start(disk, now);
	spin_unlock_bh(&disk->lock);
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
	return demand->scheduled ? lead->track->schedule.peak_rate : steady_charged_rate(demand);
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

	steady_admission_lock_legs(lead);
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
	steady_pressure_watch();
}

int steady_admit(struct steady_application *applications, u32 count, bool query, u32 *failed)
{
	int err = 0;
	u32 i;

	steady_admission_lock();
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
	steady_admission_unlock();
	return err;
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

		spin_lock_bh(&disk->lock);
		disk->estimate = estimate;
		steady_health_reset(&disk->health);
		spin_unlock_bh(&disk->lock);
	}
	steady_roster_update(disk);
	return 0;
}
