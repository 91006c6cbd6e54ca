/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_ADMIT_ATTACH_H
#define STEADY_ADMIT_ATTACH_H

struct request_queue;
struct steady_disk;

struct steady_disk *steady_disk_create(struct request_queue *q);
void steady_disk_detach(struct steady_disk *disk);

/*
 * Gives the admission state a demand table, unless it has one. Few disks need it, and it is large.
 */
int steady_disk_provide_demand_table(struct steady_disk *disk);

#endif
