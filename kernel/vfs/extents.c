// SPDX-License-Identifier: GPL-2.0
/*
 * Asking the file system where a file lies.
 *
 * ->fiemap() is the one way that both file systems offer: bmap() goes block by
 * block, flushes the file and knows nothing of shared extents. It writes only to
 * user memory, so we lend it a few pages in the caller's address space. Another
 * thread could forge what lands there. That gains nothing, because a turn that
 * takes longer than it was admitted for is put off into slack.
 */
#include <linux/blkdev.h>
#include <linux/fiemap.h>
#include <linux/mm.h>
#include <linux/mman.h>
#include <linux/sched/signal.h>
#include <linux/sizes.h>
#include <linux/steady.h>
#include <linux/uaccess.h>

#include "compat/vfs.h"
#include "vfs/api.h"

#define WINDOW_BYTES		SZ_16K
#define WINDOW_EXTENTS		(WINDOW_BYTES / sizeof(struct fiemap_extent))
#define FRAGMENTS_AT_FIRST	64

/**
 * struct steady_map - a file's fragments so far
 * @fragments: by rising position
 * @count: how many there are
 * @room: how many fit
 * @base: where the file system starts on the disk
 * @next: the position from which to go on
 * @done: the last extent has been seen
 * @unplaced: some data has no place yet
 */
struct steady_map {
	struct steady_fragment *fragments;
	u32 count;
	u32 room;
	u64 base;
	u64 next;
	bool done;
	bool unplaced;
};

bool steady_extents_supported(struct file *file)
{
	struct inode *inode = file_inode(file);
	struct super_block *sb = inode->i_sb;
	struct file_kattr attributes = { };

	if (!steady_is_ext4(sb) && !steady_is_xfs(sb))
		return false;
	if (IS_DAX(inode) || !inode->i_op->fiemap)
		return false;

	/* XFS keeps real-time files on a second device. */
	return vfs_fileattr_get(file_dentry(file), &attributes) ||
	       !(attributes.fsx_xflags & FS_XFLAG_REALTIME);
}

static int steady_map_grow(struct steady_map *map)
{
	u32 room = map->room ? 2 * map->room : FRAGMENTS_AT_FIRST;
	struct steady_fragment *fragments;

	if (room > STEADY_FRAGMENTS_MAX)
		return -EFBIG;

	fragments = kvmalloc_array(room, sizeof(*fragments), GFP_KERNEL_ACCOUNT);
	if (!fragments)
		return -ENOMEM;

	if (map->count)
		memcpy(fragments, map->fragments, map->count * sizeof(*fragments));
	kvfree(map->fragments);
	map->fragments = fragments;
	map->room = room;
	return 0;
}

static int steady_map_add(struct steady_map *map, const struct fiemap_extent *extent)
{
	struct steady_fragment *last = map->count ? &map->fragments[map->count - 1] : NULL;
	u64 offset = map->base + extent->fe_physical;
	u64 end = extent->fe_logical + extent->fe_length;
	int err;

	/* Whatever we are told, we move forward. */
	if (!extent->fe_length || end <= map->next || end < extent->fe_logical)
		return -EIO;
	map->next = end;
	map->done = extent->fe_flags & FIEMAP_EXTENT_LAST;

	if (extent->fe_flags & FIEMAP_EXTENT_UNKNOWN) {
		map->unplaced = true;
		return 0;
	}

	if (last && (last->offset + last->length == offset ||
		     extent->fe_logical <= last->position)) {
		last->length += extent->fe_length;
		return 0;
	}

	err = map->count == map->room ? steady_map_grow(map) : 0;
	if (!err)
		map->fragments[map->count++] = (struct steady_fragment) {
			.position = extent->fe_logical,
			.offset = offset,
			.length = extent->fe_length,
		};
	return err;
}

static int steady_map_more(struct steady_map *map, struct inode *inode, u64 size,
			   struct fiemap_extent __user *window)
{
	struct fiemap_extent_info info = {
		.fi_extents_max = WINDOW_EXTENTS,
		.fi_extents_start = window,
	};
	int err = inode->i_op->fiemap(inode, &info, map->next, size - map->next);

	for (unsigned int i = 0; !err && i < info.fi_extents_mapped; i++) {
		struct fiemap_extent extent;

		if (copy_from_user(&extent, &window[i], sizeof(extent)))
			return -EFAULT;
		err = steady_map_add(map, &extent);
	}

	map->done |= info.fi_extents_mapped < WINDOW_EXTENTS;
	return err;
}

int steady_extents_map(struct file *file, struct steady_extents *extents)
{
	struct inode *inode = file_inode(file);
	struct steady_map map = { .base = get_start_sect(inode->i_sb->s_bdev) << SECTOR_SHIFT };
	u64 size = i_size_read(inode);
	unsigned long window;
	int err = 0;

	window = vm_mmap(NULL, 0, WINDOW_BYTES, PROT_READ | PROT_WRITE,
			 MAP_PRIVATE | MAP_ANONYMOUS, 0);
	if (IS_ERR_VALUE(window))
		return window;

	while (!err && !map.done && map.next < size) {
		err = steady_map_more(&map, inode, size, (struct fiemap_extent __user *)window);
		if (fatal_signal_pending(current))
			err = -EINTR;
		cond_resched();
	}
	vm_munmap(window, WINDOW_BYTES);

	if (err) {
		kvfree(map.fragments);
		return err;
	}

	extents->fragments = map.fragments;
	extents->count = map.count;
	extents->growing = map.unplaced ||
			   atomic_read(&inode->i_writecount) > !!(file->f_mode & FMODE_WRITE);
	return 0;
}
