/* SPDX-License-Identifier: GPL-2.0 */
/* The busy load of the benchmarks: two copies, a bulk writer and eight scans. */
#ifndef RIG_BUSY_H
#define RIG_BUSY_H

#include "disk.h"

/* Returns once the disk is never idle. The load ends with the case, or at busy_stop(). */
void busy_start(const struct disk *disk);
void busy_stop(void);

#endif
