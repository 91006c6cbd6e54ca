/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_VFS_INTENT_H
#define STEADY_VFS_INTENT_H

#include "vfs/prealloc.h"

/**
 * struct steady_fid - what finds a file again after a reboot
 * @ino: its inode's number
 * @generation: and generation; 0 on ext4, which needs none
 */
struct steady_fid {
	u64 ino;
	u32 generation;
};

struct steady_volume;

struct steady_fid steady_fid_of(const struct inode *inode);

/* The file, with a reference; or an error pointer, which is -ESTALE if it is gone. */
struct dentry *steady_fid_find(struct super_block *sb, struct steady_fid fid);

/* Calls @visit for each file that is listed in @sb. */
void steady_intents_visit(struct super_block *sb,
			  void (*visit)(struct super_block *sb, struct steady_fid fid));

/* The rest return an errno. This one's is -ENODATA if the file has no intent. */
int steady_intent_read(struct steady_volume *volume, struct dentry *dentry,
		       struct steady_prealloc *prealloc);

/* These need protection from a freeze. A file is listed before its intent is first written. */
int steady_intent_list(struct steady_volume *volume, struct steady_fid fid);
int steady_intent_write(struct dentry *dentry, const struct steady_prealloc *prealloc);

/* Undoes both. @dentry is NULL if the file is gone. */
int steady_intent_erase(struct steady_volume *volume, struct steady_fid fid, struct dentry *dentry);

#endif
