// SPDX-License-Identifier: GPL-2.0
/*
 * Following the reader.
 *
 * A viewing tells its stream where it is. Any other program makes calls of which we
 * are not told, and two things give it away. The open file's read-ahead state has the end of the last read(),
 * pread() or sendfile(). And a read that misses the page cache comes down to the
 * elevator, where its folios name the file and the offset. A reader that makes no
 * calls may be using a mapping; see folio.c.
 *
 * A request does not say which open file it came from, so it is never taken for
 * the reader's position. It is only served early, in case it is the reader's:
 *
 *   inside a stream's buffer   the stream needs those folios, whoever locked them
 *   right behind the buffer    the reader is over its rate: best effort
 *   after the last such read   somebody copies the file: best effort
 *   anywhere else              perhaps a jump: served at once, a few times a cycle,
 *                              and the file's streams are watched for a while
 */
#include <linux/cred.h>
#include <linux/sizes.h>

#include "sched/api.h"
#include "stream/api.h"
#include "stream/read.h"

#define SEEKS_PER_CYCLE	4
#define WATCH_NS		NSEC_PER_SEC

/* After this long without a call, a mapping of the file is taken to be the reader's. */
#define SILENCE_NS		(2 * NSEC_PER_SEC)

/* Demuxers hop between interleaved tracks. A step back within this is no jump. */
#define HOP_BYTES		SZ_1M

static void steady_reader_measure(struct steady_stream *stream)
{
	stream->reader->size = stream->reader->series_end ?:
		steady_range_map_position(&stream->ranges, steady_file_size(stream->file));
}

void steady_reader_set_ranges(struct steady_stream *stream)
{
	struct steady_reader *reader = stream->reader;

	steady_reader_measure(stream);
	reader->furthest = stream->position;
	reader->foreign_end = U64_MAX;
	reader->contended = true;
	reader->overrun_end = 0;
	reader->seek_end = 0;
}

void steady_reader_reset(struct steady_stream *stream)
{
	struct steady_reader *reader = stream->reader;

	steady_reader_set_ranges(stream);
	reader->seen = steady_file_read_mark(stream->file);
	reader->viewed = stream->position;
	reader->called_ns = 0;
	reader->fault_end = 0;
	steady_reader_renew(reader);
}

void steady_reader_prepare(struct steady_stream *stream)
{
	steady_lockless_begin(stream->file, false);
	steady_read_setup_apply(&stream->reader->setup, stream->file);
	steady_read_setup_touch(&stream->reader->setup);
}

void steady_reader_restore(struct steady_stream *stream)
{
	struct steady_stream *heir;

	/* Another stream of the same open file found it set up, and saved nothing. */
	steady_for_each_on_mapping(stream->disk, heir, stream->mapping) {
		if (heir->file == stream->file && heir != stream && steady_stream_reads_ahead(heir))
			break;
	}
	if (!heir)
		steady_lockless_end(stream->file, false);
	steady_read_setup_undo(&stream->reader->setup, heir ? &heir->reader->setup : NULL);
}

void steady_reader_renew(struct steady_reader *reader)
{
	reader->seeks_left = SEEKS_PER_CYCLE;
}

void steady_reader_unwatch(struct steady_stream *stream)
{
	list_del_init(&stream->watch_node);
	stream->reader->seek_end = 0;
	stream->reader->fault_end = 0;
}

static u64 steady_reader_look(struct steady_stream *stream, u64 now)
{
	struct steady_read_mark mark = steady_file_read_mark(stream->file);
	struct steady_reader *reader = stream->reader;
	bool has_called = mark.call_end != reader->seen.call_end;
	u64 position = stream->position;

	if (has_called && mark.call_end >= 0)
		position = steady_range_map_position(&stream->ranges, mark.call_end);
	else if (mark.ahead_start != reader->seen.ahead_start)
		position = max(position, steady_range_map_position(&stream->ranges, mark.behind));
	if (has_called)
		reader->called_ns = now;
	reader->seen = mark;
	return position;
}

/* Where the reader would be reading for itself if it had simply kept going. */
static u64 steady_reader_read_end(const struct steady_stream *stream)
{
	return max(stream->window->ra_end, stream->reader->overrun_end);
}

static u64 steady_reader_look_mapped(struct steady_stream *stream, u64 position, u64 now)
{
	const struct steady_reader *reader = stream->reader;
	const struct steady_stream *leg;

	if (!steady_file_is_mapped(stream->file) || stream->ranges.count ||
	    (reader->called_ns && now - reader->called_ns < SILENCE_NS))
		return position;

	steady_for_each_leg(leg, stream) {
		if (steady_mapped_last(stream->file, READ_ONCE(leg->reader->fault_start),
				       READ_ONCE(leg->reader->fault_end), &position) &&
		    (position < stream->position || position > steady_reader_read_end(stream)))
			return position;
	}

	position = max(position, stream->position);
	steady_mapped_last(stream->file, position, steady_reader_read_end(stream), &position);
	return position;
}

/* Whether it is further back than a hop, and than what it has read in the last cycle or so. */
static bool steady_reader_went_back(const struct steady_stream *stream, u64 position)
{
	u64 recent = steady_window_bytes_needed(stream, stream->disk->params.cycle_ns);

	return position + HOP_BYTES + recent < stream->position ||
	       (position + HOP_BYTES + steady_window_bytes(stream) < stream->window->ra_end &&
		position + STEADY_BUFFER_EDGE < stream->position);
}

bool steady_reader_follow(struct steady_stream *stream, u64 now)
{
	struct steady_reader *reader = stream->reader;
	u64 ra_end = stream->window->ra_end, position;
	bool jumped;

	lockdep_assert_held(&stream->disk->lock);

	if (steady_stream_is_viewed(stream))
		position = reader->viewed;
	else
		position = steady_reader_look_mapped(stream, steady_reader_look(stream, now), now);

	if (position < stream->position)
		jumped = steady_reader_went_back(stream, position);
	else if (steady_stream_is_viewed(stream))
		jumped = reader->has_skipped && position > ra_end;
	else
		jumped = position > steady_reader_read_end(stream) + STEADY_BUFFER_EDGE;

	reader->has_skipped = false;
	if (!jumped && position > reader->furthest)
		steady_usage_add(stream, position - reader->furthest, now);
	reader->furthest = jumped ? position : max(reader->furthest, position);
	stream->position = position;
	steady_reader_measure(stream);

	/* An overrun that the reader is nowhere near was somebody else's. */
	if (jumped || position + STEADY_BUFFER_EDGE < ra_end)
		reader->overrun_end = 0;

	if (jumped || now > stream->watch_until_ns)
		steady_reader_unwatch(stream);
	return jumped;
}

static bool steady_range_overlaps(const struct steady_range *range, u64 start, u64 end)
{
	return start < end && range->start < end && start < range->end;
}

/* Read-ahead skips what is cached, so a sequential reader's requests may leave gaps. */
static bool steady_range_continues(const struct steady_range *range, u64 end)
{
	return range->end > end && range->start <= end + STEADY_BUFFER_EDGE;
}

/* Whether @read is of what @stream reads. If so, @range has it in the stream's positions. */
static bool steady_reads(const struct steady_stream *stream, const struct steady_range *read,
			 struct steady_range *range)
{
	if (stream->mapping != read->mapping || !steady_stream_reads_ahead(stream->primary))
		return false;

	range->start = steady_range_map_position(&stream->ranges, read->start);
	range->end = steady_range_map_position(&stream->ranges, read->end);
	return range->start < range->end;
}

/* Another user's reads of the file must not be served at this stream's expense. */
static bool steady_reader_may_be_current(const struct steady_stream *stream)
{
	return stream->owner.pid == task_tgid(current) || (current->flags & PF_KTHREAD) ||
	       uid_eq(stream->owner.uid, current_euid());
}

/* Returns the stream that pays for serving @read at once, if it may be a jump and one can. */
static struct steady_stream *steady_reader_foreign_read(struct steady_disk *disk,
							const struct steady_range *read, u64 now)
{
	struct steady_stream *stream, *payer = NULL;
	struct steady_range range;
	bool sequential = false;

	steady_for_each_on_mapping(disk, stream, read->mapping) {
		struct steady_reader *reader = stream->reader;

		if (!steady_reads(stream, read, &range))
			continue;
		if (steady_range_continues(&range, steady_reader_read_end(stream))) {
			reader->overrun_end = range.end;
			sequential = true;
		} else {
			sequential |= steady_range_continues(&range, reader->foreign_end);
			reader->foreign_end = range.end;
		}
		reader->contended = true;
	}
	if (sequential)
		return NULL;

	steady_for_each_on_mapping(disk, stream, read->mapping) {
		if (!steady_reads(stream, read, &range) || steady_stream_is_viewed(stream))
			continue;
		steady_cycle_watch(stream, now + WATCH_NS);
		if (stream->owner.pid == task_tgid(current)) {
			WRITE_ONCE(stream->reader->fault_start, range.start);
			WRITE_ONCE(stream->reader->fault_end, range.end);
		}
		if (payer || !stream->reader->seeks_left || !steady_reader_may_be_current(stream) ||
		    steady_overuse_is_spent(stream))
			continue;

		payer = stream;
		payer->reader->seeks_left--;
		payer->window->has_started = true;
		payer->reader->seek_start = range.end;
		payer->reader->seek_end = range.start + steady_window_first_bytes(payer);
	}
	return payer;
}

/* A secondary learns how far its primary has read ahead. */
static void steady_secondary_catch_up(struct steady_stream *secondary)
{
	const struct steady_stream *primary = secondary->primary;

	secondary->position = READ_ONCE(primary->position);
	secondary->window->ra_end = READ_ONCE(primary->window->ra_end);
	secondary->window->first_end = READ_ONCE(primary->window->first_end);
}

bool steady_reader_adopt(struct steady_disk *disk, struct request *rq, u64 now)
{
	struct steady_range read = steady_rq_range(rq), range;
	struct steady_stream *stream;

	lockdep_assert_held(&disk->lock);

	if (!read.mapping)
		return false;

	steady_for_each_on_mapping(disk, stream, read.mapping) {
		struct steady_reader *reader = stream->reader;

		if (!steady_reads(stream, &read, &range) || steady_overuse_is_spent(stream))
			continue;
		if (stream->demand.is_secondary)
			steady_secondary_catch_up(stream);
		if (steady_range_overlaps(&range, reader->seek_start, reader->seek_end)) {
			reader->seek_start = range.end;
			reader->foreign_end = range.end;
			steady_turn_add(stream, rq, STEADY_LANE_STARTUP, now);
			return true;
		}

		/* A program may ask for its first bytes before the worker has run. */
		if (steady_range_overlaps(&range, stream->position,
					  max(stream->window->ra_end, stream->window->first_end))) {
			bool first = range.start < stream->window->first_end;

			steady_turn_add(stream, rq, first ? STEADY_LANE_STARTUP : STEADY_LANE_SLACK,
					now);
			return true;
		}
	}

	stream = steady_reader_foreign_read(disk, &read, now);
	if (stream)
		steady_turn_add(stream, rq, STEADY_LANE_STARTUP, now);
	return stream;
}

/* Returns whether @list still has reads of the stream's file. */
static bool steady_reader_claim_from(struct steady_stream *stream, struct list_head *list,
				     const struct steady_chunk *chunk, u64 now)
{
	struct request *rq, *next;
	bool left = false;

	list_for_each_entry_safe(rq, next, list, queuelist) {
		struct steady_range read = steady_rq_range(rq), range;

		if (!steady_reads(stream, &read, &range) || steady_rq(rq)->of_stream)
			continue;
		if (!steady_range_overlaps(&range, chunk->start, chunk->end)) {
			left = true;
			continue;
		}

		steady_best_effort_remove(stream->disk, rq);
		steady_task_release(steady_rq(rq), now);
		steady_turn_add(stream, rq, chunk->lane, now);
	}
	return left;
}

void steady_reader_claim(struct steady_stream *stream, const struct steady_chunk *chunk, u64 now)
{
	struct steady_best_effort *be = &stream->disk->best_effort;
	struct steady_reader *reader = stream->reader;

	if (!reader->contended)
		return;

	reader->contended = steady_reader_claim_from(stream, &be->light, chunk, now);
	reader->contended |= steady_reader_claim_from(stream, &be->fifo[READ], chunk, now);
}

void steady_secondary_claim(struct steady_stream *secondary, u64 now)
{
	struct steady_chunk window = { .lane = STEADY_LANE_SLACK };

	steady_secondary_catch_up(secondary);
	window.start = secondary->position;
	window.end = secondary->window->ra_end;
	steady_reader_claim(secondary, &window, now);
}
