/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_BLOCK_CONTROL_H
#define STEADY_BLOCK_CONTROL_H

#include <linux/steady.h>

#include "shared/block/disk.h"

/* Explains an error of libsteady that is no refusal. */
enum exit_status control_failure(int error, const char *action);

/* Whether the caller may use the module as an administrator: asked before long work. */
enum exit_status control_check_rights(void);

/* Whether the caller may give a stream this priority. */
enum exit_status control_check_priority(int32_t priority);

/*
 * Reserves a stream that was refused or shed before, and returns as steady_request() does.
 * It asks first, so that each further try is not counted and logged as a refusal.
 */
int control_reserve_again(struct steady_reserve *request);

enum exit_status control_check_selected(const struct disk *disk);

/* Says so if an administrator has turned admission off. */
void control_warn_if_unchecked(const struct disk *disk);

/* Raises queue/nr_requests to what streams want. Returns the old value, or 0 if it stays. */
int64_t control_lengthen_queue(const struct disk *disk);

/*
 * A request cannot be interrupted, so a stream may have to wait for the whole of another's. Newer
 * kernels allow 4 MiB, which takes a slow disk a sixth of a second.
 */
#define LARGEST_REQUEST_KB 1280

/* Lowers queue/max_sectors_kb to that. Returns the old value, or 0 if it stays. */
int64_t control_limit_requests(const struct disk *disk);

/* Sets queue/max_sectors_kb, and a read-ahead that follows from it. Says so if it cannot. */
bool control_set_request_limit(const struct disk *disk, int64_t kilobytes);

/* Prepares the queue in both ways and loads the curve, or does none of it. */
enum exit_status control_load_curve(const struct disk *disk, const struct steady_curve *curve);

#endif
