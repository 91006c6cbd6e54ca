/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The elevator proper: what each of its files offers. All but the calls that set something up
 * need the disk's lock, unless they say otherwise.
 */
#ifndef STEADY_SCHED_API_H
#define STEADY_SCHED_API_H

#include "core/stream.h"

/* ---- pace.c ---- */

/* The disk waits this long for a worker before it takes it to be blocked. */
#define STEADY_WORKER_PATIENCE_NS	(5 * NSEC_PER_MSEC)

/* The stream's next request, or NULL. */
struct request *steady_turn_next(const struct steady_stream *stream);

/* Whether the disk has waited too long for the stream's worker. */
bool steady_turn_is_blocked(const struct steady_stream *stream, u64 now);

/* Whether its primary is starting, and would not yet last until a turn in the next cycle. */
bool steady_turn_is_urgent(const struct steady_stream *stream);

/* Whether a stream in its turn cannot wait for the pace. */
bool steady_cycle_is_waited_for(const struct steady_cycle *cycle);

/* Whether one is about to run dry, having only just started. */
bool steady_cycle_is_urgent(const struct steady_cycle *cycle);

/* How long the sweep could pause with no stream's deadline at risk. */
s64 steady_cycle_spare_ns(const struct steady_disk *disk, enum steady_lag lag, u64 now);

/* Whether there is time now for a new reader's first bytes, and the urgent part of its buffer. */
bool steady_cycle_can_start(const struct steady_disk *disk, u64 now);

/* How far the sweep is ahead of its pace; negative if behind. */
s64 steady_cycle_ahead_ns(const struct steady_cycle *cycle, u64 now);

/* How far ahead the sweep gets in one round. */
s64 steady_cycle_slice_ns(const struct steady_cycle *cycle);

/* ---- inflight.c ---- */

/* After this long with a request, a drive may have lost it. */
#define STEADY_LOST_NS		NSEC_PER_SEC

void steady_estimate_guess(struct steady_estimate *estimate, bool rotational);
void steady_estimate_init(struct steady_estimate *estimate, const struct steady_curve *curve);

static inline u64 steady_transfer_ns(const struct steady_estimate *estimate, u64 bytes)
{
	return mul_u64_u64_shr(bytes, estimate->mib_ns, 20);
}

/* The predicted time of @rq, with the head at sector @from. */
u64 steady_estimate_ns(const struct steady_estimate *estimate, const struct request *rq,
		       sector_t from);

/* The same for a request that has come back, with all that the curve knows of its place. */
u64 steady_estimate_closely_ns(const struct steady_estimate *estimate,
			       const struct steady_completion *done);

/* The mean time that the head takes from one sector to another. */
static inline u64 steady_estimate_access_ns(const struct steady_estimate *estimate, sector_t from,
					    sector_t to)
{
	return to == from ? 0 : estimate->access_ns[ilog2(max(to, from) - min(to, from))];
}

/* Whether the order of requests matters much to this disk. */
static inline bool steady_estimate_seeks(const struct steady_estimate *estimate)
{
	return estimate->random_ns > NSEC_PER_MSEC;
}

/* Whether the disk's queue is being kept short, which leaves the ordering to steady. */
bool steady_inflight_is_short(const struct steady_disk *disk, u64 now);

/* A read has been favoured. Others are likely to follow, and should find the queue short. */
void steady_inflight_note_favour(struct steady_inflight *inflight, u64 now);

/* Whether the disk has kept a request for so long that it may never return it. */
bool steady_inflight_has_lost(const struct steady_inflight *inflight, u64 now);

/* The present, or the time at which the disk's cache will be clean if that is later. */
static inline u64 steady_inflight_now(const struct steady_inflight *inflight, u64 now)
{
	return max(now, inflight->charged_ns);
}

/* Whether a request of @lane may be dispatched. If not, the queue will be run again. */
bool steady_inflight_has_room(struct steady_disk *disk, enum steady_lane lane, u64 now);

/* Returns the request's predicted time. */
u64 steady_inflight_add(struct steady_disk *disk, struct request *rq, u64 now);

/* Whether @done goes to the disk's cache, and is charged at least its predicted time. */
bool steady_inflight_is_cached(const struct steady_disk *disk,
			       const struct steady_completion *done);

/* Returns the disk time that the request is charged with. */
u64 steady_inflight_remove(struct steady_disk *disk, const struct steady_completion *done, u64 now);

/* ---- write_cache.c ---- */

/* The disk has completed @done, after it had worked on it for @took_ns. */
void steady_write_cache_note(struct steady_disk *disk, const struct steady_completion *done,
			     u64 took_ns);

/* Whether the disk says that it caches writes, or is seen to. */
bool steady_write_cache_is_on(const struct steady_disk *disk);

/* ---- task.c ---- */

/* A task that takes longer than this to send its next request is not waited for. */
#define STEADY_THINK_NS		(3 * NSEC_PER_MSEC)

/*
 * Makes the current task the owner of @rq, and returns the lane that it has earned. A @favoured
 * read is light whatever the task's credit, and spends none of it, unless it is of the idle class.
 */
enum steady_lane steady_task_charge(struct steady_disk *disk, struct request *rq, bool favoured,
				    u64 now);

/* A bio was merged into the end of @rq, which is heavy. */
void steady_task_extend(struct request *rq);

/* Ends a task's ownership of a request, if a task has it. */
void steady_task_release(struct steady_rq *state, u64 now);

/* A hint about the current task; needs no lock. */
bool steady_task_is_heavy(struct steady_tasks *tasks);

/* ---- party.c ---- */

/* Runs the function that is given to steady_parties_init(). */
extern struct workqueue_struct *steady_weights_wq;

void steady_parties_init(struct steady_parties *parties, work_func_t read_weights);

/* The weights of @party have been read. The caller drops the reference on its cgroup. */
void steady_party_set_lineage(struct steady_disk *disk, unsigned int party,
			      const struct steady_lineage *lineage, u64 now);

/* Finds the party of a new request. */
void steady_party_assign(struct steady_disk *disk, struct request *rq, u64 now);

/* A best-effort request is queued or dispatched; it leaves the queue; the disk is done with it. */
void steady_party_enter(struct steady_parties *parties, const struct steady_rq *state);
void steady_party_leave(struct steady_parties *parties, const struct steady_rq *state);
void steady_party_finish(struct steady_parties *parties, const struct steady_rq *state, u64 time_ns,
			 u64 now);

/* Decides who is held back in this dispatch. If any is, the queue will be run again. */
void steady_parties_choose(struct steady_disk *disk, u64 now);
bool steady_party_may_go(const struct steady_parties *parties, struct request *rq);

/* ---- best_effort.c ---- */

void steady_best_effort_init(struct steady_best_effort *be);

/* Queues @rq in its lane. */
void steady_best_effort_add(struct steady_disk *disk, struct request *rq);
void steady_best_effort_remove(struct steady_disk *disk, struct request *rq);

/*
 * Moves a queued heavy read to the favoured ones in the light lane, unless it is of the idle
 * class. Any other request stays where it is.
 */
void steady_best_effort_favour(struct steady_disk *disk, struct request *rq);

/* Without the lock: has the current task wait while many writes are queued and others compete. */
void steady_best_effort_throttle(struct steady_disk *disk);

bool steady_best_effort_is_empty(const struct steady_best_effort *be);

/* The request that has waited longest, if that is too long; or NULL. */
struct request *steady_best_effort_overdue(const struct steady_best_effort *be);

/*
 * The lane that should be served next, or STEADY_LANE_NONE. It may be the heavy
 * lane while that is empty, if a reader's next request is worth waiting for.
 */
enum steady_lane steady_best_effort_lane(const struct steady_disk *disk, u64 now);

/* Takes the next request of @lane out, or returns NULL to wait for a better one. */
struct request *steady_best_effort_take(struct steady_disk *disk, enum steady_lane lane, u64 now);

/* Merging, for the elevator's hooks. Only heavy requests merge. */
struct request *steady_best_effort_find(struct steady_best_effort *be, unsigned int direction,
					sector_t sector);
void steady_best_effort_resort(struct steady_best_effort *be, struct request *rq);
void steady_best_effort_merged(struct steady_disk *disk, struct request *rq, struct request *gone);

/* ---- checkpoint.c ---- */

void steady_checkpoints_init(struct steady_checkpoints *checkpoints);

/* Without the lock: has the current task wait while the queue is full. */
void steady_checkpoints_throttle(struct steady_checkpoints *checkpoints);

void steady_checkpoints_add(struct steady_checkpoints *checkpoints, struct request *rq, u64 now);

/* The next request, or NULL. */
struct request *steady_checkpoints_take(struct steady_checkpoints *checkpoints, u64 now);

/* Whether a batch must go, even if the sweep has no time to spare. */
bool steady_checkpoints_are_due(const struct steady_checkpoints *checkpoints, u64 now);

/* Whether the queue is longer than a task that can be throttled would make it. */
bool steady_checkpoints_overflow(const struct steady_checkpoints *checkpoints);

/* ---- health.c ---- */

/* The disk has a new profile. */
void steady_health_reset(struct steady_health *health);

/* @done has taken @time_ns, and is done or else @retried. */
void steady_health_note(struct steady_disk *disk, const struct steady_completion *done, u64 time_ns,
			bool retried, u64 now);

/* For the cycle: at each tick, and as one ends. */
void steady_health_tick(struct steady_disk *disk, u64 now);
void steady_health_end_cycle(struct steady_disk *disk, bool buffers_are_low, u64 now);

/* The streams have lost time, which best effort is to make up. */
void steady_health_catch_up(struct steady_health *health);

/* Whether the streams suffer, beyond not fitting on paper. */
bool steady_health_is_late(const struct steady_disk *disk, u64 now);

/* What is to blame if a stream of the disk has just been late. */
enum steady_miss_cause steady_health_miss_cause(const struct steady_disk *disk, u64 now);

/* Whether the disk should admit nothing for now. */
bool steady_health_is_behind(const struct steady_disk *disk, u64 now);

/* These need the mutex too. */

/* The share that best effort keeps on a disk that is too slow for its streams. */
u32 steady_health_least_share(const struct steady_disk *disk);

/*
 * The disk's parameters have been copied from its admission state. Cuts the share if the streams
 * need it.
 */
void steady_health_cut_share(struct steady_disk *disk);

/* ---- overuse.c ---- */

/* The stream has been admitted. */
void steady_overuse_open(struct steady_stream *stream, u64 now);

/* A request of an admitted stream has taken @time_ns. */
void steady_overuse_charge(struct steady_stream *stream, u64 time_ns, u64 now);

/* The stream's program has given it up. */
void steady_overuse_close(struct steady_stream *stream, u64 now);

/* Whether the stream is to get nothing outside its turns. */
bool steady_overuse_is_spent(const struct steady_stream *stream);

/* Whether a new stream is to be refused. */
bool steady_overuse_forbids(const struct steady_stream *stream, u64 now);

/* ---- deadline.c ---- */

/* Nothing that the stream waits for is due before @time_ns. */
static inline void steady_deadline_excuse(struct steady_stream *stream, u64 time_ns)
{
	stream->deadline.earliest_ns = time_ns;
}

/* Its IO has begun, or a request has finished. */
static inline void steady_deadline_note_progress(struct steady_stream *stream, u64 now)
{
	stream->deadline.progress_ns = now;
}

/* A cycle begins. Only one miss is counted in each. */
static inline void steady_deadline_renew(struct steady_stream *stream)
{
	stream->deadline.missed = false;
}

/* Counts a miss if the data that the stream waits for is late. */
void steady_deadline_check(struct steady_stream *stream, u64 now);

/* A turn or a commit that was due at @due_ns is over. */
void steady_deadline_note_slack(struct steady_stream *stream, u64 due_ns, u64 now);

/* A miss that is over at once, or whose end cannot be seen. */
void steady_miss(struct steady_stream *stream, enum steady_miss_cause cause, u64 late_ns);

/* A miss of a stream that has been waiting @since_ns, and still is. */
void steady_stall_note(struct steady_stream *stream, enum steady_miss_cause cause, u64 since_ns,
		       u64 now);

/* Ends the stream's stall, if it has one. */
void steady_stall_end(struct steady_stream *stream, u64 now);

/* Ends the stalls whose data has come. */
void steady_stalls_tick(struct steady_disk *disk, u64 now);

/* ---- turn.c ---- */

void steady_turn_init(struct steady_stream *stream);

/* Moves the stream on to whatever its state now calls for. */
void steady_turn_update(struct steady_stream *stream, u64 now);

/* Set its goals: the bytes that it is to have at once, and those that it is to have in slack. */
void steady_turn_set_first(struct steady_stream *stream, u64 bytes);
void steady_turn_set_slack(struct steady_stream *stream, u64 bytes);

/* A reader starts, and is to fill @bytes of its buffer in slack. */
void steady_turn_start(struct steady_stream *stream, u64 bytes, u64 now);

/* Somebody is about to wait for what the stream has sent. */
void steady_turn_mark_waited(struct steady_stream *stream, u64 now);

/* Moves what a write stream has sent to the journal lane, where it needs no spare time. */
void steady_turn_to_journal_lane(struct steady_stream *stream, u64 now);

/* Has a write stream's data written now, outside its turn. */
void steady_turn_flush_now(struct steady_stream *stream, u64 now);

/* Takes the stream out of the cycle. Its requests become best effort. */
void steady_turn_stop(struct steady_stream *stream, u64 now);

/* For the cycle. */
void steady_turn_begin(struct steady_stream *stream, u64 now);
void steady_turn_start_worker(struct steady_stream *stream, u64 now);
bool steady_turn_is_submitting(const struct steady_stream *stream);

/* For the worker: the bytes that it should submit now, and their lane or STEADY_LANE_NONE. */
u64 steady_turn_goal(const struct steady_stream *stream, enum steady_lane *lane);
void steady_turn_begin_chunk(struct steady_stream *stream, struct steady_chunk chunk);
void steady_turn_count_chunk(struct steady_stream *stream);
void steady_turn_end_chunk(struct steady_stream *stream, u64 now);
void steady_turn_drop_goals(struct steady_turn *turn);

/* For the elevator. A request of any but the startup and the journal @lane joins the queue. */
void steady_turn_add(struct steady_stream *stream, struct request *rq, enum steady_lane lane,
		     u64 now);
/* The same for the first bytes of a reader who has no stream yet. @rq has no owner. */
void steady_turn_add_early(struct steady_disk *disk, struct request *rq);

void steady_turn_park(struct steady_stream *stream, struct request *rq);
void steady_turn_unpark(struct steady_stream *stream, u64 now);
struct request *steady_turn_take(struct steady_stream *stream);
void steady_turn_count_done(struct steady_stream *stream, u64 bytes);
void steady_turn_finish(struct steady_stream *stream, const struct steady_completion *done,
			u64 time_ns, u64 now);

/* ---- plan.c ---- */

/* Adds @bytes to the stream's next turn. */
static inline void steady_plan_add_bytes(struct steady_stream *stream, u64 bytes)
{
	stream->plan.earned += bytes;
}

/* The stream's next IO is likely to be at @sector. */
static inline void steady_plan_set_sector(struct steady_stream *stream, sector_t sector)
{
	stream->plan.sector = sector;
}

/* Its next turn comes within @wait cycles. */
static inline void steady_plan_set_wait(struct steady_stream *stream, unsigned int wait)
{
	stream->plan.wait = wait;
}

/* Fills the waiting and resting lists of a cycle that begins. Needs both of the disk's locks. */
void steady_plan_sweep(struct steady_disk *disk, u64 now);

/* The streams' costs have changed under a sweep. */
void steady_plan_reprice(struct steady_cycle *cycle, u64 now);

/* Brings forward the turns that are coming near their deadlines. */
void steady_plan_review(struct steady_cycle *cycle, u64 now);

/* ---- cycle.c ---- */

#define STEADY_TICK_NS	(20 * NSEC_PER_MSEC)

void steady_cycle_init(struct steady_cycle *cycle);

/* These need both of the disk's locks. */

/* To be called before a disk's first stream is added. */
void steady_cycle_start(struct steady_disk *disk, u64 now);

/* To be called when the disk's admission state has changed. */
void steady_cycle_adjust(struct steady_disk *disk, u64 now);

void steady_cycle_begin(struct steady_disk *disk, u64 now);
void steady_cycle_end(struct steady_disk *disk, u64 read_early_ns, u64 now);

/* The rest need the spinlock. */

/* Counts the misses of the streams that wait for the disk. */
void steady_cycle_check_deadlines(struct steady_cycle *cycle, u64 now);

/* Has the next tick come in time for the end of the cycle. */
void steady_cycle_arm_tick(struct steady_disk *disk, u64 now);

/* Looks after the disk's health, the resting streams and the order of the sweep. */
void steady_cycle_tick(struct steady_disk *disk, u64 now);

/* Has the stream's ->watch() called at every tick, since its reader may show up elsewhere. */
void steady_cycle_watch(struct steady_stream *stream, u64 until_ns);

/* Begins turns and wakes workers, so that the next few streams have IO queued. */
void steady_cycle_advance(struct steady_disk *disk, u64 now);

/* The stream of @serving or @in_slack that has a request, or is about to; or NULL. */
struct steady_stream *steady_cycle_next(struct list_head *streams, u64 now);

/* ---- dispatch.c ---- */

void steady_dispatch_init(struct steady_dispatch *dispatch);

/*
 * Takes the disk's lock, for anything that may put a request into a lane or take one out. It first
 * counts the time that the lanes have spent as they are. Returns the time.
 */
u64 steady_sched_lock(struct steady_disk *disk) __acquires(&disk->lock);

/* Queue @rq, which is in no lane: in the journal one, or to go ahead of all lanes. */
void steady_dispatch_add_journal(struct steady_disk *disk, struct request *rq, u64 now);
void steady_dispatch_add_direct(struct steady_disk *disk, struct request *rq, bool at_head);

/* The disk gets its first stream, and best effort is owed nothing yet. */
void steady_dispatch_restart(struct steady_disk *disk);

/* The disk no longer has @done. Charges its lane with the time that it has used. */
void steady_dispatch_charge(struct steady_disk *disk, const struct steady_completion *done,
			    u64 time_ns, u64 now);

/* Takes out the next request for the disk. If NULL, the queue will be run again in time. */
struct request *steady_dispatch_next(struct steady_disk *disk, u64 now);

/* Whether a commit has so little time left that it needs the disk to itself. */
bool steady_commit_needs_disk(const struct steady_disk *disk, u64 now);

/* Set through debugfs, to test the watchdog: no lane is served. */
extern bool steady_wedged;

/* ---- complete.c ---- */

int steady_completions_init(struct steady_disk *disk);

/* Counts the last of them. The queue must be frozen. */
void steady_completions_exit(struct steady_disk *disk);

/* The elevator's ->finish_request(). For any context. */
void steady_complete(struct request *rq);

/* Counts the requests that have finished. */
void steady_completions_count(struct steady_disk *disk, u64 now);

/* The driver has given @rq back, or what it has not done of it. */
void steady_requeue(struct steady_disk *disk, struct request *rq, u64 now);

#endif
