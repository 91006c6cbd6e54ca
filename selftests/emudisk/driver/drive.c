// SPDX-License-Identifier: GPL-2.0
/*
 * The drive has two units, and each does one thing at a time. The head serves
 * commands and writes the cache back. The bus takes writes into the cache, if
 * there is one. Data is copied when a job begins and the unit's timer is set to
 * its end, so the time that the CPU spends on copying does not add to the time
 * that the disk takes.
 */
#include "emudisk.h"

/* A command that has waited this long goes before a nearer one. */
#define AGING_NS	NSEC_PER_SEC
/* The head waits this long for another command before it turns to the cache. */
#define IDLE_NS		NSEC_PER_MSEC
#define RETRY_MS	10

static bool takes_time(const struct emudisk *disk)
{
	return disk->timing && disk->powered;
}

static bool is_nth(u64 count, u32 one_in)
{
	return one_in && !(count % one_in);
}

static u64 earliest_start(const struct emudisk_unit *unit, const struct emudisk_command *cmd)
{
	return max(unit->free_ns, cmd->arrival_ns);
}

static struct emudisk_command *first_waiting(struct emudisk_unit *unit)
{
	return list_first_entry_or_null(&unit->waiting, struct emudisk_command, node);
}

/* @cmd is NULL for a job of the drive's own. */
static void occupy(struct emudisk_unit *unit, struct emudisk_command *cmd, u64 end_ns)
{
	unit->busy = true;
	unit->active = cmd;
	unit->free_ns = end_ns;
	unit->end_ns = end_ns;
	hrtimer_start(&unit->timer, end_ns, HRTIMER_MODE_ABS);
}

static void begin_command(struct emudisk_unit *unit, struct emudisk_command *cmd, u64 end_ns)
{
	struct emudisk *disk = unit->disk;

	list_del(&cmd->node);
	disk->counters.commands++;
	if (!disk->powered)
		cmd->status = BLK_STS_IOERR;
	else if (is_nth(disk->counters.commands, disk->faults.requeue_one_in))
		cmd->status = BLK_STS_RESOURCE;
	else
		cmd->status = emudisk_transfer(disk, blk_mq_rq_from_pdu(cmd));
	occupy(unit, cmd, end_ns);
}

/* Returns the time at which @access ends. */
static u64 use_head(struct emudisk *disk, const struct emudisk_access *access, u64 start)
{
	u64 end = takes_time(disk) ? emudisk_perform(&disk->mechanics, access, start) : start;

	disk->counters.busy_ns += end - start;
	if (access->bytes && mtree_load(&disk->watched, access->offset))
		disk->counters.watched_ns += end - start;
	return end;
}

static void settle(struct emudisk *disk, struct emudisk_segment *segment)
{
	emudisk_settle(disk, segment->access.offset, segment->access.bytes);
	emudisk_cache_remove(&disk->cache, segment);
}

static void settle_all(struct emudisk *disk)
{
	while (disk->cache.count)
		settle(disk, disk->cache.segments);
}

static void begin_write_back(struct emudisk *disk, struct emudisk_segment *segment)
{
	occupy(&disk->head, NULL, use_head(disk, &segment->access, disk->head.free_ns));
	settle(disk, segment);
}

static u64 ready_ns(struct emudisk *disk, const struct emudisk_access *access, u64 start)
{
	return start + emudisk_positioning_ns(&disk->mechanics, access, start);
}

static bool has_aged(const struct emudisk *disk, const struct emudisk_command *cmd)
{
	return disk->head.free_ns >= cmd->arrival_ns + AGING_NS;
}

static struct emudisk_command *choose(struct emudisk *disk)
{
	struct emudisk_command *cmd, *best = first_waiting(&disk->head);
	u64 best_ns = U64_MAX;

	if (!best || has_aged(disk, best))
		return best;

	list_for_each_entry(cmd, &disk->head.waiting, node) {
		u64 ready = ready_ns(disk, &cmd->access, earliest_start(&disk->head, cmd));

		if (ready < best_ns) {
			best_ns = ready;
			best = cmd;
		}
	}
	return best;
}

static bool goes_before(struct emudisk *disk, const struct emudisk_segment *segment,
			const struct emudisk_command *cmd)
{
	u64 now = disk->head.free_ns;

	if (cmd && has_aged(disk, cmd))
		return false;
	if (emudisk_segment_is_old(segment, now))
		return true;
	if (!emudisk_cache_is_filling(&disk->cache) && list_empty(&disk->bus.waiting))
		return !cmd && now >= disk->idle_ns;
	return !cmd || ready_ns(disk, &segment->access, now) <
		       ready_ns(disk, &cmd->access, earliest_start(&disk->head, cmd));
}

static void run_head(struct emudisk *disk)
{
	struct emudisk_unit *head = &disk->head;
	struct emudisk_command *cmd = disk->flush ?: choose(disk);
	struct emudisk_segment *segment;

	segment = emudisk_cache_next(&disk->cache, &disk->mechanics, head->free_ns);

	/* As on SATA, a flush is not queued: no other command begins until it has ended. */
	disk->flush = cmd && !cmd->access.bytes ? cmd : NULL;

	if (segment && (disk->flush || goes_before(disk, segment, cmd))) {
		begin_write_back(disk, segment);
	} else if (cmd) {
		begin_command(head, cmd, use_head(disk, &cmd->access, earliest_start(head, cmd)));
		if (cmd->access.bytes && !cmd->access.read && cmd->status == BLK_STS_OK)
			emudisk_settle(disk, cmd->access.offset, cmd->access.bytes);
		disk->idle_ns = head->end_ns + IDLE_NS;
	} else if (segment) {
		hrtimer_start(&head->timer, disk->idle_ns, HRTIMER_MODE_ABS);
	}
}

static void run_bus(struct emudisk *disk)
{
	struct emudisk_command *cmd = first_waiting(&disk->bus);
	u64 start, ns;

	if (!cmd || disk->flush || !emudisk_cache_has_room(&disk->cache, cmd->access.bytes))
		return;

	start = earliest_start(&disk->bus, cmd);
	ns = takes_time(disk) ? emudisk_bus_ns(disk->preset, cmd->access.bytes) : 0;
	begin_command(&disk->bus, cmd, start + ns);
	if (cmd->status != BLK_STS_IOERR)
		emudisk_cache_add(&disk->cache, &cmd->access, start);
	if (!disk->timing)
		settle_all(disk);
}

/* Gives work to the units that have none. @ended has just finished a job, and loses no time. */
static void run(struct emudisk *disk, const struct emudisk_unit *ended, u64 now)
{
	struct emudisk_unit *head = &disk->head, *bus = &disk->bus;

	lockdep_assert_held(&disk->lock);

	if (!head->busy && head != ended)
		head->free_ns = max(head->free_ns, now);
	if (!bus->busy && bus != ended)
		bus->free_ns = max(bus->free_ns, now);

	if (!bus->busy)
		run_bus(disk);
	if (!head->busy)
		run_head(disk);
}

/* The timer also ends the wait for IDLE_NS, and another CPU may begin a job just then. */
static enum hrtimer_restart end_job(struct hrtimer *timer)
{
	struct emudisk_unit *unit = container_of(timer, struct emudisk_unit, timer);
	struct emudisk *disk = unit->disk;
	struct emudisk_command *cmd = NULL;
	unsigned long flags;
	u64 now;

	spin_lock_irqsave(&disk->lock, flags);
	now = ktime_get_ns();
	if (!unit->busy) {
		run(disk, NULL, now);
	} else if (now >= unit->end_ns) {
		cmd = unit->active;
		unit->busy = false;
		if (cmd == disk->flush)
			disk->flush = NULL;
		run(disk, unit, now);
	}
	spin_unlock_irqrestore(&disk->lock, flags);

	if (cmd)
		blk_mq_complete_request(blk_mq_rq_from_pdu(cmd));
	return HRTIMER_NORESTART;
}

static void pause_until(struct emudisk *disk, u64 ns)
{
	disk->head.free_ns = max(disk->head.free_ns, ns);
	disk->bus.free_ns = max(disk->bus.free_ns, ns);
}

static blk_status_t emudisk_queue_rq(struct blk_mq_hw_ctx *hctx, const struct blk_mq_queue_data *bd)
{
	struct emudisk *disk = hctx->queue->queuedata;
	struct request *rq = bd->rq;
	struct emudisk_command *cmd = blk_mq_rq_to_pdu(rq);
	bool cached = disk->write_cache && req_op(rq) == REQ_OP_WRITE && !(rq->cmd_flags & REQ_FUA);
	unsigned long flags;

	if (req_op(rq) != REQ_OP_READ && req_op(rq) != REQ_OP_WRITE && req_op(rq) != REQ_OP_FLUSH)
		return BLK_STS_NOTSUPP;

	cmd->access.offset = blk_rq_pos(rq) << SECTOR_SHIFT;
	cmd->access.bytes = blk_rq_bytes(rq);
	cmd->access.read = req_op(rq) == REQ_OP_READ;
	blk_mq_start_request(rq);

	spin_lock_irqsave(&disk->lock, flags);
	cmd->arrival_ns = ktime_get_ns();
	if (disk->faults.standby_ms)
		pause_until(disk, cmd->arrival_ns + (u64)disk->faults.standby_ms * NSEC_PER_MSEC);
	disk->faults.standby_ms = 0;

	cmd->lost = is_nth(++disk->faults.arrivals, disk->faults.lose_one_in);
	if (!cmd->lost)
		list_add_tail(&cmd->node, cached ? &disk->bus.waiting : &disk->head.waiting);
	run(disk, NULL, cmd->arrival_ns);
	spin_unlock_irqrestore(&disk->lock, flags);
	return BLK_STS_OK;
}

static void emudisk_complete(struct request *rq)
{
	struct emudisk_command *cmd = blk_mq_rq_to_pdu(rq);
	struct request_queue *q = rq->q;
	struct emudisk *disk = q->queuedata;
	unsigned long flags;

	if (cmd->status == BLK_STS_RESOURCE) {
		spin_lock_irqsave(&disk->lock, flags);
		disk->counters.requeues++;
		spin_unlock_irqrestore(&disk->lock, flags);
		blk_mq_requeue_request(rq, false);
		blk_mq_delay_kick_requeue_list(q, RETRY_MS);
	} else {
		blk_mq_end_request(rq, cmd->status);
	}
}

/* A lost command is sent again, as after a reset. Any other is still to come. */
static enum blk_eh_timer_return emudisk_timeout(struct request *rq)
{
	struct emudisk_command *cmd = blk_mq_rq_to_pdu(rq);
	struct emudisk *disk = rq->q->queuedata;
	unsigned long flags;
	bool lost;

	spin_lock_irqsave(&disk->lock, flags);
	lost = cmd->lost;
	cmd->lost = false;
	disk->counters.timeouts += lost;
	spin_unlock_irqrestore(&disk->lock, flags);
	if (!lost)
		return BLK_EH_RESET_TIMER;

	cmd->status = BLK_STS_RESOURCE;
	blk_mq_complete_request(rq);
	return BLK_EH_DONE;
}

const struct blk_mq_ops emudisk_mq_ops = {
	.queue_rq	= emudisk_queue_rq,
	.complete	= emudisk_complete,
	.timeout	= emudisk_timeout,
};

/* The drive finishes what it has begun, and begins nothing else for @ns. */
void emudisk_drive_pause(struct emudisk *disk, u64 ns)
{
	spin_lock_irq(&disk->lock);
	pause_until(disk, ktime_get_ns() + ns);
	spin_unlock_irq(&disk->lock);
}

/* The cache is lost, and every command that has not begun fails. */
void emudisk_drive_cut(struct emudisk *disk)
{
	spin_lock_irq(&disk->lock);
	disk->powered = false;
	disk->cache.count = 0;
	disk->cache.bytes = 0;
	emudisk_revert(disk);
	run(disk, NULL, ktime_get_ns());
	spin_unlock_irq(&disk->lock);
}

/* No command may be left. What is still in the cache reaches the medium. */
void emudisk_drive_stop(struct emudisk *disk)
{
	spin_lock_irq(&disk->lock);
	settle_all(disk);
	spin_unlock_irq(&disk->lock);
	hrtimer_cancel(&disk->bus.timer);
	hrtimer_cancel(&disk->head.timer);
}

void emudisk_drive_start(struct emudisk *disk)
{
	spin_lock_irq(&disk->lock);
	emudisk_mechanics_init(&disk->mechanics, disk->preset, disk->capacity);
	disk->head.busy = false;
	disk->powered = true;
	spin_unlock_irq(&disk->lock);
}

static void init_unit(struct emudisk *disk, struct emudisk_unit *unit)
{
	unit->disk = disk;
	INIT_LIST_HEAD(&unit->waiting);
#ifdef HAVE_HRTIMER_SETUP
	hrtimer_setup(&unit->timer, end_job, CLOCK_MONOTONIC, HRTIMER_MODE_ABS);
#else
	hrtimer_init(&unit->timer, CLOCK_MONOTONIC, HRTIMER_MODE_ABS);
	unit->timer.function = end_job;
#endif
}

void emudisk_drive_init(struct emudisk *disk)
{
	spin_lock_init(&disk->lock);
	init_unit(disk, &disk->head);
	init_unit(disk, &disk->bus);
	disk->timing = true;
	xa_init(&disk->pages);
	xa_init(&disk->stale);
	mt_init_flags(&disk->watched, MT_FLAGS_USE_RCU);
}
