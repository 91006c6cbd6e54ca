// SPDX-License-Identifier: GPL-2.0
/*
 * A stream's lifetime, and the list of all streams.
 */
#include <linux/cred.h>
#include <linux/file.h>
#include <linux/slab.h>

#include "admit/api.h"
#include "core/event.h"
#include "sched/api.h"
#include "stream/api.h"
#include "stream/read.h"
#include "stream/viewing.h"
#include "stream/write.h"
#include "vfs/cgroup.h"

static DEFINE_XARRAY(all_streams);
static atomic_long_t last_id;

static void steady_stream_set_demand(struct steady_stream *stream,
				     const struct steady_stream_file *target,
				     const struct steady_reserve *call)
{
	struct steady_reservation *reservation = &stream->reservation;

	stream->demand = (struct steady_demand) {
		.rate = call->rate,
		.writes = target->writes,
		.direct = target->direct,
		.loss_ns = call->loss_ns,
		.lead_ns = call->lead_ns,
		.mean_rate = call->mean_rate,
		.statistical = call->flags & STEADY_RESERVE_STATISTICAL,
		.scheduled = call->schedule,
		.bursts = target->bursts,
	};
	reservation->demand = stream->demand;
	if (stream->demand.scheduled) {
		reservation->table_entry.schedule = &stream->vbr->schedule;
		reservation->table_entry.offset = stream->position;
	}
}

/* Adds a leg to @primary, or makes the primary. */
static struct steady_stream *steady_stream_add(struct steady_stream *primary,
					       const struct steady_file_part *part,
					       const struct steady_stream_file *target,
					       const struct steady_owner *owner)
{
	struct steady_disk *disk = steady_disk_find(part->disk);
	unsigned long id = atomic_long_inc_return(&last_id);
	struct steady_stream *stream;

	if (!disk)
		return ERR_PTR(-ENODEV);

	/* With its place reserved, publishing the stream cannot fail. */
	stream = steady_stream_alloc(target->writes, target->direct, primary);
	if (!stream || xa_reserve(&all_streams, id, GFP_KERNEL))
		goto free_stream;

	stream->account = steady_account_open(disk, owner->quota_uid);
	if (!stream->account)
		goto free_stream;
	if (steady_account_is_limited(stream->account))
		stream->reservation.quota = &stream->account->quota;

	kref_init(&stream->ref);
	stream->id = id;
	stream->primary = primary ?: stream;
	stream->primary->legs++;
	stream->disk = disk;
	stream->sb = steady_file_sb(target->file);
	stream->reservation.layout = part->layout;
	INIT_LIST_HEAD(&stream->watch_node);
	INIT_LIST_HEAD(&stream->off_schedule_node);
	INIT_LIST_HEAD(&stream->stall.node);
	INIT_LIST_HEAD(&stream->blocker.node);
	mutex_init(&stream->move_mutex);
	init_waitqueue_head(&stream->events);

	steady_owner_copy(&stream->owner, owner);
	steady_turn_init(stream);
	steady_stream_init_kind(stream);
	steady_stream_set_file(stream, target);
	return stream;

free_stream:
	xa_erase(&all_streams, id);
	kfree(stream);
	steady_disk_put(disk);
	return ERR_PTR(-ENOMEM);
}

struct steady_stream *steady_stream_create(const struct steady_stream_file *target,
					   const struct steady_owner *owner,
					   const struct steady_reserve *call)
{
	/*
	 * Readers' primaries are dealt out over the disks. Writers' share one, and so their
	 * commits.
	 */
	u32 first = target->writes ? 0 :
				     reciprocal_scale(hash_64(target->inode, 32), target->nr_parts);
	struct steady_stream *primary, *last;
	struct steady_cgroup *cgroup;

	primary = steady_stream_add(NULL, &target->parts[first], target, owner);
	if (IS_ERR(primary))
		return primary;

	steady_stream_set_demand(primary, target, call);
	cgroup = target->direct ? NULL : steady_cgroup_get(owner->memcg);
	if (IS_ERR(cgroup)) {
		steady_stream_close(primary);
		return ERR_CAST(cgroup);
	}
	primary->cgroup = cgroup;
	primary->reservation.domain = cgroup ? &cgroup->domain : NULL;
	primary->linger.mapped = call->flags & STEADY_RESERVE_MAPPED;

	for (last = primary; primary->legs < target->nr_parts; last = last->next_leg) {
		const struct steady_file_part *part =
			&target->parts[(first + primary->legs) % target->nr_parts];
		struct steady_stream *leg = steady_stream_add(primary, part, target, owner);

		if (IS_ERR(leg)) {
			steady_stream_close(primary);
			return leg;
		}
		leg->demand = (struct steady_demand) {
			.writes = target->writes,
			.direct = true,
			.is_secondary = true,
			.loss_ns = call->loss_ns,
		};
		leg->reservation.demand = leg->demand;
		last->next_leg = leg;
	}

	steady_for_each_leg(last, primary)
		last->ranges = target->ranges;
	return primary;
}

void steady_stream_publish(struct steady_stream *stream)
{
	struct steady_stream *leg;

	steady_for_each_leg(leg, stream)
		xa_store(&all_streams, leg->id, leg, GFP_KERNEL);

	stream->is_published = true;
	spin_lock_bh(&stream->disk->lock);
	steady_event_post_for(stream, STEADY_EVENT_BEGIN, 0, 0);
	spin_unlock_bh(&stream->disk->lock);
}

static void steady_stream_tell_end(struct steady_stream *stream)
{
	struct steady_stream_info info;

	steady_stream_describe_whole(stream, &info);
	steady_event_post(&(struct steady_event) {
		.kind = STEADY_EVENT_END,
		.reason = info.revoked,
		.id = info.id,
		.rate = info.rate,
		.length_ns = ktime_get_ns() - stream->admitted_ns,
		.misses = info.misses,
		.used_bytes = info.used_bytes,
		.excess_bytes = info.excess_bytes,
	}, &stream->owner, stream->disk->devt);
}

/* The stream may still be described, and its last reference may go where nothing can sleep. */
static void steady_stream_drop_runs(struct steady_stream *stream)
{
	struct steady_range_map ranges = stream->ranges;
	struct steady_stream *leg;

	steady_for_each_leg(leg, stream) {
		spin_lock_bh(&leg->disk->lock);
		leg->ranges = (struct steady_range_map) { };
		spin_unlock_bh(&leg->disk->lock);
	}
	steady_runs_free(&ranges);
}

void steady_stream_close(struct steady_stream *stream)
{
	struct steady_stream *leg;

	steady_for_each_leg(leg, stream)
		xa_erase(&all_streams, leg->id);
	if (stream->viewing)
		steady_viewing_detach(stream);

	/* The last data goes out under the reservation. */
	if (stream->demand.writes && stream->was_admitted)
		steady_writer_close(stream);
	steady_release(stream);
	if (stream->is_published)
		steady_stream_tell_end(stream);

	/* Nothing starts work for a stream of which no leg is admitted. */
	steady_for_each_leg(leg, stream) {
		flush_work(&leg->work);
		steady_stream_op(leg, release);
		steady_owner_put_memcg(&leg->owner);
		steady_file_ref_disown(leg->file_refs, leg->file);
		fput(leg->file);
	}

	if (stream->viewing)
		steady_viewing_release(stream);
	steady_stream_drop_runs(stream);
	steady_for_each_leg(leg, stream)
		steady_account_close(leg->account);
	steady_cgroup_put(stream->cgroup);
	steady_stream_put(stream);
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
	const struct steady_owner *owner = &stream->owner;
	struct steady_disk *disk = stream->disk;

	*info = (struct steady_stream_info) {
		.id = stream->id,
		.disk_major = MAJOR(disk->devt),
		.disk_minor = MINOR(disk->devt),
		.pid = pid_vnr(owner->pid),
		.uid = from_kuid_munged(current_user_ns(), owner->uid),
		.kind = owner->kind,
		.first_id = stream->primary->id,
		.legs = stream->primary->legs,
		.priority = owner->priority,
	};
	strscpy(info->comm, owner->comm, sizeof(info->comm));

	steady_sched_lock(disk);
	if (stream->admitted) {
		info->time_ns = stream->cost.time_ns;
		info->buffer_limit_bytes = stream->cost.memory;
		info->io_bytes = stream->cost.io_bytes;
		info->period_ns = steady_stream_period_ns(stream);
		info->loss_ns = stream->cost.loss_ns;
	}
	steady_stream_op(stream, describe, info);
	info->inode = owner->inode;
	info->fs_major = MAJOR(owner->device);
	info->fs_minor = MINOR(owner->device);
	info->fd = owner->fd;
	info->moves = stream->moves;
	info->rate = stream->demand.rate;
	info->mean_rate = stream->demand.mean_rate;
	info->position = steady_range_map_offset(&stream->ranges, stream->position);
	if (stream->reader)
		info->position = steady_excess(info->position, stream->reader->base);
	info->disk_bytes = stream->disk_bytes;
	info->disk_time_ns = stream->disk_time_ns;
	info->cycles = stream->cycles;
	info->misses = stream->deadline.misses;
	info->used_bytes = stream->usage.bytes;
	info->excess_bytes = stream->usage.excess_bytes;
	info->jumps = stream->jumps;
	info->slack_last_ns = stream->deadline.slack_last_ns;
	info->slack_least_ns = stream->deadline.slack_least_ns;
	info->revoked = stream->revoked;
	spin_unlock_bh(&disk->lock);
}

void steady_stream_describe_whole(struct steady_stream *stream, struct steady_stream_info *info)
{
	struct steady_stream_info part;
	struct steady_stream *leg;

	steady_stream_describe(stream, info);
	steady_for_each_leg(leg, stream->next_leg) {
		steady_stream_describe(leg, &part);
		info->time_ns += part.time_ns;
		info->disk_bytes += part.disk_bytes;
		info->disk_time_ns += part.disk_time_ns;
		info->misses += part.misses;
	}
}
