// SPDX-License-Identifier: GPL-2.0
/*
 * Keeping a schedule where its reader is.
 *
 * The books have summed the schedules by the clock, so they hold only while each
 * reader keeps time. One that has strayed is put on a list, from which each tick
 * takes one: moving a schedule is a pass over all its seconds.
 *
 *                  stands still              goes on, and does not fit
 *       ADMITTED ---------------> PAUSED -----------------------------> REFUSED
 *          ^                         | goes on, and fits                   | fits
 *          +-------------------------+-------------------------------------+
 *
 * One that drifts or jumps goes from ADMITTED to ADMITTED or REFUSED.
 */
#include <linux/poll.h>

#include "admit/admit.h"
#include "admit/modify.h"
#include "admit/activate.h"
#include "admit/pool.h"
#include "core/stream.h"
#include "core/trace.h"

/* A reader that is late and has not moved for this long has paused. */
#define PAUSE_NS	(STEADY_SCHEDULE_DRIFT_NS / 2)

bool steady_track_leads(const struct steady_stream *stream)
{
	return stream->track.booking.booked && list_empty(&stream->track.node);
}

/* While a schedule has no bytes, a reader that stands still is on time. */
static u64 steady_track_time_ns(const struct steady_track *track, u64 position, u64 now)
{
	u64 held_ns = track->schedule.bursts ? STEADY_BURST_HELD_NS : 0;

	return clamp_t(s64, now - track->booking.origin_ns,
		       steady_schedule_time_ns(&track->schedule, position),
		       steady_schedule_time_ns(&track->schedule, position + 1) + held_ns);
}

u64 steady_track_offset(const struct steady_stream *stream, u64 time_ns)
{
	const struct steady_track *track = &stream->track;
	u64 until_ns = track->reader_ns + time_ns, offset;

	/* From far beyond its end, a schedule no longer tells the time. */
	if (track->reader_ns > (u64)track->schedule.seconds * NSEC_PER_SEC)
		return stream->position +
		       steady_scale(track->schedule.mean_rate, time_ns, NSEC_PER_SEC);
	if (!stream->demand.bursts)
		return max(steady_schedule_offset(&track->schedule, until_ns), stream->position);

	/* A burst is wanted whole as soon as any of it is. */
	until_ns = DIV_ROUND_UP_ULL(until_ns, NSEC_PER_SEC) * NSEC_PER_SEC;
	offset = steady_schedule_offset(&track->schedule, until_ns);
	return max(round_up(offset, PAGE_SIZE), stream->position);
}

u64 steady_track_lasts_ns(const struct steady_stream *stream, u64 position, u64 time_ns, u64 end)
{
	const struct steady_track *track = &stream->track;

	if (position >= track->schedule.offsets[track->schedule.seconds])
		return steady_scale(steady_excess(end, position), NSEC_PER_SEC,
				    track->schedule.mean_rate);
	return steady_excess(steady_schedule_time_ns(&track->schedule, end + 1),
			     steady_track_time_ns(track, position, time_ns));
}

u64 steady_track_read_early_ns(const struct steady_disk *disk)
{
	u64 cycle_ns = disk->terms.cycle_ns, time = 0;
	const struct steady_stream *stream;

	list_for_each_entry(stream, &disk->streams, node) {
		const struct steady_booking *booking = &stream->track.booking;
		u64 needed;

		if (!steady_track_leads(stream))
			continue;

		/* Half a cycle is the reserve for a sweep that is late. */
		needed = steady_booking_offset(booking, disk->cycle.end_ns + cycle_ns / 2 +
							stream->plan.wait * cycle_ns);
		time += steady_booking_cost_ns(booking, steady_excess(steady_window_ready(stream),
								      max(needed, stream->position)));
	}
	return time;
}

static void steady_track_stray(struct steady_stream *stream)
{
	list_move(&stream->track.node, &stream->disk->cycle.strays);
}

void steady_track_follow(struct steady_stream *stream, bool jumped, u64 now)
{
	struct steady_track *track = &stream->track;
	bool moved = stream->position != track->seen;

	if (moved)
		track->moved_ns = now;
	track->seen = stream->position;
	track->reader_ns = steady_track_time_ns(track, stream->position, now);

	if (jumped || (moved && track->standing == STEADY_STANDING_PAUSED))
		steady_track_stray(stream);
}

void steady_track_renew(struct steady_stream *stream, u64 now)
{
	struct steady_track *track = &stream->track;
	s64 drift = now - track->booking.origin_ns - track->reader_ns;

	if (!list_empty(&track->node))
		return;

	switch (track->standing) {
	case STEADY_STANDING_ADMITTED:
		if (abs(drift) > STEADY_SCHEDULE_DRIFT_NS)
			steady_track_stray(stream);
		break;
	case STEADY_STANDING_PAUSED:
		steady_reader_watch(stream, now + 2 * stream->disk->terms.cycle_ns);
		break;
	case STEADY_STANDING_REFUSED:
		list_add_tail(&track->node, &stream->disk->cycle.strays);
		break;
	}
}

/* Takes the disk's lock, and gives the stream the booking that it now has in the books. */
static u64 steady_track_lock(struct steady_stream *stream, enum steady_standing standing, u64 offset)
	__acquires(&stream->disk->lock)
{
	struct steady_track *track = &stream->track;
	u64 now = steady_roster_lock(stream->disk);

	/* Being refused once more is no news. */
	if (standing == STEADY_STANDING_ADMITTED ||
	    (standing == STEADY_STANDING_REFUSED && track->standing != standing)) {
		track->readmissions++;
		wake_up_interruptible_poll(&stream->events, EPOLLIN | EPOLLPRI);
	}
	if (standing == STEADY_STANDING_ADMITTED || standing != track->standing)
		trace_steady_standing(stream->disk->devt, stream->id, offset, standing);

	track->booking = stream->member.booking;
	track->standing = standing;
	list_del_init(&track->node);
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
	spin_unlock_irq(&disk->lock);
}

void steady_track_readmit(struct steady_disk *disk)
{
	struct steady_stream *stream;
	bool paused = false;
	u64 position = 0;

	/* The mutex keeps the stream admitted. */
	mutex_lock(&steady_admission_mutex);
	spin_lock_irq(&disk->lock);
	stream = list_first_entry_or_null(&disk->cycle.strays, struct steady_stream, track.node);
	if (stream) {
		u64 now = ktime_get_ns();

		steady_window_follow(stream, now);
		position = stream->position;
		paused = now - stream->track.moved_ns > PAUSE_NS;
	}
	spin_unlock_irq(&disk->lock);

	if (stream)
		steady_track_move(stream, position, paused);
	mutex_unlock(&steady_admission_mutex);
}

int steady_track_seek(struct steady_stream *stream, u64 offset, struct steady_verdict *verdict)
{
	struct steady_disk *disk = stream->disk;
	struct steady_scene scene;
	int err;

	steady_admission_enter();
	if (!stream->admitted) {
		err = steady_refuse(verdict, steady_revoked_refusal(stream));
		goto unlock;
	}

	/* Reads from before the call must not be taken for a jump back. */
	spin_lock_irq(&disk->lock);
	steady_window_follow(stream, ktime_get_ns());
	spin_unlock_irq(&disk->lock);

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
		spin_unlock_irq(&disk->lock);
	}
unlock:
	steady_admission_leave();
	return err;
}

void steady_track_replace(struct steady_stream *stream, struct steady_schedule *schedule,
			  const struct steady_sieve *sieve, u64 position)
{
	struct steady_track *track = &stream->track;
	struct steady_disk *disk = stream->disk;
	bool lasts = track->standing == STEADY_STANDING_ADMITTED &&
		     schedule->mean_rate <= track->schedule.mean_rate;
	u64 now;

	/* All that is counted in the old runs changes at once, before the roster looks at any. */
	stream->member.booking.schedule = &track->schedule;
	spin_lock_irq(&disk->lock);
	now = ktime_get_ns();
	swap(track->schedule, *schedule);
	track->booking = stream->member.booking;
	lasts &= steady_window_sift(stream, sieve, position, now);
	steady_track_follow(stream, false, now);
	spin_unlock_irq(&disk->lock);

	/* A stream that only gives something up must not cost the disk a start. */
	now = steady_track_lock(stream, STEADY_STANDING_ADMITTED, position);
	if (!lasts)
		steady_window_top_up(stream, now);
	steady_feeder_wake(stream);
	steady_cycle_feed(disk, now);
	spin_unlock_irq(&disk->lock);
}
