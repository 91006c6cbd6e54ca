// SPDX-License-Identifier: GPL-2.0
/*
 * A stream's lifetime, and the list of all streams.
 */
#include <linux/cred.h>
#include <linux/file.h>
#include <linux/pid.h>
#include <linux/slab.h>

#include "admit.h"
#include "disk.h"
#include "stream.h"

static DEFINE_XARRAY(all_streams);
static atomic_long_t last_id;

static void steady_origin_init(struct steady_origin *origin, struct file *file, int fd)
{
	origin->pid = get_pid(task_tgid(current));
	origin->uid = current_euid();
	origin->fd = fd;
	get_task_comm(origin->comm, current);
	origin->inode = file_inode(file)->i_ino;
	origin->device = file_inode(file)->i_sb->s_dev;
}

struct steady_stream *steady_stream_create(struct steady_disk *disk, struct file *file, int fd,
					   const struct steady_layout *layout, u64 position)
{
	struct steady_stream *stream = kzalloc(sizeof(*stream), GFP_KERNEL_ACCOUNT);
	unsigned long id = atomic_long_inc_return(&last_id);

	/* With its place reserved, publishing the stream cannot fail. */
	if (!stream || xa_reserve(&all_streams, id, GFP_KERNEL)) {
		kfree(stream);
		return ERR_PTR(-ENOMEM);
	}

	kref_init(&stream->ref);
	kref_get(&disk->ref);
	stream->id = id;
	stream->disk = disk;
	stream->file = get_file(file);
	stream->layout = *layout;
	init_waitqueue_head(&stream->events);

	steady_origin_init(&stream->origin, file, fd);
	steady_buffer_init(&stream->buffer, &disk->buffer_bytes);
	steady_reader_init(stream, position);
	steady_turn_init(stream);
	steady_feeder_init(stream);
	return stream;
}

void steady_stream_publish(struct steady_stream *stream)
{
	xa_store(&all_streams, stream->id, stream, GFP_KERNEL);
}

void steady_stream_close(struct steady_stream *stream)
{
	xa_erase(&all_streams, stream->id);
	steady_release(stream);

	/* Nothing wakes the feeder of a stream that is not admitted. */
	cancel_work_sync(&stream->feeder.work);
	steady_buffer_destroy(&stream->buffer);

	flush_work(&stream->reader.atime_work);
	fput(stream->file);
	steady_stream_put(stream);
}

static void steady_stream_free(struct kref *ref)
{
	struct steady_stream *stream = container_of(ref, struct steady_stream, ref);

	put_pid(stream->origin.pid);
	steady_disk_put(stream->disk);
	kfree(stream);
}

void steady_stream_put(struct steady_stream *stream)
{
	kref_put(&stream->ref, steady_stream_free);
}

struct steady_stream *steady_stream_after(u64 id)
{
	unsigned long index = min_t(u64, id, ULONG_MAX);
	struct steady_stream *stream;

	xa_lock(&all_streams);
	stream = xa_find_after(&all_streams, &index, ULONG_MAX, XA_PRESENT);
	if (stream)
		steady_stream_get(stream);
	xa_unlock(&all_streams);
	return stream;
}

void steady_stream_describe(struct steady_stream *stream, struct steady_stream_info *info)
{
	const struct steady_origin *origin = &stream->origin;
	struct steady_disk *disk = stream->disk;

	*info = (struct steady_stream_info) {
		.id = stream->id,
		.inode = origin->inode,
		.fs_major = MAJOR(origin->device),
		.fs_minor = MINOR(origin->device),
		.disk_major = MAJOR(disk->devt),
		.disk_minor = MINOR(disk->devt),
		.pid = pid_vnr(origin->pid),
		.uid = from_kuid_munged(current_user_ns(), origin->uid),
		.fd = origin->fd,
	};
	strscpy(info->comm, origin->comm, sizeof(info->comm));

	spin_lock_irq(&disk->lock);
	if (stream->admitted) {
		steady_turn_follow(stream, ktime_get_ns());
		info->time_ns = stream->cost.time_ns;
		info->buffer_limit_bytes = stream->cost.memory;
		info->ahead_bytes = steady_excess(steady_turn_ready(stream),
						  stream->reader.position);
	}
	info->rate = stream->rate;
	info->buffer_bytes = READ_ONCE(stream->buffer.bytes);
	info->position = stream->reader.position;
	info->disk_bytes = stream->disk_bytes;
	info->disk_time_ns = stream->disk_time_ns;
	info->cycles = stream->cycles;
	info->misses = stream->deadline.misses;
	info->jumps = stream->jumps;
	info->slack_last_ns = stream->deadline.slack_last_ns;
	info->slack_least_ns = stream->deadline.slack_least_ns;
	info->revoked = stream->revoked;
	spin_unlock_irq(&disk->lock);
}
