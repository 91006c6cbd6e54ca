// SPDX-License-Identifier: GPL-2.0
/*
 * The locks of admission. lock.h has their order.
 */
#include "core/disk.h"

DEFINE_MUTEX(steady_admission_mutex);
DEFINE_MUTEX(steady_pool_mutex);
bool steady_is_admitting;

/* The disks whose mutexes the holder of steady_admission_mutex has. */
static LIST_HEAD(locked_disks);

static void steady_set_admitting(bool admitting)
{
	mutex_lock(&steady_pool_mutex);
	steady_is_admitting = admitting;
	mutex_unlock(&steady_pool_mutex);
}

void steady_admission_lock(void)
{
	mutex_lock(&steady_admission_mutex);
}

void steady_admission_lock_disk(struct steady_disk *disk)
{
	lockdep_assert_held(&steady_admission_mutex);
	if (!list_empty(&disk->locked_node))
		return;
	mutex_lock_nest_lock(&disk->mutex, &steady_admission_mutex);
	list_add(&disk->locked_node, &locked_disks);
	steady_set_admitting(true);
}

void steady_admission_unlock(void)
{
	struct steady_disk *disk, *next;

	/* This comes first, so that a cycle that has waited for its own disk puts nothing off. */
	if (!list_empty(&locked_disks))
		steady_set_admitting(false);
	list_for_each_entry_safe(disk, next, &locked_disks, locked_node) {
		list_del_init(&disk->locked_node);
		mutex_unlock(&disk->mutex);
	}
	mutex_unlock(&steady_admission_mutex);
}
