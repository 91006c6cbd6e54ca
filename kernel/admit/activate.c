// SPDX-License-Identifier: GPL-2.0
/*
 * Acting on what admission has decided.
 *
 * A disk's admission state is kept under a mutex, and its IO is scheduled under a spinlock. So the
 * disk and each stream have copies of that state, which are brought up to date here. Here too a
 * stream and its file are put on the disk's lists, and taken off.
 */
#include "admit/api.h"
#include "core/trace.h"
#include "model/admission.h"
#include "sched/api.h"
#include "vfs/observe.h"

void steady_stream_set_file(struct steady_stream *stream, const struct steady_stream_file *target)
{
	const struct steady_file_part *part = steady_stream_file_part(target, stream->disk->devt);

	stream->file = steady_file_ref_get(stream->file_refs, target->file);
	stream->mapping = steady_file_mapping(target->file);
	stream->stack_flags = target->stack_flags;
	steady_owner_set_file(&stream->owner, target);
	stream->position = steady_range_map_position(&target->ranges, target->position);
	if (part)
		steady_plan_set_sector(stream, part->layout.first >> SECTOR_SHIFT);
}

bool steady_stream_exists(const struct file *file, const struct pid *pid)
{
	struct steady_stream *stream;
	struct steady_disk *disk;

	lockdep_assert_held(&steady_admission_mutex);

	list_for_each_entry(disk, &steady_disks, node) {
		steady_for_each_on_mapping(disk, stream, steady_file_mapping(file)) {
			if (stream->file == file || (stream->mapping == steady_file_mapping(file) &&
						     stream->owner.pid == pid))
				return true;
		}
	}
	return false;
}

/* Adds a stream that writes to the disk's counts, or with a @step of -1 takes it out. */
static void steady_count_writer(struct steady_stream *stream, int step)
{
	struct steady_commit *commit = &stream->disk->commit;

	if (!stream->demand.writes)
		return;
	if (stream->stack_flags & STEADY_STACK_VEILED)
		WRITE_ONCE(commit->bounced, commit->bounced + step);
	if (stream->stack_flags & STEADY_STACK_RELAYED)
		WRITE_ONCE(commit->deferred, commit->deferred + step);
}

static void steady_attach_file(struct steady_stream *stream)
{
	steady_observe_leave(stream->file);
	steady_stream_op(stream, attach_file);
}

static void steady_link_file(struct steady_stream *stream, u64 now)
{
	steady_count_writer(stream, 1);
	hash_add(stream->disk->files, &stream->file_node, (unsigned long)stream->mapping);
	steady_stream_op(stream, new_file, now);
}

static void steady_unlink_file(struct steady_stream *stream)
{
	steady_count_writer(stream, -1);
	hash_del(&stream->file_node);
	list_del_init(&stream->watch_node);
}

static void steady_take_cost(struct steady_stream *stream, u64 old_cycle_ns, u64 now)
{
	const struct steady_reservation *reservation = &stream->reservation;
	struct steady_cost old = stream->cost;

	stream->cost = reservation->cost;
	stream->demand.rate = reservation->demand.rate;
	stream->demand.mean_rate = reservation->demand.mean_rate;
	stream->demand.lag_ns = reservation->demand.lag_ns;
	stream->demand.lead_ns = reservation->demand.lead_ns;
	steady_plan_set_wait(stream, reservation->wait);
	stream->table_entry.mib_ns = reservation->table_entry.mib_ns;
	stream->table_entry.access_ns = reservation->table_entry.access_ns;
	if (stream->admitted && steady_stream_period_ns(stream) != old_cycle_ns << old.shift)
		trace_steady_period(stream->disk->devt, stream->id, stream->disk->params.cycle_ns,
				    1U << stream->cost.shift);
	steady_stream_op(stream, new_cost, &old, now);
}

u64 steady_sync_and_lock(struct steady_disk *disk)
	__acquires(&disk->lock)
{
	u64 old_cycle_ns = disk->params.cycle_ns, now;
	struct steady_reservation *reservation;

	steady_memory_charge(disk);

	now = steady_sched_lock(disk);
	disk->params = disk->admission.params;
	disk->budget = disk->admission.budget;
	steady_health_cut_share(disk);
	steady_cycle_adjust(disk, now);

	while ((reservation = steady_model_next_change(&disk->admission)))
		steady_take_cost(container_of(reservation, struct steady_stream, reservation),
				 old_cycle_ns, now);
	return now;
}

void steady_sync_disk(struct steady_disk *disk)
{
	steady_sync_and_lock(disk);
	spin_unlock_bh(&disk->lock);
}

/* Gets a stream going that is new, has moved or has a higher rate. */
static void steady_start(struct steady_stream *stream, u64 now)
{
	steady_stream_op(stream, start, now);

	/* Whatever its kind, there may be an old file to finish. */
	steady_worker_wake(stream);
	steady_cycle_advance(stream->disk, now);
}

/* Puts @stream in its disk's list, before all that are to be shed sooner. */
static void steady_insert_by_priority(struct steady_stream *stream)
{
	struct steady_stream *other;

	list_for_each_entry_reverse(other, &stream->disk->streams, node) {
		if (other->owner.priority >= stream->owner.priority)
			break;
	}
	list_add(&stream->node, &other->node);
}

void steady_activate(struct steady_stream *stream)
{
	struct steady_disk *disk = stream->disk;
	u64 now;

	steady_attach_file(stream);

	now = steady_sync_and_lock(disk);
	if (!steady_disk_has_streams(disk)) {
		steady_dispatch_restart(disk);
		steady_cycle_start(disk, now);
	}

	stream->was_admitted = true;
	stream->admitted = true;
	stream->table_entry = stream->reservation.table_entry;
	steady_insert_by_priority(stream);
	steady_overuse_open(stream, now);
	if (stream->demand.writes)
		list_add_tail(&stream->writer_node, &disk->commit.writers);
	steady_link_file(stream, now);
	steady_stream_op(stream, activate, now);
	steady_start(stream, now);
	spin_unlock_bh(&disk->lock);
}

void steady_speed_up(struct steady_stream *stream)
{
	steady_start(stream, steady_sync_and_lock(stream->disk));
	spin_unlock_bh(&stream->disk->lock);
}

void steady_switch_file(struct steady_stream *stream, const struct steady_stream_file *target)
{
	struct steady_disk *disk = stream->disk;
	u64 now;

	steady_stream_op(stream, detach_file);

	now = steady_sync_and_lock(disk);
	steady_unlink_file(stream);
	WRITE_ONCE(stream->old_file, stream->file);
	steady_stream_set_file(stream, target);
	stream->moves++;
	steady_link_file(stream, now);
	steady_start(stream, now);
	spin_unlock_bh(&disk->lock);

	steady_attach_file(stream);
}

void steady_deactivate(struct steady_stream *stream, enum steady_revocation why)
{
	struct steady_disk *disk = stream->disk;
	u64 now;

	steady_stream_op(stream, detach_file);

	/* The cost of a commit leaves the disk's budget with its last writer. */
	spin_lock_bh(&disk->lock);
	if (!why)
		steady_overuse_close(stream, ktime_get_ns());
	spin_unlock_bh(&disk->lock);

	now = steady_sync_and_lock(disk);
	steady_stream_op(stream, deactivate, now);
	stream->admitted = false;
	WRITE_ONCE(stream->revoked, why);
	list_del(&stream->node);
	list_del_init(&stream->off_schedule_node);
	if (stream->demand.writes)
		list_del(&stream->writer_node);
	steady_unlink_file(stream);
	steady_turn_stop(stream, now);
	steady_stall_end(stream, now);
	list_del_init(&stream->blocker.node);
	if (steady_disk_held(disk))
		steady_disk_run(disk);
	spin_unlock_bh(&disk->lock);
}
