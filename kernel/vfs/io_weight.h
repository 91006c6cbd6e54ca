/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_VFS_IO_WEIGHT_H
#define STEADY_VFS_IO_WEIGHT_H

#include <linux/types.h>

struct cgroup_subsys_state;

/* The io.weight of @css on the disk @devt, or 0 if it cannot be read. Sleeps. */
unsigned int steady_io_weight(struct cgroup_subsys_state *css, dev_t devt);

#endif
