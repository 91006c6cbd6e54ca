// SPDX-License-Identifier: GPL-2.0
/*
 * The stream descriptor.
 */
#include <linux/anon_inodes.h>
#include <linux/module.h>
#include <linux/poll.h>

#include "admit.h"
#include "handle.h"
#include "ioctl.h"
#include "stream.h"

static int steady_handle_set_rate(struct steady_stream *stream, struct steady_argument argument)
{
	struct steady_set_rate call;
	int err;

	err = steady_copy_in(&call, sizeof(call), argument);
	if (err)
		return err;
	if (call.flags || call.reserved)
		return -EINVAL;

	/* Find an address that cannot be written before anything has changed. */
	call.verdict = (struct steady_verdict) { };
	err = steady_check_rate(call.rate) ?: steady_copy_out(argument, &call, sizeof(call));
	if (err)
		return err;

	err = steady_admit(stream, call.rate, &call.verdict);
	if (err)
		steady_count_refusal(stream->disk, stream->id, call.rate, &call.verdict);
	return steady_copy_out(argument, &call, sizeof(call)) ?: err;
}

static int steady_handle_describe(struct steady_stream *stream, struct steady_argument argument)
{
	struct steady_stream_info info;
	int err;

	steady_stream_describe(stream, &info);
	err = steady_copy_out(argument, &info, sizeof(info));
	if (err)
		return err;

	spin_lock_irq(&stream->disk->lock);
	stream->misses_seen = max(stream->misses_seen, info.misses);
	spin_unlock_irq(&stream->disk->lock);
	return 0;
}

static long steady_handle_ioctl(struct file *file, unsigned int cmd, unsigned long arg)
{
	struct steady_stream *stream = file->private_data;

	switch (STEADY_COMMAND(cmd)) {
	case STEADY_COMMAND(STEADY_IOC_SET_RATE):
		return steady_handle_set_rate(stream, steady_argument(cmd, arg));
	case STEADY_COMMAND(STEADY_IOC_STREAM):
		return steady_handle_describe(stream, steady_argument(cmd, arg));
	default:
		return -ENOTTY;
	}
}

static __poll_t steady_handle_poll(struct file *file, poll_table *wait)
{
	struct steady_stream *stream = file->private_data;
	__poll_t events = 0;

	poll_wait(file, &stream->events, wait);

	spin_lock_irq(&stream->disk->lock);
	if (stream->deadline.misses != stream->misses_seen)
		events |= EPOLLIN | EPOLLPRI;
	if (stream->revoked)
		events |= EPOLLHUP;
	spin_unlock_irq(&stream->disk->lock);
	return events;
}

static int steady_handle_release(struct inode *inode, struct file *file)
{
	steady_stream_close(file->private_data);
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
