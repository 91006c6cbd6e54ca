// SPDX-License-Identifier: GPL-2.0
/*
 * Which lane a request waits in. The first rule that fits decides:
 *
 *   1. An IO owner made it, and it is within that stream's rate: the stream's.
 *   2. It reads folios that a stream's reader needs, or writes back a write
 *      stream's: that stream's.
 *   3. The disk has write streams, and it is journal or metadata IO: the journal lane.
 *      Recorders share the journal with everyone, so it cannot wait behind
 *      best effort, whoever caused the IO.
 *   4. A stream's program waits behind it, as for a lock: the journal lane. See blocker.c.
 *   5. It is among the first reads of a viewing that may be about to get a stream: the
 *      startup lane.
 *   6. Best effort, light or heavy by its task.
 */
#include "compat/compat.h"
#include "core/io_owner.h"
#include "sched/api.h"
#include "stream/api.h"
#include "stream/read.h"
#include "stream/write.h"

/* Write streams may park this part of the tags. */
#define PARKED_DIVISOR	4

/*
 * dm-crypt and blk-crypto write from pages of their own, which name no file. But they do so
 * in the flusher's thread, while that has the inode marked as its work.
 */
static struct steady_stream *steady_classify_find_bounced(struct steady_disk *disk, blk_opf_t opf)
{
	struct steady_stream *stream;

	if (!disk->commit.bounced || (opf & (REQ_OP_MASK | REQ_META)) != REQ_OP_WRITE ||
	    !(current->flags & PF_WQ_WORKER) || !current->plug)
		return NULL;

	list_for_each_entry(stream, &disk->commit.writers, writer_node) {
		if ((stream->stack_flags & STEADY_STACK_VEILED) &&
		    steady_file_is_being_flushed(stream->file))
			return stream;
	}
	return NULL;
}

void steady_classify_prepare(struct steady_disk *disk, struct request *rq)
{
	enum steady_lane lane = STEADY_LANE_NONE;
	struct steady_rq *state = steady_rq(rq);
	struct steady_stream *stream;

	*state = (struct steady_rq) { };
	if (!steady_io_owner_possible() && !READ_ONCE(disk->commit.bounced))
		return;

	/* A plug may hold the request until the IO owner has left. */
	spin_lock_bh(&disk->lock);
	stream = steady_io_owner_current(disk, &lane) ?:
			 steady_classify_find_bounced(disk, rq->cmd_flags);
	if (stream) {
		steady_rq_give(rq, stream);
		state->lane = lane;
	}
	spin_unlock_bh(&disk->lock);
}

/* Older mirrors pass writes down without REQ_META. Metadata is then known by its pages. */
static bool steady_classify_is_deferred_journal(const struct steady_disk *disk, struct bio *bio)
{
	const struct steady_stream *stream;
	const struct block_device *cache;

	if (!disk->commit.deferred || !bio_has_data(bio) || bio_op(bio) != REQ_OP_WRITE)
		return false;
	/* The disk's lock holds off RCU, by which inodes are freed. */
	cache = steady_bio_device_cache(bio);
	if (!cache)
		return steady_bio_has_kernel_pages(bio);
	list_for_each_entry(stream, &disk->commit.writers, writer_node) {
		if (steady_sb_device(stream->sb) == cache)
			return true;
	}
	return false;
}

static bool steady_classify_owned(struct steady_stream *stream, struct request *rq, u64 now)
{
	enum steady_lane lane = steady_rq(rq)->lane;
	bool read = steady_rq_is_read(rq);

	if (steady_stream_reads_ahead(stream->primary)) {
		/* That includes the blocks of an extent tree. */
		if (!read)
			return false;
	} else if ((rq->cmd_flags & REQ_META) ||
		   (read && stream->demand.writes && !(rq->cmd_flags & REQ_RAHEAD))) {
		steady_dispatch_add_journal(stream->disk, rq, now);
		return true;
	} else if (req_op(rq) != (stream->demand.writes ? REQ_OP_WRITE : REQ_OP_READ) ||
		   !steady_bucket_accept(stream, blk_rq_bytes(rq))) {
		return false;
	}

	steady_plan_set_sector(stream, steady_rq_end(rq));
	steady_turn_add(stream, rq, lane, now);
	return true;
}

/* The write stream whose page cache @bio writes back, or NULL. */
static struct steady_stream *steady_classify_find_writer(struct steady_disk *disk, struct bio *bio)
{
	const struct address_space *mapping;
	struct steady_stream *stream;

	lockdep_assert_held(&disk->lock);

	if (!steady_disk_has_writers(disk) || !bio_has_data(bio) || bio_op(bio) != REQ_OP_WRITE)
		return NULL;

	mapping = steady_bio_written_mapping(bio);
	steady_for_each_on_mapping(disk, stream, mapping) {
		if (stream->mapping == mapping && steady_stream_writes_behind(stream->primary))
			return stream;
	}
	return NULL;
}

bool steady_classify_is_best_effort(struct steady_disk *disk, struct bio *bio)
{
	enum steady_lane lane;
	struct steady_stream *stream = steady_io_owner_current(disk, &lane) ?:
				       steady_classify_find_writer(disk, bio) ?:
				       steady_classify_find_bounced(disk, bio->bi_opf);

	if (steady_disk_has_writers(disk) &&
	    (steady_io_is_journal(bio->bi_opf) || steady_classify_is_deferred_journal(disk, bio)))
		return false;
	if (!stream)
		return true;
	return stream->demand.writes && op_is_write(bio_op(bio)) &&
	       !steady_bucket_covers(stream, bio->bi_iter.bi_size);
}

/*
 * Beside a bulk writer the flusher passes over every dirty file again and again.
 * Unless somebody waits for them, its writes are parked until the stream's turn,
 * where they cost no seek of their own.
 */
static bool steady_classify_writeback(struct steady_stream *stream, struct request *rq, u64 now)
{
	struct steady_disk *disk = stream->disk;

	if (!steady_bucket_accept(stream, blk_rq_bytes(rq)))
		return false;

	if (!rq_is_sync(rq) && !READ_ONCE(stream->primary->writer->waiters) && !stream->turn.lane &&
	    disk->parked < disk->queue->nr_requests / PARKED_DIVISOR && !steady_is_asleep()) {
		steady_turn_park(stream, rq);
	} else {
		steady_turn_unpark(stream, now);
		steady_turn_add(stream, rq, STEADY_LANE_SLACK, now);
	}
	return true;
}

static bool steady_classify_for_stream(struct steady_disk *disk, struct request *rq, u64 now)
{
	struct steady_rq *state = steady_rq(rq);
	struct steady_stream *writer;

	if (state->of_stream && state->stream->admitted &&
	    (state->lane ? steady_classify_owned(state->stream, rq, now) :
			   steady_classify_writeback(state->stream, rq, now)))
		return true;

	steady_rq_disown(rq);
	if (!steady_disk_has_streams(disk))
		return false;

	writer = steady_classify_find_writer(disk, rq->bio);
	return writer ? steady_classify_writeback(writer, rq, now) :
			steady_reader_adopt(disk, rq, now);
}

void steady_classify_request(struct steady_disk *disk, struct request *rq, bool at_head,
			     struct list_head *gone, u64 now)
{
	struct steady_rq *state = steady_rq(rq);
	enum steady_lane favoured;

	/* Other flushes wait for the data of one that has begun. */
	bool urgent = at_head || (rq->rq_flags & RQF_FLUSH_SEQ);

	lockdep_assert_held(&disk->lock);

	if (disk->state != STEADY_DISK_RUNNING) {
		steady_rq_disown(rq);
		state->lane = STEADY_LANE_LIGHT;
		steady_dispatch_add_direct(disk, rq, false);
		return;
	}

	if (steady_classify_for_stream(disk, rq, now))
		return;

	if (steady_disk_has_writers(disk) &&
	    (urgent || steady_io_is_journal(rq->cmd_flags) ||
	     steady_classify_is_deferred_journal(disk, rq->bio))) {
		steady_dispatch_add_journal(disk, rq, now);
		return;
	}
	if (steady_blocker_claim(disk, rq, current, now)) {
		steady_dispatch_add_journal(disk, rq, now);
		return;
	}

	favoured = steady_io_owner_favoured_lane();
	if (favoured == STEADY_LANE_STARTUP && steady_favour_may_go_first(disk, rq)) {
		steady_turn_add_early(disk, rq);
		return;
	}

	state->lane = urgent ? STEADY_LANE_LIGHT : steady_task_charge(disk, rq, favoured, now);
	if (state->lane == STEADY_LANE_HEAVY && blk_mq_sched_try_insert_merge(rq->q, rq, gone))
		return;

	steady_best_effort_add(disk, rq);
}
