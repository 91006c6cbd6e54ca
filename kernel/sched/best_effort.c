// SPDX-License-Identifier: GPL-2.0
/*
 * The order of best-effort IO. When it runs is for dispatch.c to say.
 *
 * Light requests go first, by arrival. Heavy ones go in batches of one
 * direction and rising sectors. Reads get two batches to each one of writes,
 * and a batch starts at the oldest request if that has run out of patience.
 *
 * A drive with a deep queue stays with a sequential reader by itself. While the
 * queue is kept short that job is ours: the batch waits a moment for the
 * reader's next request, and is measured in time, because sixteen requests may
 * be all that best effort gets in a cycle.
 *
 * None of that bounds a wait. So requests that are overdue go first, by arrival.
 */
#include "compat/compat.h"
#include "sched/api.h"

#define BATCH_REQUESTS		16
#define BATCH_NS		(100 * NSEC_PER_MSEC)
#define READ_BATCHES		2

/* Light requests get this much ahead of heavy ones, and then two parts in three. */
#define LIGHT_LEAD_NS		(100 * NSEC_PER_MSEC)
#define LIGHT_PER_HEAVY		2

/* Beside streams writeback drains slowly, and whoever syncs waits for all of it. */
#define WRITES_MAX		12

#define OVERDUE			(5 * HZ)

static const unsigned long patience[] = { [READ] = HZ / 2, [WRITE] = OVERDUE };

void steady_best_effort_init(struct steady_best_effort *be)
{
	INIT_LIST_HEAD(&be->light);
	INIT_LIST_HEAD(&be->fifo[READ]);
	INIT_LIST_HEAD(&be->fifo[WRITE]);
	init_waitqueue_head(&be->throttled);
}

void steady_best_effort_add(struct steady_disk *disk, struct request *rq)
{
	struct steady_best_effort *be = &disk->best_effort;
	unsigned int direction = rq_data_dir(rq);

	lockdep_assert_held(&disk->lock);

	rq->fifo_time = get_jiffies_64();
	if (steady_rq(rq)->lane == STEADY_LANE_LIGHT) {
		list_add_tail(&rq->queuelist, &be->light);
		return;
	}

	WRITE_ONCE(be->writes, be->writes + (direction == WRITE));
	list_add_tail(&rq->queuelist, &be->fifo[direction]);
	elv_rb_add(&be->sorted[direction], rq);

	if (!(rq->cmd_flags & REQ_NOMERGE_FLAGS) && !(rq->rq_flags & RQF_NOMERGE_FLAGS)) {
		elv_rqhash_add(rq->q, rq);
		if (!rq->q->last_merge)
			rq->q->last_merge = rq;
	}
}

void steady_best_effort_throttle(struct steady_disk *disk)
{
	struct steady_best_effort *be = &disk->best_effort;

	io_wait_event(be->throttled,
		      READ_ONCE(be->writes) < WRITES_MAX || !steady_disk_has_streams(disk));
}

void steady_best_effort_remove(struct steady_disk *disk, struct request *rq)
{
	struct steady_best_effort *be = &disk->best_effort;

	lockdep_assert_held(&disk->lock);

	list_del_init(&rq->queuelist);
	if (steady_rq(rq)->lane == STEADY_LANE_LIGHT)
		return;

	if (rq_data_dir(rq) == WRITE) {
		WRITE_ONCE(be->writes, be->writes - 1);
		if (be->writes < WRITES_MAX && wq_has_sleeper(&be->throttled))
			wake_up(&be->throttled);
	}

	elv_rb_del(&be->sorted[rq_data_dir(rq)], rq);
	elv_rqhash_del(rq->q, rq);
	if (rq->q->last_merge == rq)
		rq->q->last_merge = NULL;
}

void steady_best_effort_favour(struct steady_disk *disk, struct request *rq)
{
	struct steady_rq *state = steady_rq(rq);

	if (state->lane != STEADY_LANE_HEAVY || state->in_flight || !steady_rq_can_be_favoured(rq))
		return;

	steady_best_effort_remove(disk, rq);
	state->lane = STEADY_LANE_LIGHT;
	steady_best_effort_add(disk, rq);
	steady_disk_run(disk);
}

struct request *steady_best_effort_find(struct steady_best_effort *be, unsigned int direction,
					sector_t sector)
{
	return elv_rb_find(&be->sorted[direction], sector);
}

void steady_best_effort_resort(struct steady_best_effort *be, struct request *rq)
{
	elv_rb_del(&be->sorted[rq_data_dir(rq)], rq);
	elv_rb_add(&be->sorted[rq_data_dir(rq)], rq);
}

void steady_best_effort_merged(struct steady_disk *disk, struct request *rq, struct request *gone)
{
	/* It may have been on its way in. */
	if (list_empty(&gone->queuelist))
		return;

	if (time_before64(gone->fifo_time, rq->fifo_time)) {
		rq->fifo_time = gone->fifo_time;
		list_move(&rq->queuelist, &gone->queuelist);
	}
	steady_best_effort_remove(disk, gone);
}

static bool steady_heavy_is_empty(const struct steady_best_effort *be)
{
	return list_empty(&be->fifo[READ]) && list_empty(&be->fifo[WRITE]);
}

bool steady_best_effort_is_empty(const struct steady_best_effort *be)
{
	return list_empty(&be->light) && steady_heavy_is_empty(be);
}

static bool steady_batch_is_over(const struct steady_disk *disk, u64 now)
{
	const struct steady_best_effort *be = &disk->best_effort;

	if (steady_inflight_is_short(disk, now))
		return be->batch_ns >= BATCH_NS;
	return be->batch_count >= BATCH_REQUESTS;
}

static bool steady_batch_waits(const struct steady_disk *disk, u64 now)
{
	const struct steady_inflight *inflight = &disk->inflight;
	const struct steady_best_effort *be = &disk->best_effort;

	return be->expecting && inflight->head == be->position[READ] &&
	       steady_inflight_is_short(disk, now) && !steady_batch_is_over(disk, now) &&
	       (inflight->count || now < inflight->completed_ns + STEADY_THINK_NS);
}

static struct request *steady_older(struct request *one, struct request *other)
{
	return one && !(other && time_before64(other->fifo_time, one->fifo_time)) ? one : other;
}

struct request *steady_best_effort_overdue(const struct steady_best_effort *be)
{
	struct request *oldest = steady_older(steady_rq_first(&be->light),
					      steady_older(steady_rq_first(&be->fifo[READ]),
							   steady_rq_first(&be->fifo[WRITE])));

	return oldest && time_is_before_eq_jiffies64(oldest->fifo_time + OVERDUE) ? oldest : NULL;
}

enum steady_lane steady_best_effort_lane(const struct steady_disk *disk, u64 now)
{
	const struct steady_best_effort *be = &disk->best_effort;
	struct request *overdue = steady_best_effort_overdue(be);
	bool heavy = !steady_heavy_is_empty(be);

	if (overdue)
		return steady_rq(overdue)->lane;
	if (!list_empty(&be->light) && (!heavy || be->light_lead_ns < LIGHT_LEAD_NS))
		return STEADY_LANE_LIGHT;
	return heavy || steady_batch_waits(disk, now) ? STEADY_LANE_HEAVY : STEADY_LANE_NONE;
}

/* The first request of @direction at or after the place where the last one ended. */
static struct request *steady_heavy_ahead(struct steady_best_effort *be, unsigned int direction)
{
	struct rb_node *node = be->sorted[direction].rb_node;
	struct request *ahead = NULL;

	while (node) {
		struct request *rq = rb_entry(node, struct request, rb_node);

		if (blk_rq_pos(rq) < be->position[direction]) {
			node = node->rb_right;
		} else {
			ahead = rq;
			node = node->rb_left;
		}
	}
	return ahead;
}

static struct request *steady_batch_begin(struct steady_disk *disk, u64 now)
{
	struct steady_best_effort *be = &disk->best_effort;
	bool writes = !list_empty(&be->fifo[WRITE]);
	struct request *oldest;

	if (list_empty(&be->fifo[READ]) || (writes && be->read_batches >= READ_BATCHES)) {
		be->direction = WRITE;
		be->read_batches = 0;
	} else {
		be->direction = READ;
		be->read_batches += writes;
	}
	be->batch_count = 0;
	be->batch_ns = 0;

	oldest = steady_rq_first(&be->fifo[be->direction]);
	if (!oldest || steady_inflight_is_short(disk, now) ||
	    time_is_before_eq_jiffies64(oldest->fifo_time + patience[be->direction]))
		return oldest;
	return steady_heavy_ahead(be, be->direction) ?: oldest;
}

static struct request *steady_heavy_next(struct steady_disk *disk, u64 now)
{
	struct steady_best_effort *be = &disk->best_effort;
	struct request *rq = steady_best_effort_overdue(be);

	if (rq && steady_rq(rq)->lane == STEADY_LANE_HEAVY) {
		be->direction = rq_data_dir(rq);
		return rq;
	}
	if (steady_batch_is_over(disk, now))
		return steady_batch_begin(disk, now);

	rq = steady_heavy_ahead(be, be->direction);
	if ((!rq || blk_rq_pos(rq) != be->position[READ]) && steady_batch_waits(disk, now)) {
		if (!disk->inflight.count)
			steady_disk_run_at(disk, disk->inflight.completed_ns + STEADY_THINK_NS);
		return NULL;
	}
	return rq ?: steady_batch_begin(disk, now);
}

struct request *steady_best_effort_take(struct steady_disk *disk, enum steady_lane lane, u64 now)
{
	struct steady_best_effort *be = &disk->best_effort;
	bool light = lane == STEADY_LANE_LIGHT;
	struct request *rq = light ? steady_rq_first(&be->light) : steady_heavy_next(disk, now);
	u64 cost;

	if (!rq)
		return NULL;

	be->longest_wait = max(be->longest_wait, get_jiffies_64() - rq->fifo_time);
	steady_best_effort_remove(disk, rq);
	cost = steady_estimate_ns(&disk->estimate, rq, disk->inflight.head);

	if (light) {
		be->light_lead_ns = steady_heavy_is_empty(be) ? 0 : be->light_lead_ns + cost;
		return rq;
	}

	be->light_lead_ns = steady_excess(be->light_lead_ns, LIGHT_PER_HEAVY * cost);
	be->position[be->direction] = steady_rq_end(rq);
	be->batch_count++;
	be->batch_ns += cost;
	be->expecting = steady_rq_is_read(rq) && steady_rq(rq)->sequential &&
			steady_estimate_seeks(&disk->estimate);
	return rq;
}
