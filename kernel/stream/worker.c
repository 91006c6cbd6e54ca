// SPDX-License-Identifier: GPL-2.0
/*
 * The worker turns a stream's turns into requests, by reading ahead (readahead.c)
 * or writing behind (write_behind.c).
 *
 * It goes through the file system and may block there for any time, so each
 * stream has a work item of its own.
 */
#include <linux/file.h>

#include "sched/api.h"
#include "stream/api.h"
#include "vfs/api.h"

bool steady_worker_may_work(const struct steady_stream *stream)
{
	lockdep_assert_held(&stream->disk->lock);

	return stream->admitted && !stream->old_file;
}

void steady_worker_update(struct steady_stream *stream, u64 now)
{
	struct steady_disk *disk = stream->disk;

	steady_turn_update(stream, now);
	steady_cycle_advance(disk, now);
	if (steady_disk_held(disk) && !disk->runnable)
		steady_disk_run(disk);
}

static void steady_worker_retire(struct steady_stream *stream)
{
	struct file *file;

	/* The move may still be under way on another CPU, and holds the lock until it is whole. */
	spin_lock_bh(&stream->disk->lock);
	file = stream->old_file;
	spin_unlock_bh(&stream->disk->lock);

	steady_stream_op(stream, retire, file);
	steady_file_ref_disown(stream->file_refs, file);

	spin_lock_bh(&stream->disk->lock);
	stream->old_file = NULL;
	spin_unlock_bh(&stream->disk->lock);
	fput(file);
}

static void steady_worker_work(struct work_struct *work)
{
	struct steady_stream *stream = container_of(work, struct steady_stream, work);

	if (READ_ONCE(stream->old_file))
		steady_worker_retire(stream);

	stream->ops->submit(stream);
}

void steady_worker_init(struct steady_stream *stream)
{
	INIT_WORK(&stream->work, steady_worker_work);
}
