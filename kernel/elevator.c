// SPDX-License-Identifier: GPL-2.0
/*
 * The hooks that the block layer calls.
 */
#include <linux/module.h>
#include <trace/events/block.h>

#include "admit/api.h"
#include "api.h"
#include "compat/compat.h"
#include "sched/api.h"
#include "stream/api.h"

static struct steady_disk *steady_disk_of(struct request_queue *q)
{
	return q->elevator->elevator_data;
}

static int steady_init_sched(struct request_queue *q, struct steady_init_arg *arg)
{
	struct elevator_queue *e = steady_elevator_get(q, arg);

	if (!e)
		return -ENOMEM;

	/* The block layer clears this if we fail. */
	q->elevator = e;
	e->elevator_data = steady_disk_create(q);
	if (!e->elevator_data) {
		steady_elevator_put(e);
		return -ENOMEM;
	}

	steady_parties_init(&steady_disk_of(q)->parties, steady_weights_work);
	blk_queue_flag_set(QUEUE_FLAG_SQ_SCHED, q);
	steady_depth_update(e->elevator_data);

	/* Writeback throttling would hold writes back before we could sort them. */
	steady_set_wbt(q, false);
	return 0;
}

static void steady_exit_sched(struct elevator_queue *e)
{
	struct steady_disk *disk = e->elevator_data;
	struct request_queue *q = disk->queue;

	steady_disk_detach(disk);
	steady_set_wbt(q, true);
}

static void steady_depth_updated(struct steady_depth_arg *arg)
{
	steady_depth_update(steady_disk_of(steady_depth_arg_queue(arg)));
}

static int steady_init_hctx(struct blk_mq_hw_ctx *hctx, unsigned int index)
{
	if (!index)
		steady_disk_of(hctx->queue)->hctx = hctx;
	return 0;
}

static void steady_limit_depth(blk_opf_t opf, struct blk_mq_alloc_data *data)
{
	data->shallow_depth = steady_depth_limit(steady_disk_of(data->q), opf);
}

static void steady_prepare_request(struct request *rq)
{
	steady_classify_prepare(steady_disk_of(rq->q), rq);
}

/* A task that writes @bio holds up nobody by waiting, unless it is one of these. */
static bool steady_bio_can_wait(struct bio *bio)
{
	return bio_op(bio) == REQ_OP_WRITE && !(bio->bi_opf & (REQ_NOWAIT | REQ_SWAP)) &&
	       !steady_in_transaction() && !(current->flags & PF_MEMALLOC);
}

/* Were bulk writeback let through, its task would soon wait for a tag inside a transaction. */
static bool steady_bio_is_bulk(struct steady_disk *disk, struct bio *bio)
{
	if (bio->bi_opf & REQ_META)
		return false;
	return !op_is_sync(bio->bi_opf) ||
	       (steady_task_is_heavy(&disk->tasks) && steady_bio_is_writeback(bio));
}

/*
 * Whether @bio is a checkpoint from the flusher. XFS locks all of its blocks before it sends
 * one, and a mirror's thread has the journal to pass down too, so neither is made to wait.
 */
static bool steady_bio_is_checkpoint(const struct steady_disk *disk, struct bio *bio)
{
	return (bio->bi_opf & REQ_META) && !op_is_sync(bio->bi_opf) &&
	       steady_bio_is_writeback(bio) && !READ_ONCE(disk->commit.deferred);
}

static bool steady_bio_merge(struct request_queue *q, struct bio *bio, unsigned int segments)
{
	struct steady_disk *disk = steady_disk_of(q);
	struct request *gone = NULL;
	bool best_effort, merged;

	/* A stream's IO must not vanish into a request that waits as best effort. */
	spin_lock_bh(&disk->lock);
	best_effort = steady_classify_is_best_effort(disk, bio);
	merged = best_effort && blk_mq_sched_try_merge(q, bio, segments, &gone);
	spin_unlock_bh(&disk->lock);

	if (gone)
		blk_mq_free_request(gone);

	/*
	 * This stands in for writeback throttling, and is our only sight of a bio
	 * before it has a tag. A limit on tags would also stop the flusher while
	 * it has a recorder's folios locked.
	 */
	if (merged || !steady_bio_can_wait(bio))
		return merged;
	if (best_effort && steady_bio_is_bulk(disk, bio))
		steady_best_effort_throttle(disk);
	else if (!best_effort && steady_bio_is_checkpoint(disk, bio))
		steady_checkpoints_throttle(&disk->dispatch.checkpoints);
	return false;
}

/* The core finds back merges by itself. */
static int steady_request_merge(struct request_queue *q, struct request **found, struct bio *bio)
{
	struct request *rq = steady_best_effort_find(&steady_disk_of(q)->best_effort,
						     bio_data_dir(bio), bio_end_sector(bio));

	if (!rq || !elv_bio_merge_ok(rq, bio))
		return ELEVATOR_NO_MERGE;

	*found = rq;
	if (req_op(rq) == REQ_OP_DISCARD && queue_max_discard_segments(q) > 1)
		return ELEVATOR_DISCARD_MERGE;
	return ELEVATOR_FRONT_MERGE;
}

static void steady_request_merged(struct request_queue *q, struct request *rq, enum elv_merge kind)
{
	if (kind == ELEVATOR_FRONT_MERGE)
		steady_best_effort_resort(&steady_disk_of(q)->best_effort, rq);
	else
		steady_task_extend(rq);
}

static void steady_requests_merged(struct request_queue *q, struct request *rq,
				   struct request *gone)
{
	struct steady_disk *disk = steady_disk_of(q);

	steady_best_effort_merged(disk, rq, gone);
	steady_task_release(steady_rq(gone), ktime_get_ns());
	disk->queued--;
}

static void steady_insert(struct steady_disk *disk, struct request *rq, bool at_head,
			  struct list_head *gone, u64 now)
{
	struct steady_rq *state = steady_rq(rq);

	trace_block_rq_insert(rq);
	disk->queued++;

	if (steady_adopt_unprepared(rq))
		*state = (struct steady_rq) { };

	if (state->in_flight)
		steady_requeue(disk, rq, now);
	else
		steady_classify_request(disk, rq, at_head, gone, now);
}

static void steady_insert_requests(struct blk_mq_hw_ctx *hctx, struct list_head *list,
				   steady_insert_t at_head)
{
	struct steady_disk *disk = steady_disk_of(hctx->queue);
	struct request *rq, *next;
	LIST_HEAD(gone);
	u64 now;

	now = steady_sched_lock(disk);

	list_for_each_entry_safe(rq, next, list, queuelist) {
		list_del_init(&rq->queuelist);
		steady_insert(disk, rq, !!at_head, &gone, now);
	}
	WRITE_ONCE(disk->runnable, steady_disk_held(disk));
	spin_unlock_bh(&disk->lock);

	list_for_each_entry_safe(rq, next, &gone, queuelist) {
		list_del_init(&rq->queuelist);
		blk_mq_free_request(rq);
	}
}

static struct request *steady_dispatch_request(struct blk_mq_hw_ctx *hctx)
{
	struct steady_disk *disk = steady_disk_of(hctx->queue);
	struct request *rq;
	u64 now;

	now = steady_sched_lock(disk);
	steady_completions_count(disk, now);
	rq = steady_dispatch_next(disk, now);
	if (rq)
		disk->queued--;
	steady_watchdog_note(disk, rq, now);

	/* If has_work() stayed true while we wait, the core would poll. */
	WRITE_ONCE(disk->runnable, rq && steady_disk_held(disk));
	if (rq)
		rq->rq_flags |= RQF_STARTED;
	spin_unlock_bh(&disk->lock);
	return rq;
}

static bool steady_has_work(struct blk_mq_hw_ctx *hctx)
{
	return READ_ONCE(steady_disk_of(hctx->queue)->runnable);
}

struct elevator_type steady_elevator = {
	.ops = {
		.init_sched		= steady_init_sched,
		.exit_sched		= steady_exit_sched,
		.init_hctx		= steady_init_hctx,
		.depth_updated		= steady_depth_updated,
		.limit_depth		= steady_limit_depth,
		.prepare_request	= steady_prepare_request,
		.bio_merge		= steady_bio_merge,
		.request_merge		= steady_request_merge,
		.request_merged		= steady_request_merged,
		.requests_merged	= steady_requests_merged,
		.former_request		= elv_rb_former_request,
		.next_request		= elv_rb_latter_request,
		.insert_requests	= steady_insert_requests,
		.dispatch_request	= steady_dispatch_request,
		.has_work		= steady_has_work,
		.finish_request		= steady_complete,
	},
	.elevator_attrs	= steady_attributes,
	.elevator_name	= "steady",
	.elevator_owner	= THIS_MODULE,
};
