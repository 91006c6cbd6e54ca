// SPDX-License-Identifier: GPL-2.0
/*
 * A disk's state: the registry in which ioctls find it, and running its queue.
 *
 * q->elevator can change at any time under an ioctl, and a switch cannot be
 * vetoed. So the state is counted, outlives the elevator for as long as a
 * stream is open, and is only marked as detached when the elevator goes.
 */
#include <linux/slab.h>

#include "core/disk.h"

struct workqueue_struct *steady_clock_wq;
LIST_HEAD(steady_disks);
bool steady_asleep;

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
	hrtimer_start(&disk->alarm, ns_to_ktime(when_ns), HRTIMER_MODE_ABS_SOFT);
}

enum hrtimer_restart steady_disk_alarm(struct hrtimer *timer)
{
	struct steady_disk *disk = container_of(timer, struct steady_disk, alarm);

	spin_lock_bh(&disk->lock);
	disk->alarm_ns = 0;
	steady_disk_run(disk);
	spin_unlock_bh(&disk->lock);
	return HRTIMER_NORESTART;
}

struct steady_disk *steady_disk_find(dev_t devt)
{
	struct steady_disk *disk, *found = NULL;

	steady_admission_lock();
	list_for_each_entry(disk, &steady_disks, node) {
		if (disk->devt == devt) {
			kref_get(&disk->ref);
			found = disk;
			break;
		}
	}
	steady_admission_unlock();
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
