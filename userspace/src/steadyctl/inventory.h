/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_STEADYCTL_INVENTORY_H
#define STEADY_STEADYCTL_INVENTORY_H

#include "shared/block/disk.h"
#include "shared/util/object.h"
#include "shared/util/table.h"

/* The disks that use steady and their streams, as tables with no column chosen. */
extern const struct table inventory_disk_table, inventory_stream_table;

/* Each appends to @rows: for the disk @only, or for all if that is NULL. */
enum exit_status inventory_disks(const struct disk *only, struct json_object *rows);
enum exit_status inventory_streams(const struct disk *only, struct json_object *rows);

/* The same, but these say nothing, and return 0 or -errno. */
int inventory_read_disks(const struct disk *only, struct json_object *rows);
int inventory_read_streams(const struct disk *only, struct json_object *rows);

/*
 * A new array with one row for each stream of @legs, the inventory's rows of all disks.
 * Unless @only is NULL, it has just the streams with a leg on that disk.
 */
struct json_object *legs_join(struct json_object *legs, const struct disk *only);

#endif
