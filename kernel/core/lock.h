/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_CORE_LOCK_H
#define STEADY_CORE_LOCK_H

#include <linux/mutex.h>

/*
 * Covers the lists of disks and stacks, and every disk's admission. The scheduler is
 * taken off a frozen queue under it, so a holder must not allocate, fault or wait for IO.
 */
extern struct mutex steady_admission_mutex;

/*
 * Take and drop that mutex for a program's call that may be long. Such calls queue up
 * before it, so that however many there are, a cycle waits for only one.
 */
void steady_admission_enter(void);
void steady_admission_leave(void);

#endif
