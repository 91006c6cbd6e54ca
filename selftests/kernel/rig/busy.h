/* SPDX-License-Identifier: GPL-2.0 */
/* The busy load of the benchmarks: two copies, a bulk writer and eight scans. */
#ifndef RIG_BUSY_H
#define RIG_BUSY_H

#include "disk.h"

/* Returns once the disk is never idle. The load ends with the case, or at busy_stop(). */
void busy_start(const struct disk *disk);
/* The same for more than a minute. */
void busy_start_for(const struct disk *disk, int seconds);
void busy_stop(void);

/*
 * Small reads all over the disk, until the case ends or the disk goes. They cost
 * the host little, and leave the drive no idle time in which to write its cache back.
 */
void seeking_start(const struct disk *disk);

/* From now on a bulk writer presses on the disk at once, and does not fill the page cache first. */
void lower_dirty_limit(void);

#endif
