// SPDX-License-Identifier: GPL-2.0
/*
 * A stream's lifetime, and the list of all streams.
 */
#include <linux/cred.h>
#include <linux/file.h>
#include <linux/slab.h>

#include "admit/activate.h"
#include "admit/lifetime.h"
#include "admit/revoke.h"
#include "admit/stack.h"
#include "core/account.h"
#include "core/disk.h"
#include "core/stream.h"
#include "core/stream_parts.h"
#include "sched/dispatch.h"
#include "sched/turn.h"
#include "stream/kinds.h"
#include "stream/runs.h"
#include "stream/vbr.h"
#include "stream/write_behind.h"
#include "vfs/cgroup.h"
#include "vfs/file.h"
#include "vfs/file_ref.h"
#include "vfs/owner.h"
#include "vfs/stream_file.h"

static DEFINE_XARRAY(all_streams);
static atomic_long_t last_id;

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
		.bursts = target->bursts,
	};
	member->demand = stream->demand;
	if (stream->demand.scheduled) {
		member->booking.schedule = &stream->track->schedule;
		member->booking.offset = stream->position;
	}
}

/* Adds a leg to @lead, or makes the lead. */
static struct steady_stream *steady_stream_add(struct steady_stream *lead,
					       const struct steady_site *site,
					       const struct steady_target *target,
					       const struct steady_origin *origin)
{
	struct steady_disk *disk = steady_disk_find(site->disk);
	unsigned long id = atomic_long_inc_return(&last_id);
	struct steady_stream *stream;

	if (!disk)
		return ERR_PTR(-ENODEV);

	/* With its place reserved, publishing the stream cannot fail. */
	stream = steady_stream_alloc(target->writes, target->direct, lead);
	if (!stream || xa_reserve(&all_streams, id, GFP_KERNEL))
		goto free_stream;

	stream->account = steady_account_open(disk, origin->payer);
	if (!stream->account)
		goto free_stream;
	if (steady_account_is_limited(stream->account))
		stream->member.quota = &stream->account->quota;

	kref_init(&stream->ref);
	stream->id = id;
	stream->lead = lead ?: stream;
	stream->lead->legs++;
	stream->disk = disk;
	stream->sb = steady_file_sb(target->file);
	stream->member.layout = site->layout;
	stream->stack_flags = target->stack->flags;
	INIT_LIST_HEAD(&stream->watch_node);
	INIT_LIST_HEAD(&stream->stray_node);
	INIT_LIST_HEAD(&stream->stall.node);
	INIT_LIST_HEAD(&stream->blocker.node);
	mutex_init(&stream->move_mutex);
	init_waitqueue_head(&stream->events);

	steady_origin_copy(&stream->origin, origin);
	steady_turn_init(stream);
	steady_stream_init_kind(stream);
	steady_stream_aim(stream, target);
	return stream;

free_stream:
	xa_erase(&all_streams, id);
	kfree(stream);
	steady_disk_put(disk);
	return ERR_PTR(-ENOMEM);
}

struct steady_stream *steady_stream_create(const struct steady_target *target,
					   const struct steady_origin *origin,
					   const struct steady_reserve *call)
{
	/* Readers' leads are dealt out over the disks. Writers' share one, and so their commits. */
	u32 first = target->writes ? 0 : reciprocal_scale(hash_64(target->inode, 32), target->nr_sites);
	struct steady_stream *lead, *last;
	struct steady_cgroup *cgroup;

	lead = steady_stream_add(NULL, &target->sites[first], target, origin);
	if (IS_ERR(lead))
		return lead;

	steady_stream_ask(lead, target, call);
	cgroup = target->direct ? NULL : steady_cgroup_get(origin->memcg);
	if (IS_ERR(cgroup)) {
		steady_stream_close(lead);
		return ERR_CAST(cgroup);
	}
	lead->cgroup = cgroup;
	lead->member.domain = cgroup ? &cgroup->domain : NULL;
	lead->tie.mapped = call->flags & STEADY_RESERVE_MAPPED;

	for (last = lead; lead->legs < target->nr_sites; last = last->next_leg) {
		const struct steady_site *site = &target->sites[(first + lead->legs) % target->nr_sites];
		struct steady_stream *leg = steady_stream_add(lead, site, target, origin);

		if (IS_ERR(leg)) {
			steady_stream_close(lead);
			return leg;
		}
		leg->demand = (struct steady_demand) {
			.writes = target->writes,
			.direct = true,
			.follows = true,
			.loss_ns = call->loss_ns,
		};
		leg->member.demand = leg->demand;
		last->next_leg = leg;
	}

	steady_for_each_leg(last, lead)
		last->sieve = target->sieve;
	return lead;
}

void steady_stream_publish(struct steady_stream *stream)
{
	struct steady_stream *leg;

	steady_for_each_leg(leg, stream)
		xa_store(&all_streams, leg->id, leg, GFP_KERNEL);
}

/* The stream may still be described, and its last reference may go where nothing can sleep. */
static void steady_stream_drop_runs(struct steady_stream *stream)
{
	struct steady_sieve sieve = stream->sieve;
	struct steady_stream *leg;

	steady_for_each_leg(leg, stream) {
		spin_lock_bh(&leg->disk->lock);
		leg->sieve = (struct steady_sieve) { };
		spin_unlock_bh(&leg->disk->lock);
	}
	steady_runs_free(&sieve);
}

void steady_stream_close(struct steady_stream *stream)
{
	struct steady_stream *leg;

	steady_for_each_leg(leg, stream)
		xa_erase(&all_streams, leg->id);

	/* The last data goes out under the reservation. */
	if (stream->demand.writes && stream->enrolled)
		steady_writer_close(stream);
	steady_release(stream);

	/* Nothing starts work for a stream of which no leg is admitted. */
	steady_for_each_leg(leg, stream) {
		flush_work(&leg->work);
		steady_stream_op(leg, release);
		steady_origin_put_memcg(&leg->origin);
		steady_hold_disown(leg->holds, leg->file);
		fput(leg->file);
	}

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
	const struct steady_origin *origin = &stream->origin;
	struct steady_disk *disk = stream->disk;

	*info = (struct steady_stream_info) {
		.id = stream->id,
		.disk_major = MAJOR(disk->devt),
		.disk_minor = MINOR(disk->devt),
		.pid = pid_vnr(origin->pid),
		.uid = from_kuid_munged(current_user_ns(), origin->uid),
		.kind = origin->kind,
		.first_id = stream->lead->id,
		.legs = stream->lead->legs,
		.priority = origin->priority,
	};
	strscpy(info->comm, origin->comm, sizeof(info->comm));

	steady_sched_lock(disk);
	if (stream->admitted) {
		info->time_ns = stream->cost.time_ns;
		info->buffer_limit_bytes = stream->cost.memory;
		info->io_bytes = stream->cost.io_bytes;
		info->period_ns = steady_stream_period_ns(stream);
		info->loss_ns = stream->cost.loss_ns;
	}
	steady_stream_op(stream, describe, info);
	info->inode = origin->inode;
	info->fs_major = MAJOR(origin->device);
	info->fs_minor = MINOR(origin->device);
	info->fd = origin->fd;
	info->moves = stream->moves;
	info->rate = stream->demand.rate;
	info->mean_rate = stream->demand.mean_rate;
	info->position = steady_sieve_offset(&stream->sieve, stream->position);
	info->disk_bytes = stream->disk_bytes;
	info->disk_time_ns = stream->disk_time_ns;
	info->cycles = stream->cycles;
	info->misses = stream->deadline.misses;
	info->jumps = stream->jumps;
	info->slack_last_ns = stream->deadline.slack_last_ns;
	info->slack_least_ns = stream->deadline.slack_least_ns;
	info->revoked = stream->revoked;
	spin_unlock_bh(&disk->lock);
}
