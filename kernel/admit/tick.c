// SPDX-License-Identifier: GPL-2.0
/*
 * The tick, which runs while a disk has streams. It follows readers that may have jumped,
 * notices misses, starts commits, and takes the disk from one cycle to the next.
 */
#include "admit/api.h"
#include "model/admission.h"
#include "sched/api.h"
#include "stream/api.h"
#include "stream/read.h"
#include "stream/write.h"

static bool steady_cycle_is_over(const struct steady_disk *disk, u64 now)
{
	return steady_disk_has_streams(disk) && now >= disk->cycle.end_ns &&
	       list_empty(&disk->cycle.waiting);
}

static void steady_tick_go_on(struct steady_disk *disk, u64 now)
{
	steady_cycle_advance(disk, now);
	if (steady_disk_held(disk))
		steady_disk_run(disk);
	steady_cycle_arm_tick(disk, now);
}

/* A turn comes about a cycle before it is due. A slow disk has no other slack to absorb chance. */
static bool steady_lacks_reserve(const struct steady_stream *stream)
{
	const struct steady_disk *disk = stream->disk;

	return disk->health.slowness > STEADY_AS_PROFILED && stream->deadline.turns &&
	       stream->deadline.slack_last_ns < (s64)(disk->params.cycle_ns / 2);
}

/*
 * Brings forward the turns of readers whose buffers are low. Returns whether the disk let any run
 * low.
 */
static bool steady_tick_advance_turns(struct steady_disk *disk, u64 now)
{
	struct steady_stream *stream;
	bool low = false;

	list_for_each_entry(stream, &disk->cycle.in_slack, turn.node) {
		if (stream->turn.starting)
			steady_window_advance_turn(stream);
	}
	if (!disk->health.catching_up)
		return false;
	list_for_each_entry(stream, &disk->streams, node) {
		if (steady_stream_reads_ahead(stream))
			low |= steady_window_catch_up(stream, now) || steady_lacks_reserve(stream);
	}
	return low;
}

static void steady_tick_next_cycle(struct steady_disk *disk)
{
	struct steady_env env;
	bool over, low;
	u64 now, early;

	/* While we waited for the mutex, the streams may all have gone. */
	mutex_lock(&disk->mutex);
	now = steady_sched_lock(disk);
	over = steady_cycle_is_over(disk, now);
	if (over) {
		early = steady_window_read_early_ns(disk);
		low = steady_tick_advance_turns(disk, now);
		steady_health_end_cycle(disk, low, now);
		steady_cycle_end(disk, early, now);
	}
	spin_unlock_bh(&disk->lock);

	if (over) {
		env = steady_env_of_disk(disk);
		steady_model_pick(&disk->admission, &env);
		steady_memory_trade(disk, env);
		now = steady_sync_and_lock(disk);
		steady_cycle_begin(disk, now);
		steady_tick_go_on(disk, now);
		spin_unlock_bh(&disk->lock);
	}
	mutex_unlock(&disk->mutex);
}

void steady_tick(struct work_struct *work)
{
	struct steady_disk *disk = container_of(work, struct steady_disk, tick.work);
	struct steady_cycle *cycle = &disk->cycle;
	struct steady_stream *stream, *next;
	bool over;
	u64 now;

	if (steady_is_asleep()) {
		queue_delayed_work(steady_clock_wq, &disk->tick, nsecs_to_jiffies(STEADY_TICK_NS));
		return;
	}

	now = steady_sched_lock(disk);
	if (steady_disk_has_streams(disk)) {
		list_for_each_entry_safe(stream, next, &cycle->watched, watch_node)
			steady_stream_op(stream, watch, now);
		steady_blockers_tick(disk, now);
		steady_stalls_tick(disk, now);
		steady_cycle_check_deadlines(cycle, now);
		steady_commit_tick(disk, now);
		steady_cycle_tick(disk, now);
		steady_tick_go_on(disk, now);
	}
	over = steady_cycle_is_over(disk, now);
	/* This is an admission, which the cycle must not wait for. */
	if (!list_empty(&cycle->off_schedule))
		queue_work(steady_clock_wq, &disk->readmit);
	spin_unlock_bh(&disk->lock);

	if (over)
		steady_tick_next_cycle(disk);
}
