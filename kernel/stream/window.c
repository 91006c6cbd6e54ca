// SPDX-License-Identifier: GPL-2.0
/*
 * The window: the part of a file that a read stream's buffer may cover.
 *
 *               position            ready    ra_end    position + window
 *   ---[ behind |     in memory       | asked  |  room  ]---
 */
#include "stream/read.h"

/* The first IO lasts a reader this part of a second, if that is more than a chunk. */
#define FIRST_PER_SECOND	8

u64 steady_window_bytes_needed(const struct steady_stream *stream, u64 time_ns)
{
	if (stream->table_entry.in_table)
		return steady_vbr_offset(stream, time_ns) - stream->position;
	return steady_scale(steady_charged_rate(&stream->demand), time_ns, NSEC_PER_SEC);
}

u64 steady_window_edge(const struct steady_stream *stream)
{
	return stream->demand.bursts && stream->table_entry.in_table ? 0 : STEADY_BUFFER_EDGE;
}

u64 steady_window_bytes(const struct steady_stream *stream)
{
	const struct steady_disk *disk = stream->disk;
	u64 span_ns = steady_span_ns(&disk->params, stream->cost.shift);

	if (!stream->table_entry.in_table)
		return stream->cost.memory - STEADY_BUFFER_EDGE;
	return steady_window_bytes_needed(stream, span_ns + disk->budget.read_ahead_ns +
							  steady_early_ns(&stream->demand)) +
	       steady_window_edge(stream);
}

u64 steady_window_first_bytes(const struct steady_stream *stream)
{
	return max_t(u64, steady_window_bytes_needed(stream, NSEC_PER_SEC / FIRST_PER_SECOND),
		     STEADY_CHUNK_BYTES);
}

u64 steady_window_pending(const struct steady_stream *stream)
{
	return stream->turn.request_bytes + steady_legs_pending(stream);
}

u64 steady_window_ready(const struct steady_stream *stream)
{
	const struct steady_chunk *chunk = &stream->turn.chunk;
	u64 pending = steady_window_pending(stream);
	u64 ra_end = stream->window->ra_end;

	if (!chunk->lane)
		return steady_excess(ra_end, pending);

	/* The chunk that is being sent is left out whole, so its requests must not count too. */
	return steady_excess(min(chunk->start, ra_end), min(pending, chunk->earlier_bytes));
}

u64 steady_window_read_early_ns(const struct steady_disk *disk)
{
	u64 cycle_ns = disk->params.cycle_ns, time = 0;
	const struct steady_stream *stream;

	list_for_each_entry(stream, &disk->streams, node) {
		const struct steady_table_entry *table_entry = &stream->table_entry;
		u64 needed;

		if (!steady_stream_is_on_schedule(stream))
			continue;

		/* Half a cycle is the reserve for a sweep that is late. */
		needed = steady_table_entry_offset(table_entry,
						   disk->cycle.end_ns + cycle_ns / 2 +
							   stream->plan.wait * cycle_ns);
		time += steady_table_entry_cost_ns(table_entry,
						   steady_excess(steady_window_ready(stream),
								 max(needed, stream->position)));
	}
	return time;
}
