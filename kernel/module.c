// SPDX-License-Identifier: GPL-2.0
/*
 * steady: an IO scheduler that sells disk time by the stream.
 *
 * A program reserves a rate for a file (reserve.c). Admission (admit.c, model/)
 * accepts it if every cycle still fits in disk time and in memory. From then on
 * the stream has a turn in every sweep, or in every 2nd, 4th or 8th (cycle.c, plan.c,
 * turn.c). In it, its worker reads ahead of the program (readahead.c) or writes behind
 * it (write_behind.c). Every request is sorted into a lane (classify.c), and dispatch.c shares
 * the disk between those and best effort (best_effort.c).
 */
#include <linux/debugfs.h>
#include <linux/delay.h>
#include <linux/module.h>

#include "admit/linger.h"
#include "admit/pm.h"
#include "admit/pool.h"
#include "admit/pressure.h"
#include "admit/stack.h"
#include "compat/compat.h"
#include "control.h"
#include "core/account.h"
#include "core/disk.h"
#include "core/io_owner.h"
#include "module.h"
#include "sched/dispatch.h"
#include "stream/commit.h"
#include "stream/depth.h"
#include "vfs/hook.h"
#include "vfs/lockless.h"
#include "vfs/reclaim.h"

static struct dentry *debug_directory;

/* For tests: stands in for an admission that takes @ms, on a disk that has no streams. */
static int steady_file_ref_admission(void *unused, u64 ms)
{
	steady_admission_lock();
	msleep_interruptible(ms);
	steady_admission_unlock();
	return 0;
}
DEFINE_DEBUGFS_ATTRIBUTE(hold_admission_fops, NULL, steady_file_ref_admission, "%llu\n");

static int __init steady_init(void)
{
	int err;

	steady_memory.limit = steady_ram_bytes() / 4;
	steady_io_owners_init();

	err = steady_depth_init() ?: steady_commits_init();
	if (err)
		return err;

	err = steady_linger_init();
	if (err)
		goto exit_commits;

	err = -ENOMEM;
	steady_clock_wq = alloc_workqueue("steady_clock", WQ_HIGHPRI | WQ_MEM_RECLAIM, 0);
	if (!steady_clock_wq)
		goto exit_ties;

	err = steady_pressure_init();
	if (err)
		goto destroy_clock;

	err = steady_sleep_init();
	if (err)
		goto exit_pressure;

	err = misc_register(&steady_control);
	if (err)
		goto exit_sleep;

	err = elv_register(&steady_elevator);
	if (err)
		goto deregister_control;

	steady_reclaim_init();
	debug_directory = debugfs_create_dir("steady", NULL);
	debugfs_create_bool("wedge", 0600, debug_directory, &steady_wedged);
	debugfs_create_file_unsafe("hold_admission_ms", 0200, debug_directory, NULL,
				   &hold_admission_fops);
	return 0;

deregister_control:
	misc_deregister(&steady_control);
exit_sleep:
	steady_sleep_exit();
exit_pressure:
	steady_pressure_exit();
destroy_clock:
	destroy_workqueue(steady_clock_wq);
exit_ties:
	steady_linger_exit();
exit_commits:
	steady_commits_exit();
	return err;
}

static void __exit steady_exit(void)
{
	debugfs_remove_recursive(debug_directory);
	steady_reclaim_exit();
	elv_unregister(&steady_elevator);
	misc_deregister(&steady_control);
	steady_sleep_exit();
	destroy_workqueue(steady_clock_wq);
	steady_linger_exit();
	steady_pressure_exit();
	steady_accounts_exit();
	steady_commits_exit();
	steady_stacks_exit();
	steady_hooks_exit();
	steady_lockless_exit();
}

module_init(steady_init);
module_exit(steady_exit);

MODULE_DESCRIPTION("IO scheduler for guaranteed-rate streams");
MODULE_LICENSE("GPL");
