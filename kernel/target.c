// SPDX-License-Identifier: GPL-2.0
/*
 * From a descriptor to a file that can carry a stream.
 */
#include <linux/file.h>

#include "admit.h"
#include "extents.h"
#include "tap.h"
#include "target.h"

static u64 steady_target_guess(struct file *file, bool writes)
{
	loff_t position = READ_ONCE(file->f_pos);

	if (writes)
		return file->f_flags & O_APPEND ? i_size_read(file_inode(file)) : position;

	/* pread() leaves the file's position alone. */
	return position ?: max_t(loff_t, READ_ONCE(file->f_ra.prev_pos), 0);
}

static int steady_target_check(struct file *file, bool writes, struct steady_verdict *verdict)
{
	umode_t mode = file_inode(file)->i_mode;

	if (!S_ISREG(mode))
		return S_ISDIR(mode) ? -EISDIR : -ESPIPE;
	if (!steady_extents_supported(file))
		return steady_refuse(verdict, STEADY_REFUSAL_FILE_SYSTEM);
	if (!writes && !(file->f_mode & FMODE_READ))
		return steady_refuse(verdict, STEADY_REFUSAL_OPEN_MODE);
	return 0;
}

int steady_target_open(struct steady_target *target, int fd, u32 flags, u64 offset,
		       struct steady_verdict *verdict)
{
	struct file *file;
	int err;

	if (offset > (flags & STEADY_RESERVE_OFFSET ? S64_MAX : 0))
		return -EINVAL;

	file = fget(fd);
	if (!file)
		return -EBADF;

	*target = (struct steady_target) {
		.file = file,
		.fd = fd,
		.writes = (file->f_mode & FMODE_WRITE) && !(flags & STEADY_RESERVE_READ),
		.direct = file->f_flags & O_DIRECT,
		.position = offset,
	};

	err = steady_target_check(file, target->writes, verdict);
	if (err)
		fput(file);
	else if (!(flags & STEADY_RESERVE_OFFSET))
		target->position = steady_target_guess(file, target->writes);
	return err;
}

int steady_target_study(struct steady_target *target, struct steady_verdict *verdict)
{
	int err = target->writes ? 0 : steady_extents_map(target->file, &target->layout);

	if (err)
		return err == -EFBIG ? steady_refuse(verdict, STEADY_REFUSAL_FRAGMENTS) : err;
	return target->writes || target->direct ? steady_tap_prepare(target->file) : 0;
}
