/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_VFS_FILE_REF_H
#define STEADY_VFS_FILE_REF_H

#include <linux/fs.h>

/**
 * struct steady_file_ref - a stream's reference to an open file
 * @node: in the table of all references
 * @file: NULL if it is not in use
 * @is_hidden: the program knows nothing of it
 */
struct steady_file_ref {
	struct hlist_node node;
	struct file *file;
	bool is_hidden;
};

/**
 * struct steady_file_refs - all of a stream's
 * @files: the file that it has, and the one that it has left, in either order
 * @are_hidden: the stream is tied, so its program knows of neither
 */
struct steady_file_refs {
	struct steady_file_ref files[2];
	bool are_hidden;
};

/* Takes a reference to @file, and returns that. The file before it counts as left. */
struct file *steady_file_ref_get(struct steady_file_refs *refs, struct file *file);

/* Forgets that the reference is the stream's. The caller puts it next. */
void steady_file_ref_disown(struct steady_file_refs *refs, struct file *file);

/* The stream has been tied to its file. */
void steady_file_refs_hide(struct steady_file_refs *refs);

/* Whether anyone has ever locked the file since it came into memory. */
bool steady_file_ref_may_keep_locks(struct file *file);

/*
 * Releases the locks of @file if, once @closing references are put, only those of
 * tied streams and of streams that have left it remain.
 */
void steady_file_ref_release_locks(struct file *file, unsigned int closing);

#endif
