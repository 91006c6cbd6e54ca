// SPDX-License-Identifier: GPL-2.0
/*
 * Writing behind a recorder.
 *
 * In its turn, the worker starts writeback of all that the program has written,
 * which is one contiguous run. It waits for that to end and hands the data on to
 * commit.c. Then it does what write() was spared because it can wait for the
 * journal: it logs the file's times and allocates ahead. For a direct stream
 * there is nothing to write back, and the rest is the same.
 */
#include "core/io_owner.h"
#include "sched/api.h"
#include "stream/api.h"
#include "stream/write.h"

/*
 * A page that was begun within this part of two cycles, or of a tighter bound, can wait for the
 * next turn.
 */
#define TAIL_DIVISOR	16

/* A file is sparse if the program has skipped more than this part of it. */
#define SPARSE_DIVISOR	16

void steady_writer_init(struct steady_stream *stream)
{
	struct steady_holder worker = { stream->account->workers, &stream->work };

	stream->writer->stream = stream;
	steady_space_init(&stream->writer->spaces[0], worker);
	steady_space_init(&stream->writer->spaces[1], worker);
}

static void steady_keep_oldest(u64 *since_ns, u64 other_ns)
{
	*since_ns = min_not_zero(*since_ns, other_ns);
}

void steady_writer_advance(struct steady_writer *writer, enum steady_stage stage)
{
	steady_keep_oldest(&writer->since_ns[stage + 1], writer->since_ns[stage]);
	writer->since_ns[stage] = 0;
}

u64 steady_writer_oldest_ns(const struct steady_writer *writer)
{
	u64 oldest = writer->left_since_ns;

	for (unsigned int stage = 0; stage < STEADY_STAGES; stage++)
		steady_keep_oldest(&oldest, writer->since_ns[stage]);
	return oldest;
}

u64 steady_writer_backlog(const struct steady_stream *stream)
{
	return stream->bucket->due + stream->turn.request_bytes;
}

/* Remembers how the file is now, and returns whether that is new. */
static bool steady_writer_sample(struct steady_stream *stream, u64 now)
{
	struct steady_writer *writer = stream->writer;
	struct steady_file_stamp old = writer->stamp;

	writer->observed_ns = now;
	writer->stamp = steady_file_stamp(stream->file);
	return old.size != writer->stamp.size ||
	       !timespec64_equal(&old.mtime, &writer->stamp.mtime);
}

/*
 * A mapping or another open file leaves dirty pages. Direct IO, a reflink and pages that
 * the flusher has already taken leave none, but show in the size or the time.
 */
void steady_writer_observe(struct steady_stream *stream, u64 now)
{
	u64 since_ns = stream->writer->observed_ns;

	/* While the worker sends a chunk, that is what is dirty. */
	if (stream->demand.is_secondary || stream->turn.chunk.lane)
		return;

	if (steady_writer_sample(stream, now) || steady_file_is_dirty(stream->file) ||
	    steady_file_has_other_direct_io(stream->file))
		steady_keep_oldest(&stream->writer->since_ns[STEADY_STAGE_DIRTY], since_ns);
}

void steady_writer_reset(struct steady_stream *stream, u64 now)
{
	struct steady_writer *writer = stream->writer;

	writer->left_since_ns = writer->since_ns[STEADY_STAGE_DIRTY];
	writer->start = stream->position;
	writer->skipped = 0;
	writer->fresh = true;
	writer->side = !writer->side;

	/* The file may have been written to before the hook was in place. */
	writer->since_ns[STEADY_STAGE_DIRTY] = now;
	steady_writer_sample(stream, now);
	WRITE_ONCE(stream->bucket->backdated, steady_file_is_dirty(stream->file));
	steady_turn_mark_waited(stream, now);
}

void steady_writer_note(struct steady_stream *stream, u64 start, u64 bytes, u64 size_before,
			u64 now)
{
	struct steady_writer *writer = stream->writer;
	u64 end = start + bytes;

	lockdep_assert_held(&stream->disk->lock);

	writer->skipped += steady_excess(start, max(stream->position, size_before));

	/* A write further back, say to a header, goes out with the rest. */
	if (end > stream->position || end == steady_file_size(stream->file)) {
		if (round_down(end, PAGE_SIZE) >= stream->position)
			writer->tail_since_ns = now;
		stream->position = end;
	}

	writer->times_stale = true;
	steady_keep_oldest(&writer->since_ns[STEADY_STAGE_DIRTY], now);
}

void steady_writer_note_direct(struct steady_stream *stream, u64 now)
{
	stream->writer->tail_since_ns = now;
	stream->writer->times_stale = true;
	steady_keep_oldest(&stream->writer->since_ns[STEADY_STAGE_DIRTY], now);
}

/* Returns whether the times were stale before. */
static bool steady_writer_set_stale(struct steady_stream *stream, bool stale)
{
	spin_lock_bh(&stream->disk->lock);
	swap(stream->writer->times_stale, stale);
	spin_unlock_bh(&stream->disk->lock);
	return stale;
}

void steady_writer_log_times(struct steady_stream *stream, struct file *file)
{
	if (steady_writer_set_stale(stream, false) && !steady_times_log(file))
		steady_writer_set_stale(stream, true);
}

struct steady_space *steady_writer_space(struct steady_stream *stream)
{
	struct steady_space *space;

	spin_lock_bh(&stream->disk->lock);
	space = &stream->writer->spaces[stream->writer->side];
	spin_unlock_bh(&stream->disk->lock);
	return space;
}

/*
 * Takes what is dirty as the chunk, and returns whether there is any.
 *
 * The last page is left if the program is still filling it. Once that has been
 * written, the next write to it would need ext4's journal, and could block.
 * That cannot be if anything lies beyond it, which would then never be written.
 * The last direct write is left because its metadata may be yet to change.
 */
static bool steady_writer_take_chunk(struct steady_stream *stream, u64 now)
{
	struct steady_writer *writer = stream->writer;
	u64 young_ns = min(stream->cost.loss_ns, 2 * stream->disk->params.cycle_ns) / TAIL_DIVISOR;
	/* It reaches to the end of the file, whatever else has written there. */
	struct steady_chunk chunk = { .end = LLONG_MAX };
	bool appends;

	if (!steady_turn_goal(stream, &chunk.lane))
		return false;

	steady_turn_drop_goals(&stream->turn);
	steady_writer_observe(stream, now);
	if (!writer->since_ns[STEADY_STAGE_DIRTY])
		return false;

	stream->bucket->recent = stream->bucket->in_calls;
	steady_writer_advance(writer, STEADY_STAGE_DIRTY);

	appends = writer->stamp.size <= stream->position + stream->bucket->in_calls;
	if (now - writer->tail_since_ns < young_ns &&
	    (stream->demand.direct || (appends && offset_in_page(stream->position)))) {
		if (appends)
			chunk.end = round_down(stream->position, PAGE_SIZE);
		writer->since_ns[STEADY_STAGE_DIRTY] = writer->tail_since_ns;
	}
	steady_turn_begin_chunk(stream, chunk);
	return true;
}

static void steady_writer_end_chunk(struct steady_stream *stream, struct steady_io_owner *io_owner)
{
	struct steady_disk *disk = stream->disk;
	u64 now;

	now = steady_sched_lock(disk);
	io_owner->lane = STEADY_LANE_JOURNAL;
	steady_turn_end_chunk(stream, now);
	if (stream->admitted)
		steady_worker_update(stream, now);
	spin_unlock_bh(&disk->lock);
}

static void steady_writer_written(struct steady_stream *stream, bool failed)
{
	struct steady_writer *writer = stream->writer;

	spin_lock_bh(&stream->disk->lock);
	steady_writer_advance(writer, STEADY_STAGE_SENT);
	if (failed)
		steady_miss(stream, STEADY_MISS_ERROR, 0);

	stream->bucket->depth = stream->cost.memory;
	WRITE_ONCE(stream->bucket->backdated, false);

	/* Bytes that were overwritten, or written out by others, are due no more. */
	if (!stream->demand.direct)
		stream->bucket->due = min(stream->bucket->due, stream->bucket->recent + PAGE_SIZE);
	spin_unlock_bh(&stream->disk->lock);
}

static void steady_writer_enter(struct steady_stream *stream, struct steady_io_owner *io_owner,
				enum steady_lane lane)
{
	steady_io_owner_enter(io_owner, stream, lane);
	stream->writer->waiters++;
}

static void steady_writer_leave(struct steady_stream *stream, struct steady_io_owner *io_owner)
{
	spin_lock_bh(&stream->disk->lock);
	steady_io_owner_leave(io_owner);
	stream->writer->waiters--;
	spin_unlock_bh(&stream->disk->lock);
}

void steady_writer_begin(struct steady_stream *stream)
{
	struct steady_writer *writer = stream->writer;
	struct steady_io_owner io_owner;
	u64 io_bytes;

	if (!stream->demand.writes)
		return;

	spin_lock_bh(&stream->disk->lock);
	steady_io_owner_enter(&io_owner, stream, STEADY_LANE_JOURNAL);
	io_bytes = stream->cost.io_bytes;
	spin_unlock_bh(&stream->disk->lock);

	steady_space_extend(&writer->spaces[writer->side], stream->file, writer->start, io_bytes);

	spin_lock_bh(&stream->disk->lock);
	steady_io_owner_leave(&io_owner);
	writer->fresh = false;
	spin_unlock_bh(&stream->disk->lock);
}

/* This holds for a stream that has been revoked, too. */
static void steady_writer_answer_recall(struct steady_stream *stream)
{
	struct steady_writer *writer = stream->writer;
	struct steady_disk *disk = stream->disk;
	struct steady_space *space;
	struct steady_io_owner io_owner;
	struct file *file;
	u64 now;

	now = steady_sched_lock(disk);
	space = &writer->spaces[writer->side];
	if (!steady_space_is_recalled(space)) {
		spin_unlock_bh(&disk->lock);
		return;
	}

	file = stream->file;
	steady_writer_enter(stream, &io_owner, STEADY_LANE_SLACK);
	if (stream->admitted)
		steady_turn_mark_waited(stream, now);
	spin_unlock_bh(&disk->lock);

	/* XFS would do this with write() locked out. */
	steady_write_all(file);
	steady_space_give_back(space);
	steady_writer_leave(stream, &io_owner);
}

/* In a sparse file, our blocks would fill the holes for good. */
static bool steady_writer_allocates(const struct steady_stream *stream)
{
	const struct steady_writer *writer = stream->writer;

	return !writer->fresh && !writer->closing &&
	       writer->skipped <= steady_excess(stream->position, writer->start) / SPARSE_DIVISOR;
}

void steady_writer_submit(struct steady_stream *stream)
{
	const struct steady_chunk *chunk = &stream->turn.chunk;
	struct steady_writer *writer = stream->writer;
	struct steady_disk *disk = stream->disk;
	u64 now, position, io_bytes, rewrite = 0;
	struct steady_io_owner io_owner;
	struct steady_space *space;
	struct file *file;
	bool dirty;

	steady_writer_answer_recall(stream);

	now = steady_sched_lock(disk);
	if (!steady_worker_may_work(stream)) {
		spin_unlock_bh(&disk->lock);
		return;
	}
	dirty = steady_writer_take_chunk(stream, now);
	if (dirty) {
		rewrite = steady_bucket_allow_rewrite(stream);
		steady_turn_unpark(stream, now);
	}
	steady_worker_update(stream, now);
	steady_writer_enter(stream, &io_owner, chunk->lane ?: STEADY_LANE_JOURNAL);

	file = stream->file;
	position = stream->position;
	io_bytes = stream->cost.io_bytes;
	space = steady_writer_allocates(stream) ? &writer->spaces[writer->side] : NULL;
	spin_unlock_bh(&disk->lock);

	if (dirty) {
		errseq_t errors = steady_write_errors(file);

		steady_legs_expect(stream, rewrite, true);
		if (chunk->end)
			steady_write_behind(file, chunk->end - 1);
		steady_writer_end_chunk(stream, &io_owner);

		if (chunk->end)
			steady_write_wait(file, chunk->end - 1);
		steady_writer_log_times(stream, file);
		steady_writer_written(stream, steady_write_has_failed(file, errors));
	}

	/* This locks write() out, so it comes when the disk has just shown that it works. */
	if (space)
		steady_space_extend(space, file, position, io_bytes);
	steady_writer_leave(stream, &io_owner);
}

static void steady_writer_finish(struct steady_stream *stream, struct file *file,
				 struct steady_space *space)
{
	errseq_t errors = steady_write_errors(file);
	struct steady_writer *writer = stream->writer;
	struct steady_disk *disk = stream->disk;
	struct steady_io_owner io_owner;
	u64 now;

	now = steady_sched_lock(disk);
	steady_writer_enter(stream, &io_owner, STEADY_LANE_SLACK);
	steady_turn_mark_waited(stream, now);
	writer->times_stale = true;
	spin_unlock_bh(&disk->lock);

	steady_write_all(file);
	steady_writer_log_times(stream, file);

	spin_lock_bh(&disk->lock);
	steady_keep_oldest(&writer->since_ns[STEADY_STAGE_WRITTEN], writer->left_since_ns);
	writer->left_since_ns = 0;
	if (stream->admitted && steady_write_has_failed(file, errors))
		steady_miss(stream, STEADY_MISS_ERROR, 0);
	writer->times_stale |= stream->position != writer->start;
	spin_unlock_bh(&disk->lock);

	/* This dirties the last block again, and ext4's next commit waits for it. */
	steady_space_close(space);
	steady_write_all(file);
	steady_writer_leave(stream, &io_owner);
}

void steady_writer_retire(struct steady_stream *stream, struct file *file)
{
	steady_writer_finish(stream, file, &stream->writer->spaces[!stream->writer->side]);
}

void steady_writer_close(struct steady_stream *stream)
{
	spin_lock_bh(&stream->disk->lock);
	stream->writer->closing = true;
	spin_unlock_bh(&stream->disk->lock);
	flush_work(&stream->work);

	steady_writer_finish(stream, stream->file, &stream->writer->spaces[stream->writer->side]);
	steady_commit_now(stream->sb);
}
