/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_VFS_LOCKLESS_H
#define STEADY_VFS_LOCKLESS_H

#include <linux/fs.h>

/*
 * A buffered stream takes @file, and the last such stream gives it back: the open file for reading,
 * or its inode if it @writes. Both need steady_admission_mutex.
 */
void steady_lockless_begin(struct file *file, bool writes);
void steady_lockless_end(struct file *file, bool writes);

void steady_lockless_exit(void);

#endif
