// SPDX-License-Identifier: GPL-2.0
/*
 * Counting a request that has finished.
 *
 * A driver may finish a request in its interrupt handler. If that took the disk's lock, all
 * other holders would have to turn interrupts off, and many of them walk the streams. So what
 * we need of the request is copied into a ring, and counted as the interrupt returns.
 */
#include "compat/compat.h"
#include "sched/api.h"

static struct steady_completion steady_completion_of(struct request *rq)
{
	return (struct steady_completion) {
		.state = *steady_rq(rq),
		.sector = blk_rq_pos(rq),
		.op = req_op(rq),
		.time_ns = ktime_get_ns(),
	};
}

/* The disk no longer has the request. Returns the time that it is charged with. */
static u64 steady_charge(struct steady_disk *disk, const struct steady_completion *done,
			 bool retried, u64 now)
{
	u64 time = steady_inflight_remove(disk, done, now);

	steady_dispatch_charge(disk, done, time, now);
	steady_health_note(disk, done, time, retried, now);
	return time;
}

void steady_requeue(struct steady_disk *disk, struct request *rq, u64 now)
{
	struct steady_completion done = steady_completion_of(rq);

	steady_charge(disk, &done, true, now);
	steady_rq(rq)->in_flight = false;
	if (done.state.of_stream)
		steady_turn_count_done(done.state.stream, done.state.bytes - blk_rq_bytes(rq));
	/* It has had its wait. */
	steady_dispatch_add_direct(disk, rq, true);
}

static void steady_count(struct steady_disk *disk, struct steady_completion *done, u64 now)
{
	u64 time = steady_charge(disk, done, false, now);

	if (!done->state.of_stream) {
		steady_task_release(&done->state, now);
		return;
	}
	steady_turn_finish(done->state.stream, done, time, now);
	if (done->state.stream->admitted)
		steady_cycle_advance(disk, now);
	steady_stream_put(done->state.stream);
}

void steady_completions_count(struct steady_disk *disk, u64 now)
{
	struct steady_completions *completions = &disk->completions;
	struct steady_completion done;

	while (!kfifo_is_empty(&completions->ring) &&
	       kfifo_out_spinlocked(&completions->ring, &done, 1, &completions->lock))
		steady_count(disk, &done, now);
}

static void steady_count_all(struct steady_disk *disk)
{
	steady_completions_count(disk, steady_sched_lock(disk));
	if (steady_disk_held(disk) && !disk->runnable)
		steady_disk_run(disk);
	spin_unlock_bh(&disk->lock);
}

static void steady_completions_work(struct tasklet_struct *tasklet)
{
	steady_count_all(container_of(tasklet, struct steady_disk, completions.tasklet));
}

void steady_complete(struct request *rq)
{
	struct steady_disk *disk = rq->q->elevator->elevator_data;
	struct steady_completions *completions = &disk->completions;
	struct steady_completion done = steady_completion_of(rq);

	/* It was merged into another, or is an empty flush, which is never inserted. */
	if (!done.state.in_flight) {
		steady_rq_disown(rq);
		return;
	}
	*steady_rq(rq) = (struct steady_rq) { };
	WARN_ON_ONCE(!kfifo_in_spinlocked(&completions->ring, &done, 1, &completions->lock));

	/*
	 * From a task, a tasklet would wait for ksoftirqd. PREEMPT_RT hides which locks are held.
	 */
	if (in_task() && !irqs_disabled() && !IS_ENABLED(CONFIG_PREEMPT_RT))
		steady_count_all(disk);
	else
		tasklet_schedule(&completions->tasklet);
}

int steady_completions_init(struct steady_disk *disk)
{
	struct steady_completions *completions = &disk->completions;

	spin_lock_init(&completions->lock);
	tasklet_setup(&completions->tasklet, steady_completions_work);
	return kfifo_alloc(&completions->ring, STEADY_INFLIGHT_MAX, GFP_NOIO | __GFP_NOWARN);
}

void steady_completions_exit(struct steady_disk *disk)
{
	/* This lets a tasklet that is scheduled run. */
	tasklet_kill(&disk->completions.tasklet);
	kfifo_free(&disk->completions.ring);
}
