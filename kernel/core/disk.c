// SPDX-License-Identifier: GPL-2.0
/*
 * A disk's state: its lifetime, and the registry in which ioctls find it.
 *
 * q->elevator can change at any time under an ioctl, and a switch cannot be
 * vetoed. So the state is counted, outlives the elevator for as long as a
 * stream is open, and is only marked as detached when the elevator goes.
 */
#include <linux/sched/mm.h>
#include <linux/slab.h>

#include "admit/admit.h"
#include "core/disk.h"
#include "admit/shed.h"

DEFINE_MUTEX(steady_admission_mutex);
struct workqueue_struct *steady_clock_wq;
LIST_HEAD(steady_disks);

static DEFINE_MUTEX(lobby_mutex);

void steady_admission_enter(void)
{
	mutex_lock(&lobby_mutex);
	mutex_lock(&steady_admission_mutex);
}

void steady_admission_leave(void)
{
	mutex_unlock(&steady_admission_mutex);
	mutex_unlock(&lobby_mutex);
}

void steady_disk_run(struct steady_disk *disk)
{
	lockdep_assert_held(&disk->lock);

	if (disk->state == STEADY_DISK_DETACHED)
		return;

	/* Unlike blk_mq_delay_run_hw_queues(), this brings a pending run forward. */
	WRITE_ONCE(disk->runnable, true);
	blk_mq_delay_run_hw_queue(disk->hctx, 0);
}

void steady_disk_run_at(struct steady_disk *disk, u64 when_ns)
{
	lockdep_assert_held(&disk->lock);

	if (disk->state == STEADY_DISK_DETACHED || (disk->alarm_ns && disk->alarm_ns <= when_ns))
		return;

	disk->alarm_ns = when_ns;
	hrtimer_start(&disk->alarm, ns_to_ktime(when_ns), HRTIMER_MODE_ABS);
}

static enum hrtimer_restart steady_disk_alarm(struct hrtimer *timer)
{
	struct steady_disk *disk = container_of(timer, struct steady_disk, alarm);
	unsigned long flags;

	spin_lock_irqsave(&disk->lock, flags);
	disk->alarm_ns = 0;
	steady_disk_run(disk);
	spin_unlock_irqrestore(&disk->lock, flags);
	return HRTIMER_NORESTART;
}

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
	struct request_queue *q = disk->queue;

	/*
	 * Our sysfs files are there once the switch drops this mutex. The next
	 * switch waits for this work while holding it, so we must not block.
	 */
	if (!mutex_trylock(&q->sysfs_lock)) {
		queue_delayed_work(steady_clock_wq, &disk->announce, 1);
		return;
	}
	mutex_unlock(&q->sysfs_lock);

	steady_disk_tell(disk, "STEADY=selected");
}

struct steady_disk *steady_disk_create(struct request_queue *q)
{
	struct steady_disk *disk = kzalloc_node(sizeof(*disk), GFP_NOIO | __GFP_NOWARN, q->node);

	if (!disk)
		return NULL;

	kref_init(&disk->ref);
	disk->queue = q;
	disk->devt = disk_devt(q->disk);
	INIT_DELAYED_WORK(&disk->announce, steady_disk_announce);

	disk->terms = steady_default_terms();
	steady_books_init(&disk->books, &disk->terms);
	INIT_LIST_HEAD(&disk->streams);
	steady_estimate_guess(&disk->estimate, !blk_queue_nonrot(q));

	spin_lock_init(&disk->lock);
	hash_init(disk->files);
	INIT_LIST_HEAD(&disk->commit.writers);
	INIT_LIST_HEAD(&disk->blockers.streams);
	hrtimer_init(&disk->alarm, CLOCK_MONOTONIC, HRTIMER_MODE_ABS);
	disk->alarm.function = steady_disk_alarm;
	steady_cycle_init(&disk->cycle);
	steady_dispatch_init(&disk->dispatch);
	steady_best_effort_init(&disk->best_effort);
	steady_shed_init(disk);
	steady_watchdog_init(&disk->watchdog);

	mutex_lock(&steady_admission_mutex);
	list_add(&disk->node, &steady_disks);
	mutex_unlock(&steady_admission_mutex);

	queue_delayed_work(steady_clock_wq, &disk->announce, 1);
	return disk;
}

/* The queue is frozen, and feeders may be waiting to enter it: wait for none. */
void steady_disk_detach(struct steady_disk *disk)
{
	struct steady_timetable *timetable = NULL;

	mutex_lock(&steady_admission_mutex);
	list_del(&disk->node);
	steady_revoke_all(disk, STEADY_DISK_DETACHED);
	swap(timetable, disk->books.timetable);
	mutex_unlock(&steady_admission_mutex);
	kvfree(timetable);

	cancel_delayed_work_sync(&disk->announce);
	cancel_delayed_work_sync(&disk->cycle.tick);
	cancel_delayed_work_sync(&disk->health.review);
	cancel_delayed_work_sync(&disk->watchdog.work);
	hrtimer_cancel(&disk->alarm);
	if (disk_live(disk->queue->disk))
		steady_disk_tell(disk, "STEADY=left");

	WARN_ONCE(disk->held || disk->parked || disk->flight.count,
		  "steady: %u held, %u parked and %u in flight at exit\n", disk->held, disk->parked,
		  disk->flight.count);
	steady_disk_put(disk);
}

int steady_disk_provide_timetable(struct steady_disk *disk)
{
	struct steady_timetable *timetable;

	if (READ_ONCE(disk->books.timetable))
		return 0;

	timetable = kvzalloc(sizeof(*timetable), GFP_KERNEL);
	if (!timetable)
		return -ENOMEM;

	mutex_lock(&steady_admission_mutex);
	if (!disk->books.timetable && disk->state != STEADY_DISK_DETACHED)
		swap(timetable, disk->books.timetable);
	mutex_unlock(&steady_admission_mutex);
	kvfree(timetable);
	return 0;
}

struct steady_disk *steady_disk_find(dev_t devt)
{
	struct steady_disk *disk, *found = NULL;

	mutex_lock(&steady_admission_mutex);
	list_for_each_entry(disk, &steady_disks, node) {
		if (disk->devt == devt) {
			kref_get(&disk->ref);
			found = disk;
			break;
		}
	}
	mutex_unlock(&steady_admission_mutex);
	return found;
}

static void steady_disk_free(struct kref *ref)
{
	kfree(container_of(ref, struct steady_disk, ref));
}

void steady_disk_put(struct steady_disk *disk)
{
	kref_put(&disk->ref, steady_disk_free);
}
