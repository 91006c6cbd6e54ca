// SPDX-License-Identifier: GPL-2.0
/*
 * A read stream's deadlines.
 *
 * Its deadline is the moment at which a reader that keeps to its rate
 * would come to the end of what is in memory. A reader that goes faster gets
 * there sooner by its own doing, so no deadline is before the end of the cycle.
 * The rate is that of its schedule, or its mean if that is all that it has reserved.
 * Such a stream also misses if it really runs dry while it waits for slack. So does
 * any stream that runs dry between two turns, without having hurried.
 */
#include "sched/api.h"
#include "stream/read.h"

/* First bytes that take longer than this are a miss. */
#define START_NS	(500 * NSEC_PER_MSEC)

/* A buffer that lasts this long, or reaches the end of the file, is as good as endless. */
#define HORIZON_S	64

u64 steady_deadline_empty_ns(const struct steady_stream *stream)
{
	const struct steady_read_deadline *deadline = &stream->window->deadline;
	u64 rate = steady_charged_rate(&stream->demand);
	u64 ready = steady_window_ready(stream);
	u64 lead = min(steady_excess(ready, deadline->position), HORIZON_S * rate);
	u64 lasts_ns;

	if (ready >= stream->reader->size)
		lasts_ns = (u64)HORIZON_S * NSEC_PER_SEC;
	else if (stream->table_entry.in_table)
		lasts_ns =
			steady_vbr_lasts_ns(stream, deadline->position, deadline->since_ns, ready);
	else
		lasts_ns = steady_scale(lead, NSEC_PER_SEC, rate);
	return deadline->since_ns + lasts_ns;
}

u64 steady_deadline_dry_ns(const struct steady_stream *stream)
{
	return max(steady_deadline_empty_ns(stream), stream->deadline.earliest_ns);
}

static bool steady_deadline_is_dry(const struct steady_stream *stream)
{
	u64 ready = steady_window_ready(stream);

	return ready < stream->reader->size &&
	       ready < stream->position + steady_window_edge(stream);
}

static void steady_deadline_set(struct steady_stream *stream, u64 earliest_ns, u64 now)
{
	stream->window->deadline.since_ns = now;
	stream->window->deadline.position = stream->position;
	steady_deadline_excuse(stream, earliest_ns);
}

void steady_deadline_restart(struct steady_stream *stream, bool at_once, u64 now)
{
	const struct steady_disk *disk = stream->disk;

	steady_stall_end(stream, now);
	stream->window->deadline.dry = true;
	WRITE_ONCE(stream->window->deadline.secondaries_ns,
		   disk->cycle.end_ns + disk->params.cycle_ns);
	steady_deadline_set(
		stream, at_once ? now + START_NS : disk->cycle.end_ns + disk->params.cycle_ns, now);
}

void steady_deadline_renew_reader(struct steady_stream *stream, u64 now)
{
	const struct steady_turn *turn = &stream->turn;
	bool owed = turn->lane == STEADY_LANE_SWEEP || turn->slack_bytes || turn->starting;
	struct steady_read_deadline *deadline = &stream->window->deadline;
	bool dry = steady_deadline_is_dry(stream);
	bool behind = stream->disk->health.catching_up;
	u64 earliest = stream->deadline.earliest_ns;

	if (steady_stream_is_statistical(stream) && !stream->turn.starting) {
		/* It may wait for slack all the time, and be none the worse. */
		if (owed && dry)
			steady_miss(stream, STEADY_MISS_PEAK, 0);
		owed = false;
	} else if (dry && steady_legs_pending(stream) && now > stream->deadline.earliest_ns &&
		   !stream->turn.starting) {
		/* Its turn is over, and the reader waits for another disk. */
		steady_stall_note(stream, STEADY_MISS_UNKNOWN,
				  min(steady_deadline_empty_ns(stream), now), now);
	} else if (!stream->reservation.picked && !owed && dry && !deadline->dry &&
		   now > deadline->promised_ns) {
		steady_stall_note(stream, STEADY_MISS_UNKNOWN, deadline->promised_ns, now);
	}

	deadline->dry = dry;
	deadline->has_stalled = behind && (deadline->has_stalled || dry || stream->deadline.missed);

	/*
	 * A reader is not to blame for a buffer that the disk has let run low, until
	 * it has stalled: then it may hurry to make the time up.
	 */
	if (!behind || deadline->has_stalled || steady_stream_is_statistical(stream))
		earliest = max(earliest, stream->disk->cycle.end_ns);

	/* A new cycle must not excuse data that is about to be late. */
	if (!owed || stream->deadline.missed)
		steady_deadline_set(stream, earliest, now);
	if (stream->next_leg && !stream->turn.starting)
		WRITE_ONCE(deadline->secondaries_ns, steady_deadline_dry_ns(stream));
}

void steady_deadline_met(struct steady_stream *stream)
{
	steady_deadline_excuse(stream,
			       max(stream->deadline.earliest_ns, stream->disk->cycle.end_ns));
	stream->window->deadline.promised_ns = steady_deadline_dry_ns(stream);
}

u64 steady_deadline_turn_ns(const struct steady_stream *stream)
{
	return max(steady_excess(steady_deadline_dry_ns(stream), stream->demand.lag_ns),
		   stream->disk->cycle.end_ns);
}

u64 steady_deadline_progress(const struct steady_stream *stream)
{
	u64 ready = steady_window_ready(stream);

	/* The file may have been cut short. */
	return ready < stream->reader->size ? ready : U64_MAX;
}

void steady_deadline_fell_short(struct steady_stream *stream, u64 now)
{
	u64 next_turn = now + stream->disk->cycle.length_ns;
	u64 due = steady_deadline_dry_ns(stream);

	if (due < next_turn)
		steady_miss(stream, STEADY_MISS_MEMORY, next_turn - due);
}
