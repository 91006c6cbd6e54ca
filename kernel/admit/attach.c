// SPDX-License-Identifier: GPL-2.0
/*
 * Putting steady on a disk, and taking it off.
 */
#include <linux/sched/mm.h>
#include <linux/slab.h>

#include "admit/api.h"
#include "compat/compat.h"
#include "model/admission.h"
#include "sched/api.h"

/* The block layer sends no event for a switch, and the daemon needs one. */
static void steady_disk_tell(struct steady_disk *disk, char *news)
{
	char *environment[2] = { news, NULL };
	unsigned int noio = memalloc_noio_save();

	kobject_uevent_env(&disk_to_dev(disk->queue->disk)->kobj, KOBJ_CHANGE, environment);
	memalloc_noio_restore(noio);
}

static void steady_disk_announce(struct work_struct *work)
{
	struct steady_disk *disk = container_of(work, struct steady_disk, announce.work);

	/* The block layer adds our sysfs files after the switch, and does not tell us when. */
	if (steady_elevator_is_registered(disk->queue->elevator))
		steady_disk_tell(disk, "STEADY=selected");
	else
		queue_delayed_work(steady_clock_wq, &disk->announce, 1);
}

struct steady_disk *steady_disk_create(struct request_queue *q)
{
	struct steady_disk *disk = kzalloc_node(sizeof(*disk), GFP_NOIO | __GFP_NOWARN, q->node);

	if (!disk || steady_completions_init(disk)) {
		kfree(disk);
		return NULL;
	}

	kref_init(&disk->ref);
	disk->queue = q;
	disk->devt = disk_devt(q->disk);
	INIT_DELAYED_WORK(&disk->announce, steady_disk_announce);
	INIT_DELAYED_WORK(&disk->tick, steady_tick);
	INIT_DELAYED_WORK(&disk->review, steady_shed_work);
	INIT_WORK(&disk->readmit, steady_vbr_readmit);
	disk->params = steady_default_params();
	steady_model_init(&disk->admission, &disk->params);
	INIT_LIST_HEAD(&disk->streams);
	steady_estimate_guess(&disk->estimate, steady_queue_is_rotational(q));

	spin_lock_init(&disk->lock);
	mutex_init(&disk->mutex);
	INIT_LIST_HEAD(&disk->locked_node);
	hash_init(disk->files);
	INIT_LIST_HEAD(&disk->commit.writers);
	INIT_LIST_HEAD(&disk->blockers.streams);
	hrtimer_setup(&disk->alarm, steady_disk_alarm, CLOCK_MONOTONIC, HRTIMER_MODE_ABS_SOFT);
	steady_cycle_init(&disk->cycle);
	steady_dispatch_init(&disk->dispatch);
	steady_best_effort_init(&disk->best_effort);
	steady_health_reset(&disk->health);
	steady_watchdog_init(&disk->watchdog);

	steady_admission_lock();
	list_add(&disk->node, &steady_disks);
	steady_admission_unlock();

	queue_delayed_work(steady_clock_wq, &disk->announce, 1);
	return disk;
}

/* The queue is frozen, and workers may be waiting to enter it: wait for none. */
void steady_disk_detach(struct steady_disk *disk)
{
	struct steady_demand_table *demand_table = NULL;

	steady_completions_exit(disk);
	steady_admission_lock();
	list_del(&disk->node);
	steady_revoke_all(disk, STEADY_DISK_DETACHED);
	swap(demand_table, disk->admission.demand_table);
	steady_admission_unlock();
	kvfree(demand_table);

	cancel_delayed_work_sync(&disk->announce);
	cancel_delayed_work_sync(&disk->tick);
	cancel_delayed_work_sync(&disk->review);
	cancel_work_sync(&disk->readmit);
	cancel_delayed_work_sync(&disk->watchdog.work);
	hrtimer_cancel(&disk->alarm);
	if (disk_live(disk->queue->disk))
		steady_disk_tell(disk, "STEADY=left");

	WARN_ONCE(disk->queued || disk->parked || disk->inflight.count,
		  "steady: %u queued, %u parked and %u in flight at exit\n", disk->queued,
		  disk->parked, disk->inflight.count);
	steady_disk_put(disk);
}

int steady_disk_provide_demand_table(struct steady_disk *disk)
{
	struct steady_demand_table *demand_table;

	if (READ_ONCE(disk->admission.demand_table))
		return 0;

	demand_table = kvzalloc(sizeof(*demand_table), GFP_KERNEL);
	if (!demand_table)
		return -ENOMEM;

	steady_admission_lock();
	steady_admission_lock_disk(disk);
	if (!disk->admission.demand_table && disk->state != STEADY_DISK_DETACHED)
		swap(demand_table, disk->admission.demand_table);
	steady_admission_unlock();
	kvfree(demand_table);
	return 0;
}
