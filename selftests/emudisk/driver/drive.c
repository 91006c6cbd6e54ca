// SPDX-License-Identifier: GPL-2.0
/*
 * The drive serves one command at a time. Data is copied when a command
 * begins and the timer is set to its end, so the time that the CPU spends on
 * copying does not add to the time that the disk takes.
 */
#include "emudisk.h"

/* A command that has waited this long goes before a nearer one. */
#define AGING_NS	NSEC_PER_SEC
#define RETRY_MS	10

static u64 earliest_start(const struct emudisk *disk, const struct emudisk_command *cmd)
{
	return max(disk->free_ns, cmd->arrival_ns);
}

static struct emudisk_command *choose(struct emudisk *disk)
{
	struct emudisk_command *cmd, *best;
	u64 best_ns = U64_MAX;

	best = list_first_entry_or_null(&disk->waiting, struct emudisk_command, node);
	if (!best || disk->free_ns >= best->arrival_ns + AGING_NS)
		return best;

	list_for_each_entry(cmd, &disk->waiting, node) {
		u64 start = earliest_start(disk, cmd);
		u64 ready = start + emudisk_positioning_ns(&disk->mechanics, &cmd->access, start);

		if (ready < best_ns) {
			best_ns = ready;
			best = cmd;
		}
	}
	return best;
}

static void begin_next(struct emudisk *disk)
{
	struct emudisk_command *cmd = choose(disk);
	u64 start;

	lockdep_assert_held(&disk->lock);

	disk->active = cmd;
	if (!cmd)
		return;
	list_del(&cmd->node);

	start = earliest_start(disk, cmd);
	disk->free_ns = start;
	if (disk->timing)
		disk->free_ns = emudisk_perform(&disk->mechanics, &cmd->access, start);

	disk->counters.commands++;
	disk->counters.busy_ns += disk->free_ns - start;
	if (mtree_load(&disk->watched, cmd->access.offset))
		disk->counters.watched_ns += disk->free_ns - start;

	cmd->status = emudisk_transfer(disk, blk_mq_rq_from_pdu(cmd));
	hrtimer_start(&disk->timer, disk->free_ns, HRTIMER_MODE_ABS);
}

static enum hrtimer_restart end_active(struct hrtimer *timer)
{
	struct emudisk *disk = container_of(timer, struct emudisk, timer);
	struct emudisk_command *cmd;
	unsigned long flags;

	spin_lock_irqsave(&disk->lock, flags);
	cmd = disk->active;
	begin_next(disk);
	spin_unlock_irqrestore(&disk->lock, flags);

	blk_mq_complete_request(blk_mq_rq_from_pdu(cmd));
	return HRTIMER_NORESTART;
}

static blk_status_t emudisk_queue_rq(struct blk_mq_hw_ctx *hctx, const struct blk_mq_queue_data *bd)
{
	struct emudisk *disk = hctx->queue->queuedata;
	struct request *rq = bd->rq;
	struct emudisk_command *cmd = blk_mq_rq_to_pdu(rq);
	unsigned long flags;

	if (req_op(rq) != REQ_OP_READ && req_op(rq) != REQ_OP_WRITE && req_op(rq) != REQ_OP_FLUSH)
		return BLK_STS_NOTSUPP;

	cmd->access.offset = blk_rq_pos(rq) << SECTOR_SHIFT;
	cmd->access.bytes = blk_rq_bytes(rq);
	cmd->access.read = req_op(rq) == REQ_OP_READ;
	blk_mq_start_request(rq);

	spin_lock_irqsave(&disk->lock, flags);
	cmd->arrival_ns = ktime_get_ns();
	list_add_tail(&cmd->node, &disk->waiting);
	if (!disk->active)
		begin_next(disk);
	spin_unlock_irqrestore(&disk->lock, flags);
	return BLK_STS_OK;
}

static void emudisk_complete(struct request *rq)
{
	struct emudisk_command *cmd = blk_mq_rq_to_pdu(rq);
	struct request_queue *q = rq->q;

	if (cmd->status == BLK_STS_RESOURCE) {
		blk_mq_requeue_request(rq, false);
		blk_mq_delay_kick_requeue_list(q, RETRY_MS);
	} else {
		blk_mq_end_request(rq, cmd->status);
	}
}

const struct blk_mq_ops emudisk_mq_ops = {
	.queue_rq	= emudisk_queue_rq,
	.complete	= emudisk_complete,
};

/* The drive finishes the command that it has begun, and begins no other for @ns. */
void emudisk_drive_pause(struct emudisk *disk, u64 ns)
{
	spin_lock_irq(&disk->lock);
	disk->free_ns = max(disk->free_ns, ktime_get_ns() + ns);
	spin_unlock_irq(&disk->lock);
}

void emudisk_drive_init(struct emudisk *disk)
{
	spin_lock_init(&disk->lock);
	INIT_LIST_HEAD(&disk->waiting);
	hrtimer_init(&disk->timer, CLOCK_MONOTONIC, HRTIMER_MODE_ABS);
	disk->timer.function = end_active;
	disk->timing = true;
	xa_init(&disk->pages);
	mt_init_flags(&disk->watched, MT_FLAGS_USE_RCU);
}
