// SPDX-License-Identifier: GPL-2.0
/*
 * From a descriptor to the open file that a stream would use.
 */
#include <linux/file.h>
#include <linux/magic.h>
#include <linux/steady.h>

#include "compat/vfs.h"
#include "vfs/api.h"

static u64 steady_stream_file_guess(const struct steady_stream_file *target)
{
	loff_t position = READ_ONCE(target->shown->f_pos);

	if (target->writes)
		return target->shown->f_flags & O_APPEND ? i_size_read(file_inode(target->file)) :
							   position;

	/* pread() leaves the file's position alone. */
	return position ?: steady_stream_file_locate(target);
}

u64 steady_stream_file_locate(const struct steady_stream_file *target)
{
	loff_t read = READ_ONCE(target->file->f_ra.prev_pos);

	return read >= 0 ? read : READ_ONCE(target->shown->f_pos);
}

static struct file *steady_stream_file_unwrap(struct file *file)
{
	if (file_inode(file)->i_sb->s_magic == OVERLAYFS_SUPER_MAGIC)
		return steady_overlay_real_file(file);
	return file;
}

int steady_stream_file_open(struct steady_stream_file *target, int fd, u32 flags, u64 offset)
{
	struct inode *inode;
	struct file *file;

	if (offset > (flags & STEADY_RESERVE_OFFSET ? S64_MAX : 0))
		return -EINVAL;

	file = fget(fd);
	if (!file)
		return -EBADF;

	inode = file_inode(file);
	if (!S_ISREG(inode->i_mode)) {
		int err = S_ISDIR(inode->i_mode) ? -EISDIR : -ESPIPE;

		fput(file);
		return err;
	}

	*target = (struct steady_stream_file) {
		.shown = file,
		.file = steady_stream_file_unwrap(file),
		.fd = fd,
		.inode = inode->i_ino,
		.device = inode->i_sb->s_dev,
		.writes = (file->f_mode & FMODE_WRITE) && !(flags & STEADY_RESERVE_READ),
		.direct = file->f_flags & O_DIRECT,
		.bursts = flags & STEADY_RESERVE_BURSTS,
	};
	target->position = flags & STEADY_RESERVE_OFFSET ? offset :
							   steady_stream_file_guess(target);
	return 0;
}

void steady_stream_file_identify(struct steady_stream_file *target)
{
	struct kstat stat;

	if (target->file != target->shown &&
	    !vfs_getattr(&target->shown->f_path, &stat, STATX_INO, AT_STATX_DONT_SYNC)) {
		target->inode = stat.ino;
		target->device = stat.dev;
	}
}

bool steady_stream_file_is_readable(const struct steady_stream_file *target)
{
	return target->file->f_mode & FMODE_READ;
}

struct steady_file_part *steady_stream_file_part(const struct steady_stream_file *target,
						 dev_t disk)
{
	for (u32 i = 0; i < target->nr_parts; i++) {
		if (target->parts[i].disk == disk)
			return &target->parts[i];
	}
	return NULL;
}
