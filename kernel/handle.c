// SPDX-License-Identifier: GPL-2.0
/*
 * The stream descriptor.
 */
#include <linux/anon_inodes.h>
#include <linux/file.h>
#include <linux/module.h>
#include <linux/poll.h>

#include "admit/api.h"
#include "api.h"
#include "stream/read.h"
#include "stream/write.h"

static int steady_handle_set_rate(struct steady_stream *stream, struct steady_argument argument)
{
	struct steady_set_rate call;
	int err;

	err = steady_copy_in(&call, sizeof(call), argument);
	if (err)
		return err;
	if (call.flags || call.reserved || stream->demand.scheduled)
		return -EINVAL;

	/* Find an address that cannot be written before anything has changed. */
	call.verdict = (struct steady_verdict) { };
	err = steady_check_rates(call.rate, call.mean_rate, stream->demand.statistical) ?:
	      steady_copy_out(argument, &call, sizeof(call));
	if (err)
		return err;

	if (call.mean_rate && !steady_stream_reads_ahead(stream)) {
		err = steady_refuse(&call.verdict, STEADY_REFUSAL_OPEN_MODE);
		steady_count_refusal(stream->disk->devt, &stream->owner, stream->id, call.rate,
				     &call.verdict);
	} else {
		err = steady_set_rate(stream, &call);
	}
	return steady_copy_out(argument, &call, sizeof(call)) ?: err;
}

static int steady_handle_seek(struct steady_stream *stream, struct steady_argument argument)
{
	struct steady_seek call;
	int err;

	err = steady_copy_in(&call, sizeof(call), argument);
	if (err)
		return err;
	if (call.flags || call.reserved || call.offset > S64_MAX || !stream->demand.scheduled ||
	    stream->viewing)
		return -EINVAL;

	/* Find an address that cannot be written before anything has changed. */
	call.verdict = (struct steady_verdict) { };
	err = steady_copy_out(argument, &call, sizeof(call));
	if (err)
		return err;

	err = steady_vbr_seek(stream, call.offset, &call.verdict);
	if (err)
		steady_count_refusal(stream->disk->devt, &stream->owner, stream->id, 0,
				     &call.verdict);
	return steady_copy_out(argument, &call, sizeof(call)) ?: err;
}

static int steady_handle_replan(struct steady_stream *stream, struct steady_argument argument)
{
	struct steady_replan call;
	int err;

	err = steady_copy_in(&call, sizeof(call), argument);
	if (err)
		return err;
	if (call.flags || call.reserved || !stream->demand.scheduled || stream->linger.is_tied)
		return -EINVAL;

	/* Find an address that cannot be written before anything has changed. */
	call.verdict = (struct steady_verdict) { };
	err = steady_copy_out(argument, &call, sizeof(call)) ?: steady_replan(stream, &call);
	if (call.verdict.refusal)
		steady_count_refusal(stream->disk->devt, &stream->owner, stream->id, 0,
				     &call.verdict);
	return steady_copy_out(argument, &call, sizeof(call)) ?: err;
}

static int steady_move_to(struct steady_stream *stream, struct steady_stream_file *target,
			  struct steady_move *call)
{
	struct steady_stream *leg;
	int err;

	err = steady_stream_file_check(target, &call->verdict) ?:
	      steady_owner_find(&stream->owner, target);
	if (err)
		return err;
	if (steady_file_sb(target->file) != stream->sb)
		return -EXDEV;
	if (target->writes != stream->demand.writes || target->direct != stream->demand.direct)
		return steady_refuse(&call->verdict, STEADY_REFUSAL_OPEN_MODE);

	err = steady_stream_file_map(target, &call->verdict) ?:
	      mutex_lock_killable(&stream->move_mutex);
	if (err)
		return err;

	steady_for_each_leg(leg, stream) {
		if (READ_ONCE(leg->old_file))
			flush_work(&leg->work);
	}
	if (stream->reader)
		flush_work(&stream->reader->setup.atime_work);

	err = steady_move(stream, target, call);
	if (!err)
		steady_writer_begin(stream);
	mutex_unlock(&stream->move_mutex);
	return err;
}

static int steady_handle_move(struct steady_stream *stream, struct steady_argument argument)
{
	u32 direction = stream->demand.writes ? 0 : STEADY_RESERVE_READ;
	struct steady_stream_file target;
	struct steady_move call;
	int err;

	err = steady_copy_in(&call, sizeof(call), argument);
	if (err)
		return err;
	if ((call.flags & ~STEADY_RESERVE_OFFSET) || call.reserved || stream->demand.scheduled ||
	    stream->ranges.count || stream->viewing)
		return -EINVAL;

	/* Find an address that cannot be written before anything has changed. */
	call.result = 0;
	call.verdict = (struct steady_verdict) { };
	err = steady_copy_out(argument, &call, sizeof(call)) ?:
	      steady_stream_file_open(&target, call.fd, call.flags | direction, call.offset);
	if (!err) {
		err = steady_move_to(stream, &target, &call);
		steady_stream_file_close(&target);
	}
	return steady_copy_out(argument, &call, sizeof(call)) ?: err;
}

static int steady_handle_describe(struct steady_stream *stream, struct steady_argument argument)
{
	struct steady_stream_info info;
	int err;

	steady_stream_describe_whole(stream, &info);
	err = steady_copy_out(steady_argument_grown(argument, struct steady_stream_info, used_bytes),
			      &info, sizeof(info));
	if (err)
		return err;

	spin_lock_bh(&stream->disk->lock);
	stream->misses_seen = max(stream->misses_seen, info.misses);
	stream->readmissions_seen = max(stream->readmissions_seen, info.readmissions);
	spin_unlock_bh(&stream->disk->lock);
	return 0;
}

static long steady_handle_ioctl(struct file *file, unsigned int cmd, unsigned long arg)
{
	struct steady_stream *stream = file->private_data;

	switch (STEADY_COMMAND(cmd)) {
	case STEADY_COMMAND(STEADY_IOC_SET_RATE):
		return steady_handle_set_rate(stream, steady_argument(cmd, arg));
	case STEADY_COMMAND(STEADY_IOC_MOVE):
		return steady_handle_move(stream, steady_argument(cmd, arg));
	case STEADY_COMMAND(STEADY_IOC_SEEK):
		return steady_handle_seek(stream, steady_argument(cmd, arg));
	case STEADY_COMMAND(STEADY_IOC_REPLAN):
		return steady_handle_replan(stream, steady_argument(cmd, arg));
	case STEADY_COMMAND(STEADY_IOC_STREAM):
		return steady_handle_describe(stream, steady_argument(cmd, arg));
	default:
		return -ENOTTY;
	}
}

static __poll_t steady_handle_poll(struct file *file, poll_table *wait)
{
	struct steady_stream *stream = file->private_data;
	const struct steady_stream *leg;
	__poll_t events = 0;
	u64 misses = 0;

	poll_wait(file, &stream->events, wait);

	spin_lock_bh(&stream->disk->lock);
	steady_for_each_leg(leg, stream)
		misses += READ_ONCE(leg->deadline.misses);
	if (misses != stream->misses_seen ||
	    (stream->vbr && stream->vbr->readmissions != stream->readmissions_seen))
		events |= EPOLLIN | EPOLLPRI;
	if (!stream->window || stream->window->filled)
		events |= EPOLLOUT;
	if (stream->revoked)
		events |= EPOLLHUP;
	spin_unlock_bh(&stream->disk->lock);
	return events;
}

static int steady_handle_release(struct inode *inode, struct file *file)
{
	struct steady_stream *stream = file->private_data;

	if (stream->linger.is_tied)
		steady_linger_begin(stream);
	else
		steady_stream_close(stream);
	return 0;
}

static const struct file_operations steady_handle_fops = {
	.owner		= THIS_MODULE,
	.unlocked_ioctl	= steady_handle_ioctl,
	.compat_ioctl	= compat_ptr_ioctl,
	.poll		= steady_handle_poll,
	.release	= steady_handle_release,
};

struct file *steady_handle_create(struct steady_stream *stream)
{
	return anon_inode_getfile("[steady]", &steady_handle_fops, stream, O_RDONLY);
}
