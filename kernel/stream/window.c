// SPDX-License-Identifier: GPL-2.0
/*
 * The window: the part of a file that a read stream's buffer may cover.
 *
 *               position            ready     fed      position + window
 *   ---[ behind |     in memory       | asked  |  room  ]---
 */
#include "core/disk.h"
#include "core/stream.h"
#include "core/stream_parts.h"
#include "stream/vbr.h"
#include "stream/window.h"

/* The first IO lasts a reader this part of a second, if that is more than a chunk. */
#define FIRST_PER_SECOND	8

u64 steady_window_appetite(const struct steady_stream *stream, u64 time_ns)
{
	if (stream->booking.booked)
		return steady_track_offset(stream, time_ns) - stream->position;
	return steady_scale(steady_charged_rate(&stream->demand), time_ns, NSEC_PER_SEC);
}

u64 steady_window_edge(const struct steady_stream *stream)
{
	return stream->demand.bursts && stream->booking.booked ? 0 : STEADY_BUFFER_EDGE;
}

u64 steady_window_bytes(const struct steady_stream *stream)
{
	const struct steady_disk *disk = stream->disk;
	u64 span_ns = steady_span_ns(&disk->terms, stream->cost.shift);

	if (!stream->booking.booked)
		return stream->cost.memory - STEADY_BUFFER_EDGE;
	return steady_window_appetite(stream, span_ns + disk->budget.read_ahead_ns +
					      stream->demand.lag_ns) + steady_window_edge(stream);
}

u64 steady_window_first_bytes(const struct steady_stream *stream)
{
	return max_t(u64, steady_window_appetite(stream, NSEC_PER_SEC / FIRST_PER_SECOND),
		     STEADY_CHUNK_BYTES);
}

u64 steady_window_ready(const struct steady_stream *stream)
{
	const struct steady_turn *turn = &stream->turn;
	u64 fed = stream->window->fed;

	return steady_excess(turn->chunk.lane ? min(turn->chunk.start, fed) : fed,
			     turn->request_bytes + steady_legs_pending(stream));
}

u64 steady_window_read_early_ns(const struct steady_disk *disk)
{
	u64 cycle_ns = disk->terms.cycle_ns, time = 0;
	const struct steady_stream *stream;

	list_for_each_entry(stream, &disk->streams, node) {
		const struct steady_booking *booking = &stream->booking;
		u64 needed;

		if (!steady_stream_is_on_schedule(stream))
			continue;

		/* Half a cycle is the reserve for a sweep that is late. */
		needed = steady_booking_offset(booking, disk->cycle.end_ns + cycle_ns / 2 +
							stream->plan.wait * cycle_ns);
		time += steady_booking_cost_ns(booking, steady_excess(steady_window_ready(stream),
								      max(needed, stream->position)));
	}
	return time;
}
