// SPDX-License-Identifier: GPL-2.0
/*
 * The order of best-effort IO. When it runs is for dispatch.c to say.
 *
 * Light requests go first: the favoured ones, and then the others by arrival.
 * Heavy ones go in batches of one direction and rising sectors. Reads get two
 * batches to each one of writes, and a batch starts at the oldest request if
 * that has run out of patience.
 *
 * A drive with a deep queue stays with a sequential reader by itself. While the
 * queue is kept short that job is ours: the batch waits a moment for the
 * reader's next request, and is measured in time, because sixteen requests may
 * be all that best effort gets in a cycle.
 *
 * Readers that are all sequential gain nothing by a deep queue, and a drive that
 * has the requests of two seeks between them whenever a third interrupts. So they
 * take turns here too, in long runs, and change over where the head has left anyway.
 *
 * All of this passes over the requests that party.c holds back.
 *
 * None of that bounds a wait. So requests that are overdue go first, by arrival.
 */
#include "compat/compat.h"
#include "sched/api.h"

#define BATCH_REQUESTS		16
#define BATCH_NS		(100 * NSEC_PER_MSEC)
#define READ_BATCHES		2

/* With no streams, a sequential reader's run goes on until another has waited this long. */
#define RUN_PATIENCE		HZ

/* With no streams, a short queue stays empty this long for the read that follows a light one. */
#define FOLLOW_NS		NSEC_PER_MSEC

/* Light requests get this much ahead of heavy ones, and then two parts in three. */
#define LIGHT_LEAD_NS		(100 * NSEC_PER_MSEC)
#define LIGHT_PER_HEAVY		2

/* Beside streams writeback drains slowly, and whoever syncs waits for all of it. */
#define WRITES_MAX		12

#define OVERDUE			(5 * HZ)
#define OVERDUE_IDLE		(10 * HZ)

static const unsigned long patience[] = { [READ] = HZ / 2, [WRITE] = OVERDUE };

void steady_best_effort_init(struct steady_best_effort *be)
{
	INIT_LIST_HEAD(&be->light);
	be->last_favoured = &be->light;
	INIT_LIST_HEAD(&be->fifo[READ]);
	INIT_LIST_HEAD(&be->fifo[WRITE]);
	init_waitqueue_head(&be->throttled);
}

/* Writes of the idle class may wait for long, and must not have other writers throttled. */
static bool steady_counts_as_write(struct request *rq)
{
	return rq_data_dir(rq) == WRITE && steady_rq(rq)->party != STEADY_PARTY_IDLE;
}

void steady_best_effort_add(struct steady_disk *disk, struct request *rq)
{
	struct steady_best_effort *be = &disk->best_effort;
	unsigned int direction = rq_data_dir(rq);

	lockdep_assert_held(&disk->lock);

	rq->fifo_time = get_jiffies_64();
	steady_party_enter(&disk->parties, steady_rq(rq));
	if (steady_rq(rq)->lane == STEADY_LANE_LIGHT && steady_rq(rq)->favoured) {
		list_add(&rq->queuelist, be->last_favoured);
		be->last_favoured = &rq->queuelist;
		return;
	}
	if (steady_rq(rq)->lane == STEADY_LANE_LIGHT) {
		list_add_tail(&rq->queuelist, &be->light);
		be->nr_light++;
		return;
	}

	WRITE_ONCE(be->writes, be->writes + steady_counts_as_write(rq));
	list_add_tail(&rq->queuelist, &be->fifo[direction]);
	elv_rb_add(&be->sorted[direction], rq);

	if (!(rq->cmd_flags & REQ_NOMERGE_FLAGS) && !(rq->rq_flags & RQF_NOMERGE_FLAGS)) {
		elv_rqhash_add(rq->q, rq);
		if (!rq->q->last_merge)
			rq->q->last_merge = rq;
	}
}

static bool steady_writes_compete(const struct steady_disk *disk)
{
	/* A stale answer lets one write by, or holds it until the next is dispatched. */
	return data_race(steady_inflight_is_short(disk, ktime_get_ns()));
}

void steady_best_effort_throttle(struct steady_disk *disk)
{
	struct steady_best_effort *be = &disk->best_effort;

	io_wait_event(be->throttled,
		      READ_ONCE(be->writes) < WRITES_MAX || !steady_writes_compete(disk));
}

void steady_best_effort_remove(struct steady_disk *disk, struct request *rq)
{
	struct steady_best_effort *be = &disk->best_effort;

	lockdep_assert_held(&disk->lock);

	if (be->last_favoured == &rq->queuelist)
		be->last_favoured = rq->queuelist.prev;
	list_del_init(&rq->queuelist);
	steady_party_leave(&disk->parties, steady_rq(rq));
	if (steady_rq(rq)->lane == STEADY_LANE_LIGHT) {
		be->nr_light -= !steady_rq(rq)->favoured;
		return;
	}

	if (steady_counts_as_write(rq)) {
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
	state->favoured = true;
	steady_best_effort_add(disk, rq);
	steady_inflight_note_favour(&disk->inflight, ktime_get_ns());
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

bool steady_best_effort_is_empty(const struct steady_best_effort *be)
{
	return list_empty(&be->light) && list_empty(&be->fifo[READ]) &&
	       list_empty(&be->fifo[WRITE]);
}

/* The oldest request of @list that may go, or NULL. */
static struct request *steady_oldest(const struct steady_disk *disk, const struct list_head *list)
{
	struct request *rq;

	list_for_each_entry(rq, list, queuelist) {
		if (steady_party_may_go(&disk->parties, rq))
			return rq;
	}
	return NULL;
}

static bool steady_has_heavy(const struct steady_disk *disk)
{
	const struct steady_best_effort *be = &disk->best_effort;

	return steady_oldest(disk, &be->fifo[READ]) || steady_oldest(disk, &be->fifo[WRITE]);
}

static bool steady_has_waited(const struct request *rq, unsigned long time)
{
	return time_is_before_eq_jiffies64(rq->fifo_time + time);
}

/* Whether the batch is a sequential reader's, and little but other such readers wait for it. */
static bool steady_batch_is_run(const struct steady_disk *disk)
{
	const struct steady_best_effort *be = &disk->best_effort;
	unsigned int scattered = 0;
	struct request *rq;

	if (!be->expecting || steady_oldest(disk, &be->fifo[WRITE]))
		return false;

	list_for_each_entry(rq, &be->fifo[READ], queuelist) {
		if (!steady_rq(rq)->sequential && steady_party_may_go(&disk->parties, rq) &&
		    ++scattered > 1)
			return false;
	}
	return true;
}

static bool steady_run_is_over(const struct steady_disk *disk)
{
	const struct steady_best_effort *be = &disk->best_effort;
	struct request *oldest = steady_oldest(disk, &be->fifo[READ]);

	if (disk->inflight.head != be->position[READ])
		return true;
	return oldest && be->batch_ns >= BATCH_NS &&
	       steady_has_waited(oldest, steady_rq(oldest)->sequential ? RUN_PATIENCE :
									 patience[READ]);
}

static bool steady_batch_is_over(const struct steady_disk *disk, u64 now)
{
	const struct steady_best_effort *be = &disk->best_effort;

	if (steady_inflight_is_short(disk, now))
		return be->batch_ns >= BATCH_NS;
	return steady_batch_is_run(disk) ? steady_run_is_over(disk) :
					   be->batch_count >= BATCH_REQUESTS;
}

static bool steady_batch_waits(const struct steady_disk *disk, u64 now)
{
	const struct steady_inflight *inflight = &disk->inflight;
	const struct steady_best_effort *be = &disk->best_effort;

	return be->expecting && inflight->head == be->position[READ] &&
	       !((disk->parties.outranked | disk->parties.ahead) & BIT(be->party)) &&
	       (steady_inflight_is_short(disk, now) || steady_batch_is_run(disk)) &&
	       !steady_batch_is_over(disk, now) &&
	       (inflight->count || now < inflight->completed_ns + STEADY_THINK_NS);
}

static struct request *steady_older(struct request *one, struct request *other)
{
	return one && !(other && time_before64(other->fifo_time, one->fifo_time)) ? one : other;
}

/* The first overdue request of those that follow @after in @list, by arrival. */
static struct request *steady_overdue_in(const struct list_head *list,
					 const struct list_head *after)
{
	for (struct list_head *node = after->next; node != list; node = node->next) {
		struct request *rq = list_entry(node, struct request, queuelist);

		if (!steady_has_waited(rq, OVERDUE))
			break;
		if (steady_rq(rq)->party != STEADY_PARTY_IDLE || steady_has_waited(rq, OVERDUE_IDLE))
			return rq;
	}
	return NULL;
}

struct request *steady_best_effort_overdue(const struct steady_best_effort *be)
{
	struct request *rq = steady_overdue_in(&be->light, &be->light);

	rq = steady_older(rq, steady_overdue_in(&be->light, be->last_favoured));
	rq = steady_older(rq, steady_overdue_in(&be->fifo[READ], &be->fifo[READ]));
	return steady_older(rq, steady_overdue_in(&be->fifo[WRITE], &be->fifo[WRITE]));
}

/* On a full disk something is nearly always overdue, so real-time IO takes turns with that. */
static struct request *steady_overdue_next(const struct steady_disk *disk)
{
	const struct steady_best_effort *be = &disk->best_effort;

	if (be->was_overdue && (disk->parties.outranked & ~BIT(STEADY_PARTY_IDLE)) &&
	    (steady_oldest(disk, &be->light) || steady_has_heavy(disk)))
		return NULL;
	return steady_best_effort_overdue(be);
}

enum steady_lane steady_best_effort_lane(const struct steady_disk *disk, u64 now)
{
	const struct steady_best_effort *be = &disk->best_effort;
	struct request *overdue = steady_overdue_next(disk);
	bool heavy = steady_has_heavy(disk);

	if (overdue)
		return steady_rq(overdue)->lane;
	if ((!heavy || be->light_lead_ns < LIGHT_LEAD_NS) && steady_oldest(disk, &be->light))
		return STEADY_LANE_LIGHT;
	return heavy || steady_batch_waits(disk, now) ? STEADY_LANE_HEAVY : STEADY_LANE_NONE;
}

/* The first request of @direction that may go, at or after the place where the last one ended. */
static struct request *steady_heavy_ahead(struct steady_disk *disk, unsigned int direction)
{
	struct steady_best_effort *be = &disk->best_effort;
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
	while (ahead && !steady_party_may_go(&disk->parties, ahead))
		ahead = elv_rb_latter_request(disk->queue, ahead);
	return ahead;
}

/* The first of the run of reads that may go and is nearest to the head. */
static struct request *steady_heavy_nearest(struct steady_disk *disk)
{
	struct request *rq, *nearest = NULL;
	sector_t least = 0;

	list_for_each_entry(rq, &disk->best_effort.fifo[READ], queuelist) {
		sector_t distance = abs((s64)(blk_rq_pos(rq) - disk->inflight.head));

		if ((!nearest || distance < least) && steady_party_may_go(&disk->parties, rq)) {
			nearest = rq;
			least = distance;
		}
	}

	/* A run that lies before the head would otherwise be read backwards. */
	while (nearest && (rq = elv_rb_former_request(disk->queue, nearest)) &&
	       steady_rq_end(rq) == blk_rq_pos(nearest) && steady_party_may_go(&disk->parties, rq))
		nearest = rq;
	return nearest;
}

static struct request *steady_batch_begin(struct steady_disk *disk, u64 now)
{
	struct steady_best_effort *be = &disk->best_effort;
	struct request *write = steady_oldest(disk, &be->fifo[WRITE]);
	struct request *oldest = steady_oldest(disk, &be->fifo[READ]);

	if (!oldest || (write && be->read_batches >= READ_BATCHES)) {
		oldest = write;
		be->direction = WRITE;
		be->read_batches = 0;
	} else {
		be->direction = READ;
		be->read_batches += !!write;
	}
	be->batch_count = 0;
	be->batch_ns = 0;

	if (!oldest || steady_inflight_is_short(disk, now) ||
	    steady_has_waited(oldest, patience[be->direction]))
		return oldest;
	if (steady_batch_is_run(disk))
		return steady_heavy_nearest(disk);
	return steady_heavy_ahead(disk, be->direction) ?: oldest;
}

/* Opening a file and reading its start takes several reads, each of which tells the next. */
static bool steady_awaits_light(struct steady_disk *disk, u64 now)
{
	u64 until = disk->inflight.light_done_ns + FOLLOW_NS;

	if (now >= until || disk->inflight.count || steady_disk_has_streams(disk) ||
	    disk->best_effort.light_lead_ns >= LIGHT_LEAD_NS ||
	    !steady_estimate_seeks(&disk->estimate) || !steady_inflight_is_short(disk, now))
		return false;

	steady_disk_run_at(disk, until);
	return true;
}

/* Whether the reader that the batch would wait for has asked for another place. */
static bool steady_reader_has_left(const struct steady_best_effort *be)
{
	struct request *rq;

	list_for_each_entry(rq, &be->fifo[READ], queuelist) {
		if (be->reader && steady_rq(rq)->task == be->reader)
			return true;
	}
	return false;
}

static struct request *steady_heavy_next(struct steady_disk *disk, u64 now)
{
	struct steady_best_effort *be = &disk->best_effort;
	struct request *rq;

	if (steady_awaits_light(disk, now))
		return NULL;
	if (steady_batch_is_over(disk, now))
		return steady_batch_begin(disk, now);

	rq = steady_heavy_ahead(disk, be->direction);
	if ((!rq || blk_rq_pos(rq) != be->position[READ]) && steady_batch_waits(disk, now) &&
	    !steady_reader_has_left(be)) {
		if (!disk->inflight.count)
			steady_disk_run_at(disk, disk->inflight.completed_ns + STEADY_THINK_NS);
		return NULL;
	}
	return rq ?: steady_batch_begin(disk, now);
}

struct request *steady_best_effort_take(struct steady_disk *disk, enum steady_lane lane, u64 now)
{
	struct steady_best_effort *be = &disk->best_effort;
	struct request *rq = steady_overdue_next(disk);
	bool overdue = rq && steady_rq(rq)->lane == lane;
	bool light = lane == STEADY_LANE_LIGHT;
	u64 cost;

	if (!overdue)
		rq = light ? steady_oldest(disk, &be->light) : steady_heavy_next(disk, now);
	if (!rq)
		return NULL;

	be->was_overdue = overdue;
	be->longest_wait = max(be->longest_wait, get_jiffies_64() - rq->fifo_time);
	steady_best_effort_remove(disk, rq);
	cost = steady_estimate_ns(&disk->estimate, rq, disk->inflight.head);

	if (light) {
		be->light_lead_ns = steady_has_heavy(disk) ? be->light_lead_ns + cost : 0;
		return rq;
	}

	be->light_lead_ns = steady_excess(be->light_lead_ns, LIGHT_PER_HEAVY * cost);
	be->direction = rq_data_dir(rq);
	be->position[be->direction] = steady_rq_end(rq);
	be->party = steady_rq(rq)->party;
	be->reader = steady_rq(rq)->task;
	be->batch_count++;
	be->batch_ns += cost;
	be->expecting = steady_rq_is_read(rq) && steady_rq(rq)->sequential &&
			steady_estimate_seeks(&disk->estimate);
	return rq;
}
