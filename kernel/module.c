// SPDX-License-Identifier: GPL-2.0
/*
 * steady: an IO scheduler that sells disk time by the stream.
 *
 * A program asks for "this file at 1 MB/s". It is refused at once, or it gets that rate
 * without a stall, whatever else uses the disk. This comment follows one such stream from
 * its reservation to the drive. The disk in it moves 150 MB/s and takes 12 ms to reach a
 * place, and its cycle is 1 s.
 *
 * 1. The cost (model/cost.c)
 *
 * Bytes are a poor measure of what a stream takes from a hard disk. Read 4 KiB at a time, our
 * stream would need 244 accesses a second, which is three times all that the disk can do.
 * So steady counts disk time, from a curve that was measured on this very disk, and has each
 * stream make one large IO in every cycle:
 *
 *   12 ms to get there + 1 MB at 150 MB/s = 18.7 ms of every 1000 ms
 *
 * That IO is the stream's turn. Its place in the cycle changes, so two turns can be almost two
 * cycles apart, and the stream needs 2 MB of buffer.
 *
 * 2. Admission (reserve.c, admit/admit.c, model/judge.c)
 *
 * The ioctl finds the disks under the file, and asks the model of each whether every cycle
 * would still fit. A tenth of the cycle is kept for all other IO, which is called best effort.
 * That leaves 900 ms, of which 47 such streams take 887 ms with a margin for chance. The 48th
 * gets -EBUSY, and is told that 94 kB/s would fit. Buffers are admitted against a limit on
 * memory in the same way. A write stream takes the same path, and also pays for its part of the
 * journal commits that make its data last.
 *
 * Before disk time runs out, memory is traded for it (model/combination.c). With a turn of
 * 4 MB in every fourth cycle, our stream takes (12 + 26.7) / 4 = 9.7 ms of each, and 5 MB.
 *
 * 3. The start (admit/activate.c, stream/readahead.c)
 *
 * The program should not wait for the next cycle. So the stream's first 512 KiB go at once, in
 * a queue, or lane, of their own: 15.5 ms, behind about 20 ms of work that the drive already
 * has. The rest of its buffer is filled in slack, which is the time that no turn needs.
 *
 * 4. Its turns (admit/tick.c, sched/plan.c, sched/turn.c)
 *
 * As a cycle begins, the streams that have a turn in it are sorted by their place on the disk.
 * That is the sweep. When our stream is among the next four, its worker is woken, and reads
 * 1 MB ahead of the program into the page cache. We hold those folios against reclaim until the
 * program has passed them. The program makes ordinary read() calls, and they all hit the cache.
 * A write stream's worker writes behind its program instead (stream/write_behind.c).
 *
 * 5. Its requests (elevator.c, stream/classify.c)
 *
 * The worker's reads go through the file system, and come down to the elevator as two requests of
 * 512 KiB. They name no stream. But we know which task works for which stream, and so they are
 * classified as this one's, and wait in the sweep's lane. A backup's requests wait as best effort.
 *
 * 6. Dispatch (sched/dispatch.c, model/lane.c)
 *
 * With 40 streams the sweep takes 750 ms, and is paced to end shortly before the cycle does.
 * Half way through the cycle it should have about 375 ms left. If it has only 310, it is well
 * ahead, and best effort gets a slice of the disk's time. Otherwise our stream's requests go
 * next. The drive is given only 20 ms of work at a time (sched/inflight.c), because a request
 * that it has cannot be called back.
 *
 * 7. Completion (sched/complete.c, sched/deadline.c, sched/health.c)
 *
 * The turn took, say, 17 ms, and ended a second before the buffer would have run out. Had it
 * ended after that, it would be a miss, which is counted and wakes the stream's pollers. The
 * 17 ms are also compared with the curve. If the disk stays slower than that says, streams are
 * costed again, and those that no longer fit are revoked, so that the rest stay whole.
 *
 * The folders are layers, which the file "layers" lists from the bottom up. core/lock.h has the
 * order of the locks, and docs/internals.md what vfs/ does to the VFS and why.
 */
#include <linux/debugfs.h>
#include <linux/delay.h>
#include <linux/module.h>

#include "admit/api.h"
#include "api.h"
#include "compat/compat.h"
#include "core/io_owner.h"
#include "sched/api.h"
#include "stream/api.h"
#include "stream/write.h"
#include "vfs/observe.h"

static struct dentry *debug_directory;

/* For tests: stands in for an admission that takes @ms, on a disk that has no streams. */
static int steady_hold_admission(void *unused, u64 ms)
{
	steady_admission_lock();
	msleep_interruptible(ms);
	steady_admission_unlock();
	return 0;
}
DEFINE_DEBUGFS_ATTRIBUTE(hold_admission_fops, NULL, steady_hold_admission, "%llu\n");

static int __init steady_init(void)
{
	int err;

	if (!STEADY_KERNEL_IS_TESTED)
		pr_warn("steady: this kernel is newer than any that the module was tested on\n");

	steady_memory.limit = steady_ram_bytes() / 4;
	steady_io_owners_init();

	err = steady_depth_init() ?: steady_commits_init();
	if (err)
		return err;

	err = steady_linger_init();
	if (err)
		goto exit_commits;

	err = -ENOMEM;
	steady_clock_wq = alloc_workqueue("steady_clock", WQ_PERCPU | WQ_HIGHPRI | WQ_MEM_RECLAIM,
					  0);
	if (!steady_clock_wq)
		goto exit_linger;

	err = steady_pressure_init();
	if (err)
		goto destroy_clock;

	err = steady_sleep_init();
	if (err)
		goto exit_pressure;

	err = steady_weights_init();
	if (err)
		goto exit_sleep;

	err = misc_register(&steady_control);
	if (err)
		goto exit_weights;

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
exit_weights:
	steady_weights_exit();
exit_sleep:
	steady_sleep_exit();
exit_pressure:
	steady_pressure_exit();
destroy_clock:
	destroy_workqueue(steady_clock_wq);
exit_linger:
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
	steady_weights_exit();
	steady_sleep_exit();
	destroy_workqueue(steady_clock_wq);
	steady_linger_exit();
	steady_pressure_exit();
	steady_accounts_exit();
	steady_commits_exit();
	steady_stacks_exit();
	steady_observe_exit();
	steady_hooks_exit();
	steady_lockless_exit();
}

module_init(steady_init);
module_exit(steady_exit);

MODULE_DESCRIPTION("IO scheduler for guaranteed-rate streams");
MODULE_LICENSE("GPL");
