/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_VFS_FOLIO_H
#define STEADY_VFS_FOLIO_H

#include <linux/fs.h>

/* Finds about the last offset from @start to @end that a process has mapped in. For any context. */
bool steady_mapped_last(struct file *file, u64 start, u64 end, u64 *offset);

/* If the folio at @offset is being read, where it ends; otherwise 0. For any context. */
u64 steady_pending_read_end(struct file *file, u64 offset);

#endif
