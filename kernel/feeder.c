// SPDX-License-Identifier: GPL-2.0
/*
 * The feeder turns a stream's chunks into requests.
 *
 * It goes through the file system and may block there for any time, so each
 * stream has a work item of its own. Every read that it sends is the stream's,
 * and that includes the blocks of an extent tree.
 */
#include "disk.h"
#include "feeder.h"
#include "stream.h"

static struct workqueue_struct *feeder_wq;

/* Returns whether it had a chunk to read. */
static bool steady_feeder_step(struct steady_stream *stream)
{
	struct steady_chunk *chunk = &stream->turn.chunk;
	struct steady_disk *disk = stream->disk;
	u64 keep_start = 0, keep_end = 0, reached, now;

	spin_lock_irq(&disk->lock);
	if (stream->admitted) {
		now = ktime_get_ns();
		steady_dispatch_update(disk, now);
		if (steady_turn_next_chunk(stream, now)) {
			stream->feeder.task = current;
			list_add(&stream->feeder.node, &disk->feeding);
		}
		steady_cycle_feed(disk, now);

		keep_start = steady_excess(stream->reader.position, STEADY_BUFFER_EDGE);
		keep_end = stream->turn.fed;
		if (disk->held && !disk->runnable)
			steady_disk_run(disk);
	}
	spin_unlock_irq(&disk->lock);

	steady_buffer_trim(&stream->buffer, keep_start, keep_end);
	if (!chunk->lane)
		return false;

	reached = steady_buffer_fill(&stream->buffer, stream->file, chunk->start, chunk->end);

	spin_lock_irq(&disk->lock);
	list_del(&stream->feeder.node);
	steady_turn_end_chunk(stream, reached, ktime_get_ns());
	spin_unlock_irq(&disk->lock);
	return true;
}

static void steady_feeder_work(struct work_struct *work)
{
	while (steady_feeder_step(container_of(work, struct steady_stream, feeder.work)))
		cond_resched();
}

void steady_feeder_init(struct steady_stream *stream)
{
	INIT_WORK(&stream->feeder.work, steady_feeder_work);
}

void steady_feeder_wake(struct steady_stream *stream)
{
	queue_work(feeder_wq, &stream->feeder.work);
}

struct steady_stream *steady_feeder_current(struct steady_disk *disk)
{
	struct steady_stream *stream;

	lockdep_assert_held(&disk->lock);

	list_for_each_entry(stream, &disk->feeding, feeder.node) {
		if (stream->feeder.task == current)
			return stream;
	}
	return NULL;
}

int __init steady_feeders_init(void)
{
	feeder_wq = alloc_workqueue("steady_feeder", WQ_UNBOUND | WQ_HIGHPRI, WQ_MAX_ACTIVE);
	return feeder_wq ? 0 : -ENOMEM;
}

void steady_feeders_exit(void)
{
	destroy_workqueue(feeder_wq);
}
