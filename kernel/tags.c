// SPDX-License-Identifier: GPL-2.0
/*
 * Who may take how many of the scheduler's tags.
 *
 * A request that we hold keeps its tag, and tasks that wait for a tag are woken
 * in no useful order. So each kind of sender leaves some tags to the kinds
 * above it, and the sweep never has to wait for one.
 */
#include <linux/sbitmap.h>

#include "disk.h"
#include "feeder.h"
#include "stream.h"
#include "tags.h"

/* In sixteenths of the tags. */
enum {
	PARTS			= 16,
	PARTS_EXTRA		= 14,
	PARTS_LIGHT		= 12,
	PARTS_HEAVY		= 10,
	PARTS_ASYNC		= 8,
	/* Writeback then drains slowly, and whoever syncs waits for all of it. */
	PARTS_ASYNC_STREAMS	= 1,
};

static bool depth_is_per_word __ro_after_init;

/*
 * A shallow depth once limited each word of the bitmap, and now limits the
 * whole. The change went into stable kernels and left no trace in a header.
 */
int __init steady_tags_init(void)
{
	struct sbitmap map;
	int err;

	err = sbitmap_init_node(&map, 8, 2, GFP_KERNEL, NUMA_NO_NODE, false, true);
	if (err)
		return err;

	while (sbitmap_get_shallow(&map, 2) >= 0)
		;
	depth_is_per_word = sbitmap_weight(&map) > 2;
	sbitmap_free(&map);
	return 0;
}

void steady_tags_update(struct steady_disk *disk, struct blk_mq_hw_ctx *hctx)
{
	struct sbitmap_queue *tags = &hctx->sched_tags->bitmap_tags;

	WRITE_ONCE(disk->word_tags, 1U << tags->sb.shift);
	sbitmap_queue_min_shallow_depth(tags, 1);
}

/* The lane of the chunk that the current task reads, if it is a feeder. */
static enum steady_lane steady_tags_feeder_lane(struct steady_disk *disk)
{
	enum steady_lane lane = STEADY_LANE_NONE;
	struct steady_stream *stream;
	unsigned long flags;

	if (!(current->flags & PF_WQ_WORKER) || list_empty(&disk->feeding))
		return lane;

	spin_lock_irqsave(&disk->lock, flags);
	stream = steady_feeder_current(disk);
	if (stream)
		lane = stream->turn.chunk.lane;
	spin_unlock_irqrestore(&disk->lock, flags);
	return lane;
}

static unsigned int steady_tags_parts(struct steady_disk *disk, blk_opf_t opf)
{
	enum steady_lane lane = steady_tags_feeder_lane(disk);

	if (lane)
		return lane == STEADY_LANE_SWEEP ? PARTS : PARTS_EXTRA;
	if (!op_is_sync(opf))
		return steady_disk_has_streams(disk) ? PARTS_ASYNC_STREAMS : PARTS_ASYNC;
	return steady_task_is_heavy(&disk->tasks) ? PARTS_HEAVY : PARTS_LIGHT;
}

unsigned int steady_tags_depth(struct steady_disk *disk, blk_opf_t opf)
{
	unsigned int tags = READ_ONCE(disk->queue->nr_requests);
	unsigned int parts;

	/* Such a disk has no streams, and no tags to spare. */
	if (tags < STEADY_NR_REQUESTS_MIN)
		return 0;

	parts = steady_tags_parts(disk, opf);
	if (parts == PARTS)
		return 0;

	if (depth_is_per_word)
		tags = min(tags, READ_ONCE(disk->word_tags));
	return max(tags * parts / PARTS, 1U);
}
