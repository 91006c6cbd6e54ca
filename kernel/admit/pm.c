// SPDX-License-Identifier: GPL-2.0
/*
 * Suspend and hibernation.
 *
 * A file system must not change once its image has been taken, so our workqueues are
 * freezable. But the freezer waits for work that has begun, and that may be waiting
 * for a file system's queue which is frozen already. So before any of this the cycles
 * stop, all IO passes through, and what is under way is seen to its end.
 */
#include <linux/suspend.h>

#include "admit/api.h"
#include "sched/api.h"
#include "stream/write.h"

static void steady_sleep_release_io(struct steady_disk *disk)
{
	u64 now = steady_sched_lock(disk);
	struct steady_stream *stream;

	list_for_each_entry(stream, &disk->commit.writers, writer_node)
		steady_turn_unpark(stream, now);
	steady_disk_run(disk);
	spin_unlock_bh(&disk->lock);
}

static void steady_sleep_prepare(void)
{
	struct steady_disk *disk;

	WRITE_ONCE(steady_asleep, true);

	steady_admission_lock();
	list_for_each_entry(disk, &steady_disks, node)
		steady_sleep_release_io(disk);
	steady_admission_unlock();

	steady_linger_flush();
	steady_accounts_flush();
	steady_commits_flush();
}

static int steady_sleep_notify(struct notifier_block *block, unsigned long event, void *unused)
{
	if (event == PM_SUSPEND_PREPARE || event == PM_HIBERNATION_PREPARE)
		steady_sleep_prepare();
	else if (event == PM_POST_SUSPEND || event == PM_POST_HIBERNATION)
		WRITE_ONCE(steady_asleep, false);
	return NOTIFY_DONE;
}

static struct notifier_block sleep_notifier = { .notifier_call = steady_sleep_notify };

int __init steady_sleep_init(void)
{
	return register_pm_notifier(&sleep_notifier);
}

void steady_sleep_exit(void)
{
	unregister_pm_notifier(&sleep_notifier);
}
