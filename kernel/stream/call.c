// SPDX-License-Identifier: GPL-2.0
/*
 * The program's calls on a file that it writes, or uses with O_DIRECT. vfs/hook.c hands them
 * to us. Each is measured against the stream's rate, and its requests become the stream's.
 */
#include "core/io_owner.h"
#include "sched/api.h"
#include "stream/api.h"
#include "stream/write.h"

/**
 * struct steady_call - one such call
 * @io_owner: makes its requests the stream's
 * @file: the open file
 * @syncs: it waits for the file's writeback
 * @paid: its bytes that are within the stream's rate
 * @excused: it is not subject to dirty-page throttling
 */
struct steady_call {
	struct steady_io_owner io_owner;
	struct file *file;
	bool syncs;
	u64 paid;
	bool excused;
};

static struct steady_stream *steady_stream_of(struct steady_hook *hook)
{
	return container_of(hook, struct steady_stream_hook, hook)->stream;
}

static bool steady_call_counts(const struct steady_call *call, const struct steady_stream *stream)
{
	return stream->admitted && stream->file == call->file;
}

/* Returns whether the call is the stream's, and so must be ended. */
static bool steady_call_begin(struct steady_call *call, struct steady_stream *stream, u64 bytes)
{
	struct steady_disk *disk = stream->disk;
	bool counts;
	u64 now;

	now = steady_sched_lock(disk);
	counts = steady_call_counts(call, stream);
	if (counts) {
		steady_io_owner_enter(&call->io_owner, stream, STEADY_LANE_SLACK);
		call->paid = steady_bucket_take(stream, bytes, now);
		call->excused = stream->demand.writes && call->paid == bytes &&
				steady_writer_backlog(stream) <= 2 * stream->bucket->depth;
		stream->writer->waiters += call->syncs;
		if (call->syncs)
			steady_turn_mark_waited(stream, now);
	}
	spin_unlock_bh(&disk->lock);
	if (counts)
		steady_legs_expect(stream, call->paid, call->syncs);
	return counts;
}

/* The call has moved @done bytes of @transfer, which is NULL for a sync. */
static void steady_call_end(struct steady_call *call, const struct steady_transfer *transfer,
			    u64 done)
{
	struct steady_stream *stream = call->io_owner.stream;

	spin_lock_bh(&stream->disk->lock);
	steady_io_owner_leave(&call->io_owner);
	stream->writer->waiters -= call->syncs;
	steady_bucket_refund(stream, call->paid, done);
	if (done && steady_call_counts(call, stream)) {
		u64 now = ktime_get_ns();

		steady_usage_add(stream, done, now);
		if (transfer->writes)
			steady_writer_note(stream, transfer->start, done, transfer->size, now);
		else
			stream->position = transfer->start + done;
	}
	spin_unlock_bh(&stream->disk->lock);
}

static ssize_t steady_call_transfer(struct steady_hook *hook,
				    const struct steady_transfer *transfer)
{
	struct steady_stream *stream = steady_stream_of(hook);
	struct steady_call call = { .file = transfer->file };
	ssize_t ret;

	if (!transfer->bytes || stream->demand.writes != transfer->writes ||
	    !steady_call_begin(&call, stream, transfer->bytes))
		return steady_transfer_run(transfer, false, false);
	ret = steady_transfer_run(transfer, true, call.excused);
	steady_call_end(&call, transfer,
			ret == -EIOCBQUEUED ? transfer->bytes : max_t(ssize_t, ret, 0));
	return ret;
}

static int steady_call_fsync(struct steady_hook *hook, struct file *file, loff_t start, loff_t end,
			     int datasync)
{
	struct steady_call call = { .file = file, .syncs = true };
	struct steady_stream *stream = steady_stream_of(hook);
	int err;

	if (!steady_call_begin(&call, stream, 0))
		return steady_fsync_run(file, start, end, datasync);
	if (!datasync)
		steady_writer_log_times(stream, file);
	err = steady_fsync_run(file, start, end, datasync);
	steady_call_end(&call, NULL, 0);
	return err;
}

static long steady_call_fallocate(struct steady_hook *hook, struct file *file, int mode,
				  loff_t offset, loff_t length)
{
	return steady_space_fallocate(steady_writer_space(steady_stream_of(hook)), file, mode,
				      offset, length);
}

static void steady_call_get(struct steady_hook *hook)
{
	steady_stream_get(steady_stream_of(hook));
}

static void steady_call_put(struct steady_hook *hook)
{
	steady_stream_put(steady_stream_of(hook));
}

static const struct steady_hook_ops steady_call_ops = {
	.get		= steady_call_get,
	.put		= steady_call_put,
	.transfer	= steady_call_transfer,
	.fsync		= steady_call_fsync,
	.fallocate	= steady_call_fallocate,
};

void steady_calls_init(struct steady_stream *stream)
{
	*stream->hook =
		(struct steady_stream_hook){ .hook.ops = &steady_call_ops, .stream = stream };
}

void steady_calls_open(struct steady_stream *stream)
{
	steady_hook_open(&stream->hook->hook, stream->file);
}

void steady_calls_close(struct steady_stream *stream)
{
	steady_hook_close(&stream->hook->hook);
}
