// SPDX-License-Identifier: GPL-2.0
/*
 * The roster: acting on the books once they have changed.
 *
 * The books are kept under a mutex, and IO is scheduled under a spinlock. So the disk
 * and each stream have copies of what the books say, which are brought up to date
 * here. Here too a stream and its file are put on the disk's lists, and taken off.
 */
#include "core/disk.h"
#include "vfs/lockless.h"
#include "admit/activate.h"
#include "admit/pool.h"
#include "admit/shed.h"
#include "core/stream.h"
#include "core/trace.h"

/* Sets the stream's open file up. Neither this nor its undoing may hold the disk's lock. */
static void steady_take_file(struct steady_stream *stream)
{
	steady_lockless_begin(stream);
	if (steady_stream_reads_ahead(stream))
		steady_reader_prepare(stream);
	else if (!stream->demand.follows)
		steady_tap_open(stream);
}

static void steady_give_file_back(struct steady_stream *stream)
{
	steady_lockless_end(stream);
	if (steady_stream_reads_ahead(stream))
		steady_reader_restore(stream);
	else if (!stream->demand.follows)
		steady_tap_close(stream);
}

static void steady_link_file(struct steady_stream *stream, u64 now)
{
	hash_add(stream->disk->files, &stream->file_node, (unsigned long)stream->file->f_mapping);
	if (steady_stream_reads_ahead(stream->lead))
		steady_reader_reset(stream);
	else if (stream->demand.writes && !stream->demand.follows)
		steady_writer_reset(stream, now);
}

static void steady_unlink_file(struct steady_stream *stream)
{
	hash_del(&stream->file_node);
	list_del_init(&stream->reader.watch_node);
}

static void steady_take_cost(struct steady_stream *stream, u64 old_cycle_ns, u64 now)
{
	const struct steady_member *member = &stream->member;
	struct steady_cost old = stream->cost;

	stream->cost = member->cost;
	stream->demand.rate = member->demand.rate;
	stream->demand.mean_rate = member->demand.mean_rate;
	stream->demand.lag_ns = member->demand.lag_ns;
	stream->plan.wait = member->wait;
	stream->track.booking.mib_ns = member->booking.mib_ns;
	stream->track.booking.access_ns = member->booking.access_ns;
	stream->meter.depth = max(stream->meter.depth, member->cost.memory);
	if (!stream->admitted)
		return;

	if (steady_stream_period_ns(stream) != old_cycle_ns << old.shift)
		trace_steady_period(stream->disk->devt, stream->id, stream->disk->terms.cycle_ns,
				    1U << stream->cost.shift);

	if (steady_stream_reads_ahead(stream)) {
		stream->plan.earned += steady_excess(stream->cost.memory, old.memory);
		steady_window_resize(stream, now);
	} else if (stream->cost.loss_ns < old.loss_ns) {
		steady_deadline_tighten(stream, now);
	}
}

u64 steady_roster_lock(struct steady_disk *disk)
	__acquires(&disk->lock)
{
	u64 old_cycle_ns = disk->terms.cycle_ns, now;
	struct steady_member *member;

	steady_memory_book(disk);

	spin_lock_irq(&disk->lock);
	now = ktime_get_ns();
	steady_dispatch_update(disk, now);
	disk->terms = disk->books.terms;
	disk->budget = disk->books.budget;
	steady_shed_best_effort(disk);
	steady_cycle_adjust(disk, now);

	while ((member = steady_books_next_change(&disk->books)))
		steady_take_cost(container_of(member, struct steady_stream, member), old_cycle_ns,
				 now);
	return now;
}

void steady_roster_update(struct steady_disk *disk)
{
	steady_roster_lock(disk);
	spin_unlock_irq(&disk->lock);
}

/* Gets a stream going that is new, has moved or has a higher rate. */
static void steady_start(struct steady_stream *stream, u64 now)
{
	if (steady_stream_reads_ahead(stream))
		steady_window_start(stream, now);

	/* Whatever its kind, there may be an old file to finish. */
	steady_feeder_wake(stream);
	steady_cycle_feed(stream->disk, now);
}

void steady_roster_enrol(struct steady_stream *stream)
{
	struct steady_disk *disk = stream->disk;
	u64 now;

	steady_take_file(stream);

	now = steady_roster_lock(disk);
	if (!steady_disk_has_streams(disk))
		steady_cycle_start(disk, now);

	stream->enrolled = true;
	stream->admitted = true;
	stream->track.booking = stream->member.booking;
	stream->track.moved_ns = now;
	steady_shed_rank(stream);
	steady_tab_open(stream, now);
	if (stream->demand.writes) {
		list_add_tail(&stream->writer.node, &disk->commit.writers);
		WRITE_ONCE(disk->commit.veiled, disk->commit.veiled + stream->writer.veiled);
		disk->commit.relayed += stream->writer.relayed;
	}
	steady_link_file(stream, now);
	steady_meter_start(stream, now);

	if (steady_stream_reads_ahead(stream))
		steady_window_resize(stream, now);
	steady_start(stream, now);
	spin_unlock_irq(&disk->lock);
}

void steady_roster_speed_up(struct steady_stream *stream)
{
	steady_start(stream, steady_roster_lock(stream->disk));
	spin_unlock_irq(&stream->disk->lock);
}

void steady_roster_switch(struct steady_stream *stream, const struct steady_target *target)
{
	struct steady_disk *disk = stream->disk;
	u64 now;

	steady_give_file_back(stream);

	now = steady_roster_lock(disk);
	steady_unlink_file(stream);
	WRITE_ONCE(stream->feeder.old_file, stream->file);
	steady_stream_aim(stream, target);
	stream->moves++;
	steady_link_file(stream, now);
	steady_start(stream, now);
	spin_unlock_irq(&disk->lock);

	steady_take_file(stream);
}

void steady_roster_strike(struct steady_stream *stream, enum steady_revocation why)
{
	struct steady_disk *disk = stream->disk;
	u64 now;

	steady_give_file_back(stream);

	/* The cost of a commit leaves the disk's budget with its last writer. */
	spin_lock_irq(&disk->lock);
	if (!why)
		steady_tab_close(stream, ktime_get_ns());
	spin_unlock_irq(&disk->lock);

	now = steady_roster_lock(disk);
	stream->admitted = false;
	WRITE_ONCE(stream->revoked, why);
	list_del(&stream->node);
	list_del_init(&stream->track.node);
	if (stream->demand.writes) {
		list_del(&stream->writer.node);
		WRITE_ONCE(disk->commit.veiled, disk->commit.veiled - stream->writer.veiled);
		disk->commit.relayed -= stream->writer.relayed;
	}
	steady_unlink_file(stream);
	steady_turn_stop(stream, now);
	steady_stall_end(stream, now);
	list_del_init(&stream->blocker.node);
	if (disk->held)
		steady_disk_run(disk);
	spin_unlock_irq(&disk->lock);
}
