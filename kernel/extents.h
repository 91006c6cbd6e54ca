/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_EXTENTS_H
#define STEADY_EXTENTS_H

#include <linux/fs.h>

#include "model/layout.h"

/* Whether we can read @file ahead, and its data lies on its file system's device. */
bool steady_extents_supported(struct file *file);

/* Finds where @file lies on the whole disk. -EFBIG if it has too many fragments. */
int steady_extents_map(struct file *file, struct steady_layout *layout);

#endif
