// SPDX-License-Identifier: GPL-2.0
/*
 * Reading ahead of a player.
 *
 * A turn reads at most a period of the rate, and never beyond the window; see window.c.
 * So a reader that pauses costs no disk time, and one that hurries runs off the
 * end and reads for itself, as best effort.
 *
 * The worker does the work in chunks, a few requests ahead of the disk. That
 * keeps the tags in use few, and lets a newcomer in between two requests.
 */
#include <linux/file.h>
#include <linux/poll.h>
#include <linux/sizes.h>

#include "core/io_owner.h"
#include "core/trace.h"
#include "sched/api.h"
#include "stream/api.h"
#include "stream/read.h"
#include "stream/viewing.h"

/*
 * Where a chunk takes less than this, commands and CPU time matter: all is read in larger pieces.
 */
#define CHUNK_MIN_NS		(1250 * NSEC_PER_USEC)

/* Players read about this far ahead of themselves as they start. */
#define PRELOAD_NS		NSEC_PER_SEC

/* A stream earns one start in each cycle, and can save up this many. */
#define STARTS_MAX		4

void steady_window_init(struct steady_stream *stream)
{
	stream->window->starts = STARTS_MAX;
	steady_buffer_init(&stream->window->buffer, &stream->disk->buffer_bytes,
			   stream->owner.memcg);
}

/* The offset up to which the stream may read ahead. */
static u64 steady_window_limit(const struct steady_stream *stream)
{
	u64 end = stream->position + steady_window_bytes(stream);

	return min(round_down(end, steady_window_grain(stream)), stream->reader->size);
}

void steady_window_top_up(struct steady_stream *stream, u64 now)
{
	u64 cycle_ns = stream->disk->params.cycle_ns;
	u64 urgent_ns = steady_excess(stream->disk->cycle.end_ns, now) + cycle_ns + PRELOAD_NS;
	u64 lasts_ns =
		(stream->plan.wait + 1) * cycle_ns + PRELOAD_NS + steady_early_ns(&stream->demand);
	u64 bytes = steady_window_bytes_needed(stream, lasts_ns) + steady_window_edge(stream);

	lockdep_assert_held(&stream->disk->lock);
	steady_deadline_restart(stream, true, now);
	stream->window->starved = false;
	stream->window->urgent_end =
		stream->position + steady_window_bytes_needed(stream, urgent_ns);
	steady_turn_start(stream, min(bytes, steady_window_bytes(stream)), now);
}

void steady_window_advance_turn(struct steady_stream *stream)
{
	const struct steady_disk *disk = stream->disk;
	u64 lasts_ns =
		steady_excess(steady_deadline_turn_ns(stream), disk->cycle.end_ns + PRELOAD_NS);

	steady_reservation_advance_turn(&stream->reservation,
					div64_u64(lasts_ns, disk->params.cycle_ns));
}

bool steady_window_catch_up(struct steady_stream *stream, u64 now)
{
	u64 lasts_ns = steady_excess(steady_deadline_empty_ns(stream), now);
	u32 wait = stream->reservation.wait;

	/* If all that have run dry came at once, their turns would be too short to be of use. */
	if (!lasts_ns || lasts_ns >= wait * stream->disk->params.cycle_ns)
		return false;
	steady_reservation_advance_turn(&stream->reservation, wait - 1);
	return true;
}

void steady_window_start(struct steady_stream *stream, u64 now)
{
	struct steady_window *window = stream->window;

	lockdep_assert_held(&stream->disk->lock);

	steady_plan_add_bytes(stream,
			      steady_excess(steady_stream_turn_bytes(stream), stream->plan.earned));
	window->has_started |= !!window->urgent_end;
	if (!window->starts || steady_overuse_is_spent(stream)) {
		steady_deadline_restart(stream, false, now);
		window->first_end = 0;
		window->starved = true;
		return;
	}

	window->starts--;
	window->first_end = stream->position + steady_window_first_bytes(stream);
	steady_turn_set_first(stream, steady_excess(window->first_end, window->ra_end));
	steady_window_top_up(stream, now);
}

void steady_window_idle(struct steady_stream *stream, bool started)
{
	struct steady_window *window = stream->window;

	window->has_started = true;
	steady_deadline_met(stream);
	/* Only the folios show whether the reads have succeeded. */
	steady_worker_wake(stream);
	/* A statistical stream starts with what its mean needs, and gets the rest in slack. */
	if (started && steady_stream_is_statistical(stream)) {
		steady_turn_set_slack(stream, steady_window_bytes(stream));
	} else if (!window->filled && !window->starved) {
		window->filled = true;
		wake_up_interruptible_poll(&stream->events, EPOLLOUT);
	}
}

static void steady_window_jump(struct steady_stream *stream, u64 from, u64 now)
{
	stream->window->ra_end = stream->position;
	stream->window->filled = false;
	stream->jumps++;
	trace_steady_jump(stream->disk->devt, stream->id, from, stream->position);
	steady_window_start(stream, now);
}

void steady_window_seek(struct steady_stream *stream, u64 offset, u64 now)
{
	u64 from = stream->position;

	stream->position = offset;
	stream->reader->furthest = offset;
	steady_vbr_follow(stream, false, now);
	stream->vbr->moved_ns = now;
	if (offset < from || offset > stream->window->ra_end)
		steady_window_jump(stream, from, now);
	else
		steady_window_start(stream, now);
}

bool steady_window_set_ranges(struct steady_stream *stream, const struct steady_range_map *ranges,
			      u64 position, u64 now)
{
	struct steady_window *window = stream->window;
	u64 reach = steady_range_map_position(ranges, steady_range_map_offset(&stream->ranges,
									      window->ra_end));

	window->ra_end =
		steady_range_map_overlap(ranges, position, &stream->ranges, window->ra_end);
	window->first_end = 0;
	window->has_gaps = true;
	window->has_started = true;
	stream->position = position;
	stream->ranges = *ranges;
	steady_reader_set_ranges(stream);
	steady_deadline_restart(stream, true, now);
	return window->ra_end >= reach;
}

void steady_window_follow(struct steady_stream *stream, u64 now)
{
	struct steady_window *window = stream->window;
	u64 from = stream->position;
	bool jumped = steady_reader_follow(stream, now);

	/* The schedule of a reader that keeps jumping moves once in a cycle. */
	if (stream->demand.scheduled)
		steady_vbr_follow(stream, jumped && window->starts, now);

	/* The reader may also have run ahead of us, or the file been cut short. */
	if (jumped)
		steady_window_jump(stream, from, now);
	else
		window->ra_end = max(min(window->ra_end, stream->reader->size), stream->position);
}

void steady_window_renew(struct steady_stream *stream, u64 now)
{
	struct steady_window *window = stream->window;
	struct steady_disk *disk = stream->disk;

	window->starts = min(window->starts + 1, STARTS_MAX);
	steady_reader_renew(stream->reader);

	/* What was read ahead for a peak that is no longer expected is kept while there is room. */
	if (stream->demand.scheduled && atomic_long_read(&disk->buffer_bytes) > disk->budget.memory)
		steady_window_resize(stream, now);
	else
		steady_window_follow(stream, now);

	if (stream->demand.scheduled)
		steady_vbr_renew(stream, now);
	if (window->starved && !stream->reservation.picked)
		steady_window_start(stream, now);
	window->starved = false;
	steady_deadline_renew_reader(stream, now);
}

void steady_window_resize(struct steady_stream *stream, u64 now)
{
	u64 limit;

	steady_window_follow(stream, now);
	limit = steady_window_limit(stream);
	if (stream->window->ra_end > limit ||
	    READ_ONCE(stream->window->buffer.bytes) >
		    steady_window_bytes(stream) + STEADY_BUFFER_EDGE)
		steady_worker_wake(stream);
	if (stream->window->ra_end > limit)
		stream->window->ra_end = max(limit, stream->position);
}

static bool steady_disk_is_fast(const struct steady_disk *disk)
{
	return steady_transfer_ns(&disk->estimate, STEADY_CHUNK_BYTES) < CHUNK_MIN_NS;
}

static void steady_window_take_chunk(struct steady_stream *stream, u64 now)
{
	struct steady_window *window = stream->window;
	struct steady_turn *turn = &stream->turn;
	struct steady_chunk chunk;
	u64 limit, bytes = STEADY_CHUNK_BYTES;

	steady_window_follow(stream, now);
	limit = steady_window_limit(stream);
	if (window->ra_end >= limit)
		steady_turn_drop_goals(turn);
	if (steady_overuse_is_spent(stream))
		steady_turn_set_slack(stream, 0);

	if (steady_disk_is_fast(stream->disk))
		bytes *= 2;
	bytes = min(bytes, steady_turn_goal(stream, &chunk.lane));
	if (!bytes)
		return;

	chunk.start = window->ra_end;
	chunk.end = min(round_up(chunk.start + bytes, steady_window_grain(stream)), limit);
	chunk.earlier_bytes = steady_window_pending(stream);
	window->ra_end = chunk.end;
	steady_turn_begin_chunk(stream, chunk);
	steady_turn_count_chunk(stream);

	/* Room that the reader makes from here on is not worth coming back for. */
	if (window->ra_end == limit)
		steady_turn_drop_goals(turn);

	steady_reader_claim(stream, &chunk, now);
}

/* What was read from @offset on is not all there. */
static void steady_window_go_back(struct steady_stream *stream, u64 offset, u64 now)
{
	u64 position = steady_range_map_position(&stream->ranges, offset);

	steady_window_follow(stream, now);
	position = max(position, stream->position);
	if (position >= stream->window->ra_end)
		return;

	steady_plan_add_bytes(stream, stream->window->ra_end - position);
	stream->window->ra_end = position;
	steady_window_top_up(stream, now);
}

static void steady_window_end_chunk(struct steady_stream *stream, u64 reached, u64 now)
{
	struct steady_turn *turn = &stream->turn;

	steady_turn_end_chunk(stream, now);

	/* There was no memory. The next cycle tries again. */
	if (reached < turn->chunk.end && stream->window->ra_end == turn->chunk.end &&
	    steady_worker_may_work(stream)) {
		stream->window->ra_end = reached;
		stream->window->starved = true;
		steady_turn_drop_goals(turn);
		steady_window_follow(stream, now);
		steady_deadline_fell_short(stream, now);
	}
}

/**
 * struct steady_stretch - positions of a stream that are contiguous in one file
 * @source: that file, with a reference
 * @start: the buffer's offset of the first
 * @end: that of the end of their data; a series has none between two files
 * @length: how many they are; 0 if the stream has none there
 */
struct steady_stretch {
	struct steady_source source;
	u64 start;
	u64 end;
	u64 length;
};

/* The first stretch of the positions from @start to @end. */
static struct steady_stretch steady_window_stretch(struct steady_stream *stream, struct file *file,
						   const struct steady_range_map *ranges,
						   u64 start, u64 end)
{
	struct steady_fragment run = steady_range_map_rest(ranges, start);
	struct steady_stretch stretch = {
		.source = steady_series_source(stream, file, run.offset),
		.start = run.offset,
	};

	stretch.length = min3(run.length, end - start, stretch.source.next - run.offset);
	stretch.end = clamp(stretch.source.end, run.offset, run.offset + stretch.length);
	return stretch;
}

/* Returns the position that it has reached. */
static u64 steady_window_fill(struct steady_stream *stream, struct file *file,
			      const struct steady_range_map *ranges,
			      const struct steady_chunk *chunk, bool large)
{
	u64 position = chunk->start;

	while (position < chunk->end) {
		struct steady_stretch stretch =
			steady_window_stretch(stream, file, ranges, position, chunk->end);
		u64 reached = stretch.start;

		if (stretch.start < stretch.end)
			reached = steady_buffer_fill(&stream->window->buffer, &stretch.source,
						     stretch.start, stretch.end, large);
		if (stretch.source.file != file)
			steady_series_claim(stream, stretch.source.file);
		fput(stretch.source.file);
		if (reached < stretch.end || !stretch.length)
			return position + reached - stretch.start;
		position += stretch.length;
	}
	return position;
}

/* Lets go of all that lies outside the positions from @start to @end, and perhaps in their gaps. */
static void steady_window_trim(struct steady_buffer *buffer, const struct steady_range_map *ranges,
			       u64 start, u64 end, bool has_gaps)
{
	steady_buffer_trim(buffer, steady_range_map_offset(ranges, start),
			   steady_range_map_offset(ranges, end));

	while (has_gaps && start < end) {
		struct steady_fragment run = steady_range_map_rest(ranges, start);

		if (!run.length || run.length > end - start)
			break;
		start += run.length;
		steady_buffer_drop(buffer, run.offset + run.length,
				   steady_range_map_offset(ranges, start));
	}
}

/* Has what the stream had borrowed between these positions read again, if it is gone. */
static void steady_window_recover(struct steady_stream *stream, struct file *file,
				  const struct steady_range_map *ranges, u64 start, u64 end)
{
	struct steady_buffer *buffer = &stream->window->buffer;
	u64 lost = U64_MAX, now;

	if (!buffer->has_borrowed)
		return;

	buffer->has_borrowed = false;
	while (start < end && lost == U64_MAX) {
		struct steady_stretch stretch =
			steady_window_stretch(stream, file, ranges, start, end);

		if (stretch.start < stretch.end)
			lost = steady_buffer_find_lost(buffer, &stretch.source, stretch.start,
						       stretch.end);
		fput(stretch.source.file);
		start = stretch.length ? start + stretch.length : end;
	}
	if (lost == U64_MAX)
		return;

	now = steady_sched_lock(stream->disk);
	if (steady_worker_may_work(stream))
		steady_window_go_back(stream, lost, now);
	spin_unlock_bh(&stream->disk->lock);
}

void steady_window_release(struct steady_stream *stream)
{
	u64 end;

	if (!stream->window)
		return;
	spin_lock_bh(&stream->disk->lock);
	end = stream->admitted ? steady_range_map_offset(&stream->ranges, stream->window->ra_end) :
				 0;
	spin_unlock_bh(&stream->disk->lock);
	steady_buffer_try_cut(&stream->window->buffer, end);
}

/* One step of the worker. Returns whether there may be another. */
static bool steady_window_step(struct steady_stream *stream)
{
	const struct steady_chunk *chunk = &stream->turn.chunk;
	struct steady_disk *disk = stream->disk;
	u64 failed = steady_buffer_check(&stream->window->buffer);
	u64 position = 0, keep_start = 0, keep_end = 0, reached, now;
	struct steady_io_owner io_owner;
	struct steady_range_map ranges;
	bool large, has_gaps;
	struct file *file;

	now = steady_sched_lock(disk);
	if (steady_worker_may_work(stream)) {
		if (failed != U64_MAX)
			steady_window_go_back(stream, failed, now);
		steady_window_take_chunk(stream, now);
		steady_worker_update(stream, now);

		keep_start = steady_excess(stream->position, STEADY_BUFFER_EDGE);
		keep_start = round_up(keep_start, PAGE_SIZE);
		keep_end = stream->window->ra_end;
		position = stream->position;
	}
	if (chunk->lane)
		steady_io_owner_enter(&io_owner, stream, chunk->lane);
	file = stream->file;
	ranges = stream->ranges;
	steady_runs_hold(&ranges);
	large = steady_disk_is_fast(disk);
	has_gaps = stream->window->has_gaps;
	stream->window->has_gaps = false;
	spin_unlock_bh(&disk->lock);

	steady_window_trim(&stream->window->buffer, &ranges, keep_start, keep_end, has_gaps);
	reached = chunk->lane ? steady_window_fill(stream, file, &ranges, chunk, large) : 0;
	if (!chunk->lane)
		steady_window_recover(stream, file, &ranges, position, keep_end);
	steady_runs_free(&ranges);
	if (!chunk->lane)
		return false;

	now = steady_sched_lock(disk);
	steady_io_owner_leave(&io_owner);
	steady_window_end_chunk(stream, reached, now);
	spin_unlock_bh(&disk->lock);
	return true;
}

void steady_window_submit(struct steady_stream *stream)
{
	while (steady_window_step(stream))
		cond_resched();
}
