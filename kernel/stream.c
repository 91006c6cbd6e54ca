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
#include "slots.h"
#include "stream.h"

static DEFINE_XARRAY(all_streams);
static atomic_long_t last_id;

void steady_stream_aim(struct steady_stream *stream, const struct steady_target *target)
{
	stream->file = get_file(target->file);
	stream->origin.fd = target->fd;
	stream->origin.inode = file_inode(target->file)->i_ino;
	stream->position = target->position;
	stream->window.fed = target->position;
	stream->window.filled = false;
	stream->plan.sector = target->layout.first >> SECTOR_SHIFT;
}

static void steady_stream_ask(struct steady_stream *stream, const struct steady_target *target,
			      const struct steady_reserve *call)
{
	struct steady_member *member = &stream->member;

	stream->demand = (struct steady_demand) {
		.rate = call->rate,
		.writes = target->writes,
		.direct = target->direct,
		.loss_ns = call->loss_ns,
		.mean_rate = call->mean_rate,
		.statistical = call->flags & STEADY_RESERVE_STATISTICAL,
		.scheduled = call->schedule,
	};
	member->demand = stream->demand;
	member->layout = target->layout;
	if (stream->demand.scheduled) {
		member->booking.schedule = &stream->track.schedule;
		member->booking.offset = target->position;
	}
}

struct steady_stream *steady_stream_create(struct steady_disk *disk,
					   const struct steady_target *target,
					   const struct steady_reserve *call)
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
	stream->sb = file_inode(target->file)->i_sb;
	steady_stream_ask(stream, target, call);
	INIT_LIST_HEAD(&stream->track.node);
	mutex_init(&stream->move_mutex);
	init_waitqueue_head(&stream->events);

	stream->origin.pid = get_pid(task_tgid(current));
	stream->origin.uid = current_euid();
	stream->origin.device = stream->sb->s_dev;
	get_task_comm(stream->origin.comm, current);

	steady_buffer_init(&stream->buffer, &disk->buffer_bytes);
	steady_reader_init(stream);
	steady_window_init(stream);
	steady_commit_init(stream);
	steady_turn_init(stream);
	steady_feeder_init(stream);
	steady_stream_aim(stream, target);
	return stream;
}

void steady_stream_publish(struct steady_stream *stream)
{
	xa_store(&all_streams, stream->id, stream, GFP_KERNEL);
}

void steady_stream_close(struct steady_stream *stream)
{
	xa_erase(&all_streams, stream->id);

	/* The last data goes out under the reservation. */
	if (stream->demand.writes && stream->enrolled)
		steady_writer_close(stream);
	steady_release(stream);

	/* Nothing starts work for a stream that is not admitted. */
	flush_work(&stream->feeder.work);
	flush_work(&stream->writer.commit_work);
	steady_buffer_destroy(&stream->buffer);
	steady_slots_free(&stream->track.schedule);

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

u64 steady_stream_period_ns(const struct steady_stream *stream)
{
	return stream->disk->terms.cycle_ns << stream->cost.shift;
}

u64 steady_stream_buffer_bytes(const struct steady_stream *stream)
{
	if (stream->admitted && stream->demand.writes && !stream->demand.direct)
		return steady_writer_backlog(stream);
	return READ_ONCE(stream->buffer.bytes);
}

void steady_stream_describe(struct steady_stream *stream, struct steady_stream_info *info)
{
	const struct steady_origin *origin = &stream->origin;
	struct steady_disk *disk = stream->disk;

	*info = (struct steady_stream_info) {
		.id = stream->id,
		.fs_major = MAJOR(origin->device),
		.fs_minor = MINOR(origin->device),
		.disk_major = MAJOR(disk->devt),
		.disk_minor = MINOR(disk->devt),
		.pid = pid_vnr(origin->pid),
		.uid = from_kuid_munged(current_user_ns(), origin->uid),
		.kind = (stream->demand.writes ? STEADY_STREAM_WRITE : 0) |
			(stream->demand.direct ? STEADY_STREAM_DIRECT : 0) |
			(stream->demand.statistical ? STEADY_STREAM_STATISTICAL : 0) |
			(stream->demand.scheduled ? STEADY_STREAM_SCHEDULED : 0),
	};
	strscpy(info->comm, origin->comm, sizeof(info->comm));

	spin_lock_irq(&disk->lock);
	info->buffer_bytes = steady_stream_buffer_bytes(stream);
	if (stream->admitted) {
		info->time_ns = stream->cost.time_ns;
		info->buffer_limit_bytes = stream->cost.memory;
		info->io_bytes = stream->cost.io_bytes;
		info->period_ns = steady_stream_period_ns(stream);
		info->loss_ns = stream->cost.loss_ns;
	}
	if (stream->admitted && steady_stream_reads_ahead(stream)) {
		steady_window_follow(stream, ktime_get_ns());
		info->ahead_bytes = steady_excess(steady_window_ready(stream), stream->position);
		info->buffer_limit_bytes = steady_window_bytes(stream) + STEADY_BUFFER_EDGE;
	}
	info->inode = origin->inode;
	info->fd = origin->fd;
	info->moves = stream->moves;
	info->rate = stream->demand.rate;
	info->mean_rate = stream->demand.mean_rate;
	info->standing = stream->track.standing;
	info->readmissions = stream->track.readmissions;
	info->position = stream->position;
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
