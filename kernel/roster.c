// SPDX-License-Identifier: GPL-2.0
/*
 * The roster: putting a stream and its file on a disk's lists, and taking them
 * off, once admit.c has changed the books.
 */
#include "disk.h"
#include "roster.h"
#include "stream.h"

/* Sets the stream's open file up. Neither this nor its undoing may hold the disk's lock. */
static void steady_take_file(struct steady_stream *stream)
{
	if (steady_stream_reads_ahead(stream))
		steady_reader_prepare(stream);
	else
		steady_tap_open(stream);
}

static void steady_give_file_back(struct steady_stream *stream)
{
	if (steady_stream_reads_ahead(stream))
		steady_reader_restore(stream);
	else
		steady_tap_close(stream);
}

static void steady_link_file(struct steady_stream *stream, u64 now)
{
	hash_add(stream->disk->files, &stream->file_node, (unsigned long)stream->file->f_mapping);
	if (steady_stream_reads_ahead(stream))
		steady_reader_reset(stream);
	else if (stream->demand.writes)
		steady_writer_reset(stream, now);
}

static void steady_unlink_file(struct steady_stream *stream)
{
	hash_del(&stream->file_node);
	list_del_init(&stream->reader.watch_node);
}

/* Takes the disk's lock, and gives the stream a cost that has been booked. */
static u64 steady_lock_with_cost(struct steady_stream *stream, const struct steady_cost *cost)
	__acquires(&stream->disk->lock)
{
	struct steady_disk *disk = stream->disk;
	u64 now;

	lockdep_assert_held(&steady_admission_mutex);

	spin_lock_irq(&disk->lock);
	now = ktime_get_ns();
	if (!steady_disk_has_streams(disk))
		steady_cycle_start(disk, now);
	steady_dispatch_update(disk, now);
	disk->budget = steady_load_budget(&disk->terms, &disk->load);
	stream->cost = *cost;
	return now;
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

void steady_roster_enrol(struct steady_stream *stream, u64 rate, const struct steady_cost *cost)
{
	struct steady_disk *disk = stream->disk;
	bool faster = rate > stream->demand.rate;
	u64 now;

	if (!stream->admitted)
		steady_take_file(stream);

	now = steady_lock_with_cost(stream, cost);
	stream->demand.rate = rate;

	if (!stream->admitted) {
		stream->admitted = true;
		list_add_tail(&stream->node, &disk->streams);
		if (stream->demand.writes)
			list_add_tail(&stream->writer.node, &disk->commit.writers);
		steady_link_file(stream, now);
		steady_meter_start(stream, now);
	}

	if (steady_stream_reads_ahead(stream))
		steady_window_resize(stream, now);
	if (faster)
		steady_start(stream, now);
	spin_unlock_irq(&disk->lock);
}

void steady_roster_switch(struct steady_stream *stream, const struct steady_target *target,
			  const struct steady_cost *cost)
{
	struct steady_disk *disk = stream->disk;
	u64 now;

	steady_give_file_back(stream);

	now = steady_lock_with_cost(stream, cost);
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

	now = steady_lock_with_cost(stream, &stream->cost);
	stream->admitted = false;
	stream->revoked = why;
	list_del(&stream->node);
	if (stream->demand.writes)
		list_del(&stream->writer.node);
	steady_unlink_file(stream);
	steady_turn_stop(stream, now);
	if (disk->held)
		steady_disk_run(disk);
	spin_unlock_irq(&disk->lock);
}
