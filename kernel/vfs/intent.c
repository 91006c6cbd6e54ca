// SPDX-License-Identifier: GPL-2.0
/*
 * The lasting record of what we have allocated.
 *
 * Neither file system frees preallocated blocks after a crash. So before we allocate,
 * we write our intent into an extended attribute of the file, and list the file in
 * one of the root directory, so that nobody has to search. The journal keeps these
 * changes in order, and none of them needs a commit of its own.
 *
 * The file systems lock their attributes themselves. The inode's lock would keep out
 * the recorder's write(), or every lookup in the root, while we wait for the journal.
 */
#include <linux/exportfs.h>
#include <linux/slab.h>
#include <linux/xattr.h>

#include "compat/vfs.h"
#include "vfs/api.h"
#include "vfs/intent.h"
#include "vfs/volume.h"

#define INTENT_NAME	XATTR_TRUSTED_PREFIX "steady.space"
#define LIST_NAME	XATTR_TRUSTED_PREFIX "steady.files"

#define ENTRY_WORDS_MAX	3

/* XFS's file handle of a 64-bit inode number and a generation. */
#define XFS_FID_TYPE	0x81

/* A struct steady_prealloc as it is stored. */
struct steady_intent {
	__le64 end;
	__le64 foreign_start;
	__le64 foreign_end;
};

/**
 * struct steady_file_list - the root directory's attribute
 * @words: the file system's mark, and then the entries; there is room for one more
 * @count: of words
 *
 * An entry is the low half of an inode number and, on XFS, the high half and the
 * generation. The mark tells a list that was copied from another file system.
 */
struct steady_file_list {
	__le32 *words;
	size_t count;
};

static size_t steady_entry_words(const struct super_block *sb)
{
	return steady_is_xfs(sb) ? ENTRY_WORDS_MAX : 1;
}

/* On ext4 all attributes of an inode share one block, and others need some of it. */
static size_t steady_list_max_bytes(const struct super_block *sb)
{
	return steady_is_xfs(sb) ? XATTR_SIZE_MAX : min(sb->s_blocksize, PAGE_SIZE) * 3 / 4;
}

struct steady_fid steady_fid_of(const struct inode *inode)
{
	return (struct steady_fid){ inode->i_ino,
				    steady_is_xfs(inode->i_sb) ? inode->i_generation : 0 };
}

struct dentry *steady_fid_find(struct super_block *sb, struct steady_fid fid)
{
	struct fid handle = { .i32 = { .ino = fid.ino } };
	int type = FILEID_INO32_GEN;

	if (steady_is_xfs(sb)) {
		memcpy(&handle, &fid, offsetofend(struct steady_fid, generation));
		type = XFS_FID_TYPE;
	}
	return sb->s_export_op->fh_to_dentry(sb, &handle, ENTRY_WORDS_MAX, type) ?:
										   ERR_PTR(-ESTALE);
}

static struct steady_fid steady_list_entry(const struct super_block *sb, const __le32 *entry)
{
	struct steady_fid fid = { le32_to_cpu(entry[0]) };

	if (steady_is_xfs(sb)) {
		fid.ino |= (u64)le32_to_cpu(entry[1]) << 32;
		fid.generation = le32_to_cpu(entry[2]);
	}
	return fid;
}

/* Where @fid is in the list, or else where that ends. */
static size_t steady_list_find(const struct steady_file_list *list, const struct super_block *sb,
			       struct steady_fid fid)
{
	size_t at;

	for (at = 1; at < list->count; at += steady_entry_words(sb)) {
		struct steady_fid entry = steady_list_entry(sb, list->words + at);

		if (entry.ino == fid.ino && entry.generation == fid.generation)
			break;
	}
	return at;
}

/* The caller frees the words, even after an error. A list that is not valid is loaded as empty. */
static int steady_list_load(struct steady_file_list *list, struct super_block *sb)
{
	struct inode *root = d_inode(sb->s_root);
	ssize_t bytes = __vfs_getxattr(sb->s_root, root, LIST_NAME, NULL, 0);
	__le32 mark;

	*list = (struct steady_file_list) { };
	if (bytes == -ENODATA)
		bytes = 0;
	if (bytes < 0)
		return bytes;

	list->words = kvzalloc(bytes + (1 + ENTRY_WORDS_MAX) * sizeof(mark), GFP_KERNEL);
	if (!list->words)
		return -ENOMEM;
	if (bytes)
		bytes = __vfs_getxattr(sb->s_root, root, LIST_NAME, list->words, bytes);
	if (bytes < 0)
		return bytes;

	memcpy(&mark, &sb->s_uuid, sizeof(mark));
	list->count = bytes / sizeof(mark);
	if (!list->count || list->words[0] != mark || (list->count - 1) % steady_entry_words(sb))
		list->count = 1;
	list->words[0] = mark;
	return 0;
}

static int steady_list_store(const struct steady_file_list *list, struct super_block *sb)
{
	size_t bytes = list->count * sizeof(*list->words);

	if (list->count == 1)
		return __vfs_removexattr(steady_nop_idmap, sb->s_root, LIST_NAME);
	if (bytes > steady_list_max_bytes(sb))
		return -ENOSPC;
	return __vfs_setxattr(steady_nop_idmap, sb->s_root, d_inode(sb->s_root), LIST_NAME,
			      list->words, bytes, 0);
}

static int steady_list_edit(struct steady_file_list *list, struct super_block *sb,
			    struct steady_fid fid, bool add)
{
	size_t at = steady_list_find(list, sb, fid), words = steady_entry_words(sb);
	__le32 *entry = list->words + at;

	if (add == (at < list->count))
		return 0;

	if (add) {
		entry[0] = cpu_to_le32(lower_32_bits(fid.ino));
		entry[1] = cpu_to_le32(upper_32_bits(fid.ino));
		entry[2] = cpu_to_le32(fid.generation);
		list->count += words;
	} else {
		list->count -= words;
		memmove(entry, list->words + list->count, words * sizeof(*entry));
	}
	return steady_list_store(list, sb);
}

static int steady_list_change(struct steady_volume *volume, struct steady_fid fid, bool add)
{
	struct steady_file_list list;
	int err;

	mutex_lock(&volume->list_mutex);
	err = steady_list_load(&list, volume->sb) ?: steady_list_edit(&list, volume->sb, fid, add);
	mutex_unlock(&volume->list_mutex);
	kvfree(list.words);
	return err;
}

static int steady_list_check(struct steady_volume *volume, struct steady_fid fid)
{
	struct steady_file_list list;
	int err;

	mutex_lock(&volume->list_mutex);
	err = steady_list_load(&list, volume->sb);
	mutex_unlock(&volume->list_mutex);
	if (!err && steady_list_find(&list, volume->sb, fid) == list.count)
		err = -ENODATA;
	kvfree(list.words);
	return err;
}

void steady_intents_visit(struct super_block *sb,
			  void (*visit)(struct super_block *sb, struct steady_fid fid))
{
	struct steady_file_list list;

	if (!steady_list_load(&list, sb)) {
		for (size_t at = 1; at < list.count; at += steady_entry_words(sb))
			visit(sb, steady_list_entry(sb, list.words + at));
	}
	kvfree(list.words);
}

int steady_intent_list(struct steady_volume *volume, struct steady_fid fid)
{
	return steady_list_change(volume, fid, true);
}

int steady_intent_write(struct dentry *dentry, const struct steady_prealloc *prealloc)
{
	struct steady_intent intent = {
		.end = cpu_to_le64(prealloc->end),
		.foreign_start = cpu_to_le64(prealloc->foreign_start),
		.foreign_end = cpu_to_le64(prealloc->foreign_end),
	};

	return __vfs_setxattr(steady_nop_idmap, dentry, d_inode(dentry), INTENT_NAME, &intent,
			      sizeof(intent), 0);
}

int steady_intent_read(struct steady_volume *volume, struct dentry *dentry,
		       struct steady_prealloc *prealloc)
{
	struct inode *inode = d_inode(dentry);
	struct steady_intent intent;
	ssize_t bytes;
	int err;

	bytes = __vfs_getxattr(dentry, inode, INTENT_NAME, &intent, sizeof(intent));
	if (bytes != sizeof(intent))
		return bytes < 0 && bytes != -ERANGE ? bytes : -ENODATA;

	/* A copy of a recording may have the attribute too. */
	err = steady_list_check(volume, steady_fid_of(inode));
	if (err)
		return err;

	prealloc->end = min_t(u64, le64_to_cpu(intent.end), inode->i_sb->s_maxbytes);
	prealloc->foreign_start = le64_to_cpu(intent.foreign_start);
	prealloc->foreign_end =
		min_t(u64, le64_to_cpu(intent.foreign_end), inode->i_sb->s_maxbytes);
	return 0;
}

int steady_intent_erase(struct steady_volume *volume, struct steady_fid fid, struct dentry *dentry)
{
	int err = dentry ? __vfs_removexattr(steady_nop_idmap, dentry, INTENT_NAME) : 0;

	return err && err != -ENODATA ? err : steady_list_change(volume, fid, false);
}
