/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_STEADYCTL_LEGS_H
#define STEADY_STEADYCTL_LEGS_H

#include "shared/block/disk.h"
#include "shared/util/object.h"

/*
 * A new array with one row for each stream of @legs, the inventory's rows of all disks.
 * Unless @only is NULL, it has just the streams with a leg on that disk.
 */
struct json_object *legs_join(struct json_object *legs, const struct disk *only);

#endif
