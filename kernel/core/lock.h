/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_CORE_LOCK_H
#define STEADY_CORE_LOCK_H

#include <linux/mutex.h>

/*
 * The locks, in the order in which they are taken:
 *
 *   1. stream->move_mutex, the mutexes of the lists of accounts, cgroups and lingering
 *      streams, and those in vfs/ that are held across IO. Their holders may sleep for long.
 *   2. steady_admission_mutex lets one admission run at a time. It covers what all disks
 *      share: the lists of disks, stacks, accounts and cgroups, and which streams exist.
 *   3. disk->mutex covers that disk's admission state. Only the holder of 2 takes several.
 *   4. steady_pool_mutex covers the buffer memory that all disks draw on. No admission is judged under it.
 *   5. steady_observe_lock covers the observed files and their viewings.
 *   6. disk->lock covers that disk's scheduling. Nobody holds two.
 *   7. The spinlocks of the IO owners, the listeners, the file references and the completions.
 *
 * The scheduler is taken off a frozen queue under 2 and 3, and memory is given back under 2 to 4
 * when the machine has none. So their holders must not allocate, fault or wait for IO.
 *
 * A cycle takes only 3, 4 and 6. So it waits for an admission only if that involves its disk, and
 * for another disk only while that trades memory for disk time under 4. During an admission
 * elsewhere it puts its own trading off until the next cycle.
 *
 * disk->lock turns softirqs off, and leaves interrupts on. Only the lock of the completions
 * turns those off, for the time that it takes to copy one.
 */
extern struct mutex steady_admission_mutex;
extern struct mutex steady_pool_mutex;

/*
 * Whether the holder of steady_admission_mutex is changing a disk's admission state. Under
 * steady_pool_mutex.
 */
extern bool steady_is_admitting;

struct steady_disk;

void steady_admission_lock(void);

/* Takes the disk's mutex too, unless the caller has it already. */
void steady_admission_lock_disk(struct steady_disk *disk);

/* Drops all of these. */
void steady_admission_unlock(void);

#endif
