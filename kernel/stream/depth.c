// SPDX-License-Identifier: GPL-2.0
/*
 * Who may take how many of the scheduler's tags.
 *
 * A request that we hold keeps its tag, and tasks that wait for a tag are woken
 * in no useful order. So each kind of sender leaves some tags to the kinds
 * above it, and the sweep never has to wait for one.
 */
#include <linux/sbitmap.h>
#include <linux/slab.h>

#include "compat/compat.h"
#include "core/io_owner.h"
#include "sched/api.h"
#include "stream/api.h"
#include "stream/write.h"

/* More tags than this would only make best effort wait longer. */
#define BEST_EFFORT_TAGS	256U

/* In sixteenths: of all tags for streams and the journal, and of its own for best effort. */
enum {
	PARTS		= 16,
	PARTS_STREAM	= 14,
	PARTS_WRITEBACK	= 13,
	PARTS_LIGHT	= 12,
	PARTS_HEAVY	= 10,
	PARTS_ASYNC	= 8,
	PARTS_IDLE	= 2,
};

static bool depth_is_per_word __ro_after_init;

/*
 * A shallow depth once limited each word of the bitmap, and now limits the
 * whole. The change went into stable kernels and left no trace in a header.
 */
int __init steady_depth_init(void)
{
	struct sbitmap_queue *tags = kzalloc(sizeof(*tags), GFP_KERNEL);

	if (!tags || sbitmap_queue_init_node(tags, 8, 2, false, GFP_KERNEL, NUMA_NO_NODE)) {
		kfree(tags);
		return -ENOMEM;
	}

	sbitmap_queue_min_shallow_depth(tags, 2);
	while (sbitmap_queue_get_shallow(tags, 2) >= 0)
		;
	depth_is_per_word = sbitmap_weight(&tags->sb) > 2;
	sbitmap_queue_free(tags);
	kfree(tags);
	return 0;
}

void steady_depth_update(struct steady_disk *disk)
{
	struct blk_mq_hw_ctx *hctx;
	unsigned long index;

	queue_for_each_hw_ctx(disk->queue, hctx, index) {
		struct sbitmap_queue *tags = &hctx->sched_tags->bitmap_tags;

		WRITE_ONCE(disk->word_tags, 1U << tags->sb.shift);
		sbitmap_queue_min_shallow_depth(tags, 1);
	}
}

static unsigned int steady_depth_best_effort(const struct steady_disk *disk)
{
	return min_t(unsigned int, READ_ONCE(disk->queue->nr_requests), BEST_EFFORT_TAGS);
}

/* The parts of all tags that the current task may use for a stream or the journal, or 0. */
static unsigned int steady_depth_stream_parts(struct steady_disk *disk, blk_opf_t opf)
{
	const struct steady_stream *stream;
	unsigned int parts = 0;
	enum steady_lane lane;

	if (steady_disk_has_writers(disk)) {
		if (steady_io_is_journal(opf))
			return PARTS_STREAM;

		/* It may be a recorder's, to be parked. The rest has been throttled. */
		if (!op_is_sync(opf))
			return PARTS_WRITEBACK;
	}
	if (!steady_io_owner_possible())
		return 0;

	spin_lock_bh(&disk->lock);
	stream = steady_io_owner_current(disk, &lane);
	if (stream && steady_stream_reads_ahead(stream))
		parts = lane == STEADY_LANE_SWEEP ? PARTS : PARTS_STREAM;
	else if (stream && (!stream->bucket || stream->bucket->due))
		parts = PARTS_STREAM;
	spin_unlock_bh(&disk->lock);
	return parts;
}

static unsigned int steady_depth_best_effort_parts(struct steady_disk *disk, blk_opf_t opf)
{
	unsigned int class = IOPRIO_PRIO_CLASS(get_current_ioprio());

	/* A task that sleeps inside a transaction holds up everyone's commit. */
	if (steady_in_transaction())
		return PARTS_LIGHT;
	/* Idle requests keep their tags for long while others are busy. A hint of that will do. */
	if (class == IOPRIO_CLASS_IDLE && ktime_get_ns() < data_race(disk->parties.busy_until_ns))
		return PARTS_IDLE;
	if (!op_is_sync(opf))
		return PARTS_ASYNC;
	if (class == IOPRIO_CLASS_RT)
		return PARTS_LIGHT;
	return steady_task_is_heavy(&disk->tasks) ? PARTS_HEAVY : PARTS_LIGHT;
}

unsigned int steady_depth_limit(struct steady_disk *disk, blk_opf_t opf)
{
	unsigned int tags = READ_ONCE(disk->queue->nr_requests);
	unsigned int depth;

	/* Such a disk has no streams, and no tags to spare. */
	if (tags < STEADY_NR_REQUESTS_MIN)
		return 0;

	depth = tags * steady_depth_stream_parts(disk, opf) ?:
		steady_depth_best_effort(disk) * steady_depth_best_effort_parts(disk, opf);
	depth /= PARTS;

	if (depth_is_per_word)
		depth = depth * min(tags, READ_ONCE(disk->word_tags)) / tags;
	return max(depth, 1U);
}
