/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_VFS_PREALLOC_H
#define STEADY_VFS_PREALLOC_H

#include <linux/fs.h>

/**
 * struct steady_prealloc - whose the blocks beyond the end of a file are
 * @end: ours reach up to here
 * @foreign_start: but those from here were preallocated by a program
 * @foreign_end: up to here, which may be beyond @end
 */
struct steady_prealloc {
	u64 end;
	u64 foreign_start;
	u64 foreign_end;
};

/* Up to where the file has blocks, as far as is known. */
static inline u64 steady_prealloc_end(const struct steady_prealloc *prealloc)
{
	return max(prealloc->end, prealloc->foreign_end);
}

/* A program has preallocated from @start to @end. */
void steady_prealloc_note_foreign(struct steady_prealloc *prealloc, const struct inode *inode,
				  u64 start, u64 end);

/* Whether a program has blocks beyond the end of the file. */
bool steady_prealloc_has_foreign(const struct steady_prealloc *prealloc, const struct inode *inode);

/* Whether allocating would change nothing else, and could be undone. */
bool steady_prealloc_is_harmless(struct file *file);

/* The rest return an errno. The last two need protection from a freeze. */

/* Finds out what others have allocated or freed. If @begun, we have allocated in this file. */
int steady_prealloc_update(struct steady_prealloc *prealloc, struct dentry *dentry, bool begun);

/* Allocates up to @end. Even a call that fails may leave a part allocated. */
int steady_prealloc_extend(struct steady_prealloc *prealloc, struct file *file, u64 end);

/* Frees ours. @file is open for writing, or may be NULL if nothing is foreign. */
int steady_prealloc_free(struct steady_prealloc *prealloc, struct dentry *dentry,
			 struct file *file);

#endif
