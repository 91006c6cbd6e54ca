// SPDX-License-Identifier: GPL-2.0
/*
 * The bound on loss.
 *
 * Appended data survives a power cut only once the journal has the file's new
 * size and the disk has flushed its cache. One commit does that for every stream
 * of a file system, so it is put off until the oldest written data is nearly due:
 *
 *   write()          its turn                       commit    bound
 *      |-- dirty, up to T --|------ written ------|=======|----|
 *      0                    T                   5/3 T          2 T
 *
 * A stream with a tighter bound cannot wait for its turn. It is written in the
 * prompt lane when half of the bound has passed, and committed at once.
 */
#include "disk.h"
#include "stream.h"
#include "trace.h"

/* Data whose turn has not come by this part of two cycles is written as for a tight bound. */
#define LATE_SIXTEENTHS		13

/* With many writers, looking at them takes a bounded part of the time. */
#define LOOK_PER_WRITER_NS	(20 * NSEC_PER_USEC)

void steady_commit_now(struct steady_stream *stream)
{
	struct super_block *sb = stream->sb;

	/* Unlike fsync(), this takes no inode's lock and consumes no file's error. */
	down_read(&sb->s_umount);
	sb->s_op->sync_fs(sb, 1);
	up_read(&sb->s_umount);
}

static void steady_commit_work(struct work_struct *work)
{
	struct steady_stream *leader = container_of(work, struct steady_stream, writer.commit_work);
	struct steady_disk *disk = leader->disk;
	struct steady_commit *commit = &disk->commit;
	u64 began = ktime_get_ns(), now;
	struct steady_stream *stream;
	unsigned int covered = 0;

	spin_lock_irq(&disk->lock);
	list_for_each_entry(stream, &commit->writers, writer.node) {
		if (stream->sb == leader->sb)
			steady_writer_advance(&stream->writer, STEADY_STAGE_WRITTEN);
	}
	spin_unlock_irq(&disk->lock);

	steady_commit_now(leader);

	spin_lock_irq(&disk->lock);
	now = ktime_get_ns();
	list_for_each_entry(stream, &commit->writers, writer.node) {
		u64 *since = &stream->writer.since_ns[STEADY_STAGE_COMMITTING];

		if (!*since)
			continue;
		steady_deadline_check(stream, now);
		steady_deadline_note_slack(stream, *since + stream->cost.loss_ns, now);
		*since = 0;
		covered++;
	}
	commit->running = false;
	commit->count++;
	trace_steady_commit(disk->devt, covered, now - began);
	spin_unlock_irq(&disk->lock);
}

void steady_commit_init(struct steady_stream *stream)
{
	INIT_WORK(&stream->writer.commit_work, steady_commit_work);
}

static u64 steady_commit_late_ns(const struct steady_disk *disk)
{
	return 2 * disk->terms.cycle_ns * LATE_SIXTEENTHS / 16;
}

u64 steady_commit_turn_due_ns(const struct steady_stream *stream)
{
	u64 since = stream->writer.since_ns[STEADY_STAGE_DIRTY];

	return (since ?: stream->disk->cycle.start_ns) + steady_commit_late_ns(stream->disk);
}

static bool steady_is_older(u64 since_ns, u64 age_ns, u64 now)
{
	return since_ns && now - since_ns >= age_ns;
}

static void steady_commit_look(struct steady_stream *stream, u64 now)
{
	const u64 *since = stream->writer.since_ns;
	struct steady_commit *commit = &stream->disk->commit;
	u64 bound = stream->cost.loss_ns;
	u64 write_age = bound / 2, commit_age = 0;

	if (!stream->cost.tight) {
		write_age = steady_commit_late_ns(stream->disk);
		commit_age = steady_excess(bound, max(div_u64(bound, STEADY_COMMIT_LEAD_DIVISOR),
						      3 * stream->disk->budget.commit_ns));
	}

	if (steady_is_older(since[STEADY_STAGE_DIRTY], write_age, now))
		steady_turn_hurry(stream, now);

	/* A freeze waits for parked requests too. */
	if (percpu_ref_is_dying(&stream->disk->queue->q_usage_counter))
		steady_turn_unpark(stream, now);

	if (!commit->running && steady_is_older(since[STEADY_STAGE_WRITTEN], commit_age, now)) {
		commit->running = true;
		steady_feeder_queue(&stream->writer.commit_work);
	}
	steady_deadline_check(stream, now);
}

void steady_commit_tick(struct steady_disk *disk, u64 now)
{
	struct steady_commit *commit = &disk->commit;
	struct steady_stream *stream;

	lockdep_assert_held(&disk->lock);

	if (now < commit->next_look_ns)
		return;

	commit->next_look_ns = now;
	list_for_each_entry(stream, &commit->writers, writer.node) {
		steady_commit_look(stream, now);
		commit->next_look_ns += LOOK_PER_WRITER_NS;
	}
}
