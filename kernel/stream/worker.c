// SPDX-License-Identifier: GPL-2.0
/*
 * The feeder turns a stream's turns into requests, by reading ahead (readahead.c)
 * or writing behind (write_behind.c).
 *
 * It goes through the file system and may block there for any time, so each
 * stream has a work item of its own.
 */
#include <linux/file.h>

#include "core/account.h"
#include "core/disk.h"
#include "core/stream.h"

bool steady_feeder_may_work(const struct steady_stream *stream)
{
	lockdep_assert_held(&stream->disk->lock);

	return stream->admitted && !stream->feeder.old_file;
}

void steady_feeder_settle(struct steady_stream *stream, u64 now)
{
	struct steady_disk *disk = stream->disk;

	steady_turn_settle(stream, now);
	steady_cycle_feed(disk, now);
	if (disk->held && !disk->runnable)
		steady_disk_run(disk);
}

/* The program or the lead sends the requests, so its turn is whatever it has waiting. */
static void steady_feeder_pass(struct steady_stream *stream)
{
	spin_lock_irq(&stream->disk->lock);
	steady_turn_drop_goals(&stream->turn);
	if (stream->admitted) {
		u64 now = ktime_get_ns();

		if (steady_stream_reads_ahead(stream->lead))
			steady_leg_claim(stream, now);
		steady_feeder_settle(stream, now);
	}
	spin_unlock_irq(&stream->disk->lock);
}

static void steady_feeder_retire(struct steady_stream *stream, struct file *file)
{
	if (stream->demand.writes && !stream->demand.follows)
		steady_writer_retire(stream, file);
	steady_buffer_trim(&stream->buffer, 0, 0);
	steady_hold_disown(stream, file);

	spin_lock_irq(&stream->disk->lock);
	stream->feeder.old_file = NULL;
	spin_unlock_irq(&stream->disk->lock);
	fput(file);
}

static void steady_feeder_work(struct work_struct *work)
{
	struct steady_stream *stream = container_of(work, struct steady_stream, feeder.work);
	struct file *old_file = READ_ONCE(stream->feeder.old_file);

	if (old_file)
		steady_feeder_retire(stream, old_file);

	if (stream->demand.writes && !stream->demand.follows) {
		steady_writer_feed(stream);
	} else if (stream->demand.direct) {
		steady_feeder_pass(stream);
	} else {
		while (steady_window_feed(stream))
			cond_resched();
	}
}

void steady_feeder_init(struct steady_stream *stream)
{
	INIT_WORK(&stream->feeder.work, steady_feeder_work);
}

void steady_feeder_wake(struct steady_stream *stream)
{
	queue_work(stream->account->feeders, &stream->feeder.work);
}

struct workqueue_struct *steady_feeders_create(void)
{
	return alloc_workqueue("steady_feeder", WQ_UNBOUND | WQ_HIGHPRI | WQ_FREEZABLE,
			       WQ_MAX_ACTIVE);
}
