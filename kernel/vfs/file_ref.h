/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_VFS_FILE_REF_H
#define STEADY_VFS_FILE_REF_H

#include <linux/fs.h>

struct steady_stream;

/**
 * struct steady_hold - a stream's reference to an open file
 * @node: in the table of all holds
 * @stream: the leg that has it
 * @file: NULL if the hold is not in use
 */
struct steady_hold {
	struct hlist_node node;
	struct steady_stream *stream;
	struct file *file;
};

/* The file that a stream has, and the one that it has left. */
#define STEADY_HOLDS	2

/* Gives @stream a reference to @file, and returns that. */
struct file *steady_hold_get(struct steady_stream *stream, struct file *file);

/* Forgets that the reference is the stream's. The caller puts it next. */
void steady_hold_disown(struct steady_stream *stream, struct file *file);

/* Whether anyone has ever locked the file since it came into memory. */
bool steady_hold_may_keep_locks(struct file *file);

/*
 * Releases the locks of @file if, once @closing references are put, only those of
 * tied streams and of streams that have left it remain.
 */
void steady_hold_release_locks(struct file *file, unsigned int closing);

#endif
