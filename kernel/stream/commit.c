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
 * A stream with a longer period is dirty for that much longer. Where its bound is
 * looser still, it is written and committed as if it were not, and hurried only
 * when the bound itself is near.
 *
 * A stream with a tighter bound cannot wait for its turn. It is written in the
 * journal lane when half of the bound has passed, and committed at once.
 */
#include "core/trace.h"
#include "sched/api.h"
#include "stream/write.h"

/*
 * Data whose turn has not come is written as for a tight bound, while there is
 * time for a slow write, a commit that is under way and its own. That is after
 * this part of its last two cycles, or sooner on a disk whose commits are slow.
 */
#define LATE_SIXTEENTHS		13
#define LATE_SIXTEENTHS_MIN	10
#define LATE_LEAD_COMMITS	(STEADY_COMMIT_LATENCY_FACTOR + 3)

/* With many writers, looking at them takes a bounded part of the time. */
#define LOOK_PER_WRITER_NS	(20 * NSEC_PER_USEC)

/* A commit is for all users of a file system, so it waits for no user's workers. */
static struct workqueue_struct *commit_wq;

static void steady_commit_work(struct work_struct *work)
{
	struct steady_stream *leader =
		container_of(work, struct steady_writer, commit_work)->stream;
	struct steady_disk *disk = leader->disk;
	struct steady_commit *commit = &disk->commit;
	u64 began = ktime_get_ns(), now;
	struct steady_stream *stream;
	unsigned int covered = 0;
	int err;

	spin_lock_bh(&disk->lock);
	list_for_each_entry(stream, &commit->writers, writer_node) {
		u64 since = stream->writer->since_ns[STEADY_STAGE_WRITTEN];

		if (!since || stream->sb != leader->sb)
			continue;
		steady_writer_advance(stream->writer, STEADY_STAGE_WRITTEN);
		commit->due_ns = min_not_zero(commit->due_ns, since + stream->cost.loss_ns);
	}
	spin_unlock_bh(&disk->lock);

	err = steady_commit_now(leader->sb);

	now = steady_sched_lock(disk);
	list_for_each_entry(stream, &commit->writers, writer_node) {
		u64 *since = &stream->writer->since_ns[STEADY_STAGE_COMMITTING];

		if (!*since)
			continue;
		if (err)
			steady_miss(stream, STEADY_MISS_ERROR, 0);
		steady_deadline_check(stream, now);
		steady_deadline_note_slack(stream, *since + stream->cost.loss_ns, now);
		*since = 0;
		covered++;
	}
	if (steady_disk_held(disk) && steady_commit_needs_disk(disk, now))
		steady_disk_run(disk);
	commit->running = false;
	commit->due_ns = 0;
	commit->slowest_ns = max(now - began, commit->slowest_ns - commit->slowest_ns / 16);
	commit->ended_ns = now;
	commit->count++;
	trace_steady_commit(disk->devt, covered, now - began);
	spin_unlock_bh(&disk->lock);
}

void steady_commit_init(struct steady_stream *stream)
{
	INIT_WORK(&stream->writer->commit_work, steady_commit_work);
}

/* The age at which data must be written, to be committed within @bound_ns. */
static u64 steady_commit_late_ns(const struct steady_disk *disk, u64 bound_ns)
{
	u64 two = 2 * disk->params.cycle_ns;

	return steady_excess(bound_ns, two) +
	       clamp(steady_excess(two, LATE_LEAD_COMMITS * disk->budget.commit_ns),
		     two * LATE_SIXTEENTHS_MIN / 16, two * LATE_SIXTEENTHS / 16);
}

/* The bound that a stream's turns give it, unless it is tight. */
static u64 steady_commit_aim_ns(const struct steady_stream *stream)
{
	return steady_span_ns(&stream->disk->params, stream->cost.shift);
}

/* A late sweep takes its turns by their deadlines, and a writer with a loose bound has time. */
u64 steady_commit_turn_due_ns(const struct steady_stream *stream)
{
	u64 aim = steady_commit_aim_ns(stream),
	    since = stream->writer->since_ns[STEADY_STAGE_DIRTY];
	u64 bound = clamp(stream->cost.loss_ns, aim, aim + stream->disk->params.cycle_ns);

	return (since ?: stream->disk->cycle.start_ns) + steady_commit_late_ns(stream->disk, bound);
}

static bool steady_is_older(u64 since_ns, u64 age_ns, u64 now)
{
	return since_ns && now - since_ns >= age_ns;
}

bool steady_commit_is_late(const struct steady_stream *stream, u64 now)
{
	return !stream->cost.tight &&
	       steady_is_older(stream->writer->since_ns[STEADY_STAGE_SENT],
			       steady_commit_late_ns(stream->disk, stream->cost.loss_ns), now);
}

/* Whether the stream's written data calls for a commit. */
static bool steady_commit_is_due(const struct steady_stream *stream, u64 now)
{
	const struct steady_disk *disk = stream->disk;
	u64 since = stream->writer->since_ns[STEADY_STAGE_WRITTEN];
	u64 aim = steady_commit_aim_ns(stream), bound = stream->cost.loss_ns;
	u64 usual_lead = disk->budget.commit_lead_ns, lead = usual_lead;
	u64 last_lead = max(STEADY_COMMIT_LATENCY_FACTOR * disk->budget.commit_ns,
			    2 * disk->commit.slowest_ns);
	u64 age = now - since, pause = now - disk->commit.began_ns;

	if (!since || stream->cost.tight)
		return since;

	/* Late streams come in a row. Let them share a commit, as far as their bounds allow. */
	if (now - disk->commit.ended_ns < lead)
		lead /= 2;
	lead = clamp(last_lead, lead, disk->params.cycle_ns);

	/* A bound that leaves no room beyond the turns' own is kept at any price. */
	if (age < bound && bound < aim + usual_lead)
		return age + lead >= bound;

	/* A looser one is at risk only in a late sweep, whose turns can still share a commit. */
	if (age < bound && age + max(lead, disk->params.cycle_ns / 2) >= bound)
		return pause >= usual_lead / 2;

	/* Commits beyond those that are reserved would make a late sweep later still. */
	return age + lead >= aim && pause + usual_lead >= disk->params.cycle_ns;
}

static void steady_commit_look(struct steady_stream *stream, u64 now)
{
	const u64 *since = stream->writer->since_ns;
	struct steady_commit *commit = &stream->disk->commit;
	u64 bound = stream->cost.loss_ns;
	u64 write_age = stream->cost.tight ? bound / 2 : steady_commit_late_ns(stream->disk, bound);

	steady_writer_observe(stream, now);
	if (steady_is_older(since[STEADY_STAGE_DIRTY], write_age, now))
		steady_turn_flush_now(stream, now);

	/* The worker may wait for the sweep's pace, or for what the flusher has sent. */
	if (steady_is_older(since[STEADY_STAGE_SENT], write_age, now))
		steady_turn_to_journal_lane(stream, now);

	/* A freeze waits for parked requests too, and so may another disk's worker. */
	if (percpu_ref_is_dying(&stream->disk->queue->q_usage_counter) ||
	    (stream->demand.is_secondary && READ_ONCE(stream->primary->writer->waiters)))
		steady_turn_unpark(stream, now);

	if (READ_ONCE(stream->writer->has_direct_write)) {
		WRITE_ONCE(stream->writer->has_direct_write, false);
		steady_writer_note_direct(stream, now);
	}

	if (!commit->running && steady_commit_is_due(stream, now)) {
		commit->running = true;
		commit->began_ns = now;
		queue_work(commit_wq, &stream->writer->commit_work);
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
	list_for_each_entry(stream, &commit->writers, writer_node) {
		steady_commit_look(stream, now);
		commit->next_look_ns += LOOK_PER_WRITER_NS;
	}
}

int __init steady_commits_init(void)
{
	commit_wq = steady_workers_create();
	return commit_wq ? 0 : -ENOMEM;
}

void steady_commits_flush(void)
{
	flush_workqueue(commit_wq);
}

void steady_commits_exit(void)
{
	destroy_workqueue(commit_wq);
}
