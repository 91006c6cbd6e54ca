/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_VFS_TIMES_H
#define STEADY_VFS_TIMES_H

#include <linux/fs.h>

/**
 * struct steady_nocmtime - a call during which an open file sets no times; lives on its stack
 * @node: in the table of all such calls
 * @file: NULL if the program has opened it that way itself
 */
struct steady_nocmtime {
	struct hlist_node node;
	struct file *file;
};

/* Between these, the file system does not set times for a change through @file. They may nest. */
void steady_nocmtime_begin(struct steady_nocmtime *call, struct file *file);
void steady_nocmtime_end(struct steady_nocmtime *call);

/* Sets the times that @call is spared, in memory only. Waits for no IO. */
void steady_times_set(const struct steady_nocmtime *call);

/* Hands the file's times to the journal, whatever they are by now. False if that is frozen. */
bool steady_times_log(struct file *file);

#endif
