/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_VFS_HOOK_H
#define STEADY_VFS_HOOK_H

#include <linux/fs.h>

/**
 * struct steady_tap - what leads from an open file to its stream
 * @node: in the table of all taps
 * @file: the open file
 */
struct steady_tap {
	struct hlist_node node;
	struct file *file;
};

struct steady_stream;

/* Readies @file to be tapped. May allocate, and changes nothing in the file. */
int steady_tap_prepare(struct file *file);

/* Taps a file that has no stream of its own here, if memory allows. */
void steady_tap_attach(struct file *file);

/* The file system's own operations for @file. */
const struct file_operations *steady_untapped(struct file *file);

/* The next three need steady_admission_mutex. */
bool steady_tap_exists(struct file *file);

/* From now on, the calls on the stream's file pass through us. */
void steady_tap_open(struct steady_stream *stream);
void steady_tap_close(struct steady_stream *stream);

void steady_taps_exit(void);

#endif
