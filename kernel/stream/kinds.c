// SPDX-License-Identifier: GPL-2.0
/*
 * The kinds of stream, and what each does when the scheduler calls on it.
 *
 *   read           We read ahead of the program, into the page cache.
 *   write          We write behind it, out of the page cache.
 *   direct read    The program sends its own requests with O_DIRECT, which we measure.
 *   direct write   The same, and we commit what it has written.
 *
 * A stream on several disks has a leg on each, which to that disk is a stream like any other.
 * But md chooses which mirror a read goes to, and a stripe spreads each IO over all disks. So
 * only the first leg, the primary, has a buffer and makes requests, in its own turns.
 *
 * The others are secondaries. Like an O_DIRECT stream, a secondary has disk time in every cycle
 * for IO that comes when it comes, and is served in slack or at the latest in its
 * turn. The primary's buffer is longer by that wait, which is its lag.
 *
 * No two disks' locks are ever held together. Legs read a few of each other's numbers
 * without one, and wake each other's workers.
 */
#include <linux/slab.h>

#include "sched/api.h"
#include "stream/api.h"
#include "stream/read.h"
#include "stream/write.h"

/**
 * struct steady_stream_memory - a stream, and the state of its kind
 * @stream: comes first, since it is freed in place of the whole
 * @file_refs: see &struct steady_stream, as for the rest
 * @read: for a stream whose primary reads ahead
 * @metered: for one whose program drives the IO
 */
struct steady_stream_memory {
	struct steady_stream stream;
	struct steady_file_refs file_refs;
	union {
		struct {
			struct steady_reader reader;
			struct steady_window window;
			struct steady_vbr vbr;
		} read;
		struct {
			struct steady_token_bucket bucket;
			struct steady_writer writer;
			struct steady_stream_hook hook;
		} metered;
	};
};

static void steady_read_retire(struct steady_stream *stream, struct file *file)
{
	steady_buffer_trim(&stream->window->buffer, 0, 0);
}

static void steady_read_release(struct steady_stream *stream)
{
	flush_work(&stream->reader->setup.atime_work);
	steady_buffer_trim(&stream->window->buffer, 0, 0);
	steady_slots_free(&stream->vbr->schedule);
}

static void steady_read_new_file(struct steady_stream *stream, u64 now)
{
	stream->window->ra_end = stream->position;
	stream->window->filled = false;
	steady_reader_reset(stream);
}

static void steady_read_activate(struct steady_stream *stream, u64 now)
{
	stream->vbr->moved_ns = now;
	steady_window_resize(stream, now);
}

/* A last look, so that all that the reader has taken is counted. */
static void steady_read_deactivate(struct steady_stream *stream, u64 now)
{
	steady_reader_follow(stream, now);
}

static void steady_read_new_cost(struct steady_stream *stream, const struct steady_cost *old,
				 u64 now)
{
	if (!stream->admitted)
		return;
	steady_plan_add_bytes(stream, steady_excess(stream->cost.memory, old->memory));
	steady_window_resize(stream, now);
}

static bool steady_read_is_new(const struct steady_stream *stream, u64 now)
{
	return !stream->window->has_started;
}

static bool steady_read_is_urgent(const struct steady_stream *stream)
{
	return steady_window_ready(stream) < stream->window->urgent_end;
}

static u64 steady_read_lack_bytes(const struct steady_stream *stream, u64 time_ns)
{
	u64 end = steady_vbr_offset(stream, time_ns) + steady_window_edge(stream);

	return steady_excess(min(end, stream->reader->size), stream->window->ra_end);
}

static void steady_read_describe(struct steady_stream *stream, struct steady_stream_info *info)
{
	info->buffer_bytes = READ_ONCE(stream->window->buffer.bytes);
	if (stream->admitted) {
		steady_window_follow(stream, ktime_get_ns());
		info->ahead_bytes = steady_excess(steady_window_ready(stream), stream->position);
		info->ahead_end = steady_range_map_offset(&stream->ranges,
							  stream->position + info->ahead_bytes);
		info->ahead_end = steady_excess(info->ahead_end, stream->reader->base);
		info->buffer_limit_bytes = steady_window_bytes(stream) + STEADY_BUFFER_EDGE;
	}
	info->standing = stream->vbr->standing;
	info->readmissions = stream->vbr->readmissions;
}

static const struct steady_stream_ops steady_read_ops = {
	.requests_ahead	= 4,
	.at_once_lane	= STEADY_LANE_STARTUP,
	.attach_file	= steady_reader_prepare,
	.detach_file	= steady_reader_restore,
	.release	= steady_read_release,
	.submit		= steady_window_submit,
	.retire		= steady_read_retire,
	.new_file	= steady_read_new_file,
	.activate	= steady_read_activate,
	.deactivate	= steady_read_deactivate,
	.start		= steady_window_start,
	.new_cost	= steady_read_new_cost,
	.new_cycle	= steady_window_renew,
	.watch		= steady_window_follow,
	.idle		= steady_window_idle,
	.describe	= steady_read_describe,
	.due_ns		= steady_deadline_dry_ns,
	.turn_due_ns	= steady_deadline_turn_ns,
	.progress	= steady_deadline_progress,
	.is_new		= steady_read_is_new,
	.empty_ns	= steady_deadline_empty_ns,
	.is_urgent	= steady_read_is_urgent,
	.buffer_bytes	= steady_window_bytes,
	.lack_bytes	= steady_read_lack_bytes,
};

static void steady_metered_release(struct steady_stream *stream)
{
	flush_work(&stream->writer->commit_work);
}

static void steady_metered_new_cost(struct steady_stream *stream, const struct steady_cost *old,
				    u64 now)
{
	stream->bucket->depth = max(stream->bucket->depth, stream->cost.memory);
	/* A bound on loss that has been lowered is not held against data from before. */
	if (stream->admitted && stream->cost.loss_ns < old->loss_ns)
		steady_deadline_excuse(stream, now + stream->cost.loss_ns);
}

/* Its first burst is being moved. */
static bool steady_metered_is_new(const struct steady_stream *stream, u64 now)
{
	return now - stream->admitted_ns < stream->disk->params.cycle_ns &&
	       stream->disk_time_ns < 4 * (stream->cost.turn_ns + stream->disk->estimate.random_ns);
}

static void steady_write_attach(struct steady_stream *stream)
{
	steady_file_limit_folios(stream->file);
	steady_lockless_begin(stream->file, true);
	steady_calls_open(stream);
}

static void steady_write_detach(struct steady_stream *stream)
{
	const struct steady_stream *other;

	steady_for_each_on_mapping(stream->disk, other, stream->mapping) {
		if (other != stream && other->mapping == stream->mapping &&
		    other->ops == stream->ops)
			break;
	}
	if (!other)
		steady_lockless_end(stream->file, true);
	steady_calls_close(stream);
}

/* A stream that writes misses when its oldest data outlives the bound on loss. */
static u64 steady_write_due_ns(const struct steady_stream *stream)
{
	u64 oldest = steady_writer_oldest_ns(stream->writer);

	return oldest ? oldest + stream->cost.loss_ns : U64_MAX;
}

static void steady_write_describe(struct steady_stream *stream, struct steady_stream_info *info)
{
	info->buffer_bytes = stream->admitted ? steady_writer_backlog(stream) : 0;
}

static const struct steady_stream_ops steady_write_ops = {
	.at_once_lane	= STEADY_LANE_JOURNAL,
	.attach_file	= steady_write_attach,
	.detach_file	= steady_write_detach,
	.release	= steady_metered_release,
	.submit		= steady_writer_submit,
	.retire		= steady_writer_retire,
	.new_file	= steady_writer_reset,
	.activate	= steady_bucket_start,
	.new_cost	= steady_metered_new_cost,
	.describe	= steady_write_describe,
	.due_ns		= steady_write_due_ns,
	.turn_due_ns	= steady_commit_turn_due_ns,
	.progress	= steady_write_due_ns,
	.is_new		= steady_metered_is_new,
	.is_late	= steady_commit_is_late,
};

/*
 * The program or the primary sends the requests, so the stream's turn is whatever it has waiting.
 */
static void steady_direct_submit(struct steady_stream *stream)
{
	u64 now;

	now = steady_sched_lock(stream->disk);
	steady_turn_drop_goals(&stream->turn);
	if (stream->admitted) {
		if (stream->reader)
			steady_secondary_claim(stream, now);
		steady_worker_update(stream, now);
	}
	spin_unlock_bh(&stream->disk->lock);
}

/* Such a stream misses when its IO has made no progress for two cycles. */
static u64 steady_direct_due_ns(const struct steady_stream *stream)
{
	if (!stream->turn.requests)
		return U64_MAX;
	return stream->deadline.progress_ns + 2 * stream->disk->params.cycle_ns;
}

static u64 steady_direct_turn_due_ns(const struct steady_stream *stream)
{
	return stream->disk->cycle.end_ns;
}

static const struct steady_stream_ops steady_direct_read_ops = {
	.attach_file	= steady_calls_open,
	.detach_file	= steady_calls_close,
	.submit		= steady_direct_submit,
	.activate	= steady_bucket_start,
	.new_cost	= steady_metered_new_cost,
	.due_ns		= steady_direct_due_ns,
	.turn_due_ns	= steady_direct_turn_due_ns,
	.progress	= steady_direct_due_ns,
	.is_new		= steady_metered_is_new,
};

static u64 steady_direct_write_due_ns(const struct steady_stream *stream)
{
	return min(steady_write_due_ns(stream), steady_direct_due_ns(stream));
}

static const struct steady_stream_ops steady_direct_write_ops = {
	.at_once_lane	= STEADY_LANE_JOURNAL,
	.attach_file	= steady_calls_open,
	.detach_file	= steady_calls_close,
	.release	= steady_metered_release,
	.submit		= steady_writer_submit,
	.retire		= steady_writer_retire,
	.new_file	= steady_writer_reset,
	.activate	= steady_bucket_start,
	.new_cost	= steady_metered_new_cost,
	.complete	= steady_writer_note_direct,
	.due_ns		= steady_direct_write_due_ns,
	.turn_due_ns	= steady_direct_turn_due_ns,
	.progress	= steady_direct_write_due_ns,
	.is_new		= steady_metered_is_new,
	.is_late	= steady_commit_is_late,
};

static void steady_read_secondary_new_cycle(struct steady_stream *stream, u64 now)
{
	steady_reader_renew(stream->reader);
}

static void steady_read_secondary_watch(struct steady_stream *stream, u64 now)
{
	/* The primary's worker looks where the reader is. */
	steady_worker_wake(stream->primary);
	if (now > stream->watch_until_ns)
		steady_reader_unwatch(stream);
}

/* A start is over only when all disks have done their part. */
static void steady_read_secondary_complete(struct steady_stream *stream, u64 now)
{
	if (!stream->turn.requests && READ_ONCE(stream->primary->turn.starting))
		steady_worker_wake(stream->primary);
}

static u64 steady_read_secondary_turn_due_ns(const struct steady_stream *stream)
{
	return max(stream->disk->cycle.end_ns,
		   READ_ONCE(stream->primary->window->deadline.secondaries_ns));
}

static const struct steady_stream_ops steady_read_secondary_ops = {
	.submit		= steady_direct_submit,
	.new_file	= steady_read_new_file,
	.new_cycle	= steady_read_secondary_new_cycle,
	.watch		= steady_read_secondary_watch,
	.complete	= steady_read_secondary_complete,
	.due_ns		= steady_direct_due_ns,
	.turn_due_ns	= steady_read_secondary_turn_due_ns,
	.progress	= steady_direct_due_ns,
	.is_new		= steady_metered_is_new,
};

static void steady_metered_secondary_complete(struct steady_stream *stream, u64 now)
{
	if (stream->primary->ops == &steady_direct_write_ops)
		WRITE_ONCE(stream->primary->writer->has_direct_write, true);
}

/* The primary commits for all of its legs, so a secondary has no data that is not yet safe. */
static const struct steady_stream_ops steady_metered_secondary_ops = {
	.submit		= steady_direct_submit,
	.activate	= steady_bucket_start,
	.new_cost	= steady_metered_new_cost,
	.complete	= steady_metered_secondary_complete,
	.due_ns		= steady_direct_due_ns,
	.turn_due_ns	= steady_direct_turn_due_ns,
	.progress	= steady_direct_due_ns,
	.is_new		= steady_metered_is_new,
};

struct steady_stream *steady_stream_alloc(bool writes, bool direct, bool is_secondary)
{
	struct steady_stream_memory *memory = kzalloc(sizeof(*memory), GFP_KERNEL_ACCOUNT);
	struct steady_stream *stream;

	if (!memory)
		return NULL;
	stream = &memory->stream;
	stream->file_refs = &memory->file_refs;
	if (!writes && !direct) {
		stream->ops = is_secondary ? &steady_read_secondary_ops : &steady_read_ops;
		stream->reader = &memory->read.reader;
		stream->window = &memory->read.window;
		stream->vbr = &memory->read.vbr;
		return stream;
	}
	if (is_secondary)
		stream->ops = &steady_metered_secondary_ops;
	else if (direct)
		stream->ops = writes ? &steady_direct_write_ops : &steady_direct_read_ops;
	else
		stream->ops = &steady_write_ops;
	stream->bucket = &memory->metered.bucket;
	stream->writer = &memory->metered.writer;
	stream->hook = &memory->metered.hook;
	return stream;
}

void steady_stream_init_kind(struct steady_stream *stream)
{
	steady_worker_init(stream);
	if (stream->reader) {
		steady_read_setup_init(&stream->reader->setup);
		steady_window_init(stream);
	} else {
		steady_writer_init(stream);
		steady_commit_init(stream);
		steady_calls_init(stream);
	}
}
