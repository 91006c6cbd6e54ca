/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_VFS_EXTENTS_H
#define STEADY_VFS_EXTENTS_H

#include <linux/fs.h>

#include "model/layout.h"

/**
 * struct steady_extents - where a file lies on its file system's whole device
 * @fragments: by rising position; for kvfree()
 * @count: how many there are
 * @growing: it may gain data
 */
struct steady_extents {
	struct steady_fragment *fragments;
	u32 count;
	bool growing;
};

/* Whether we can read @file ahead, and its data lies on its file system's device. */
bool steady_extents_supported(struct file *file);

/* -EFBIG if @file has too many fragments. */
int steady_extents_map(struct file *file, struct steady_extents *extents);

#endif
