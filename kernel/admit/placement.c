// SPDX-License-Identifier: GPL-2.0
/*
 * From a descriptor to a file that can carry a stream, and to the disks that it is on.
 */
#include <linux/file.h>
#include <linux/magic.h>
#include <linux/slab.h>

#include "admit/admit.h"
#include "compat/compat.h"
#include "vfs/extents.h"
#include "model/stack_map.h"
#include "stream/runs.h"
#include "admit/stack.h"
#include "vfs/hook.h"
#include "admit/placement.h"

static u64 steady_target_guess(const struct steady_target *target)
{
	loff_t position = READ_ONCE(target->shown->f_pos);

	if (target->writes)
		return target->shown->f_flags & O_APPEND ? i_size_read(file_inode(target->file)) :
							   position;

	/* pread() leaves the file's position alone. */
	return position ?: steady_target_locate(target);
}

u64 steady_target_locate(const struct steady_target *target)
{
	loff_t read = READ_ONCE(target->file->f_ra.prev_pos);

	return read >= 0 ? read : READ_ONCE(target->shown->f_pos);
}

static struct file *steady_target_unwrap(struct file *file)
{
	if (file_inode(file)->i_sb->s_magic == OVERLAYFS_SUPER_MAGIC)
		return steady_overlay_real_file(file);
	return file;
}

int steady_target_open(struct steady_target *target, int fd, u32 flags, u64 offset)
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

	*target = (struct steady_target) {
		.shown = file,
		.file = steady_target_unwrap(file),
		.fd = fd,
		.inode = inode->i_ino,
		.device = inode->i_sb->s_dev,
		.writes = (file->f_mode & FMODE_WRITE) && !(flags & STEADY_RESERVE_READ),
		.direct = file->f_flags & O_DIRECT,
		.bursts = flags & STEADY_RESERVE_BURSTS,
	};
	target->position = flags & STEADY_RESERVE_OFFSET ? offset : steady_target_guess(target);
	return 0;
}

void steady_target_close(struct steady_target *target)
{
	kvfree(target->sites);
	steady_runs_free(&target->sieve);
	steady_stack_put(target->stack);
	fput(target->shown);
}

static bool steady_stack_hides_writes(const struct steady_stack *stack, bool direct)
{
	return (stack->flags & STEADY_STACK_RELAYED) &&
	       (direct || (stack->flags & STEADY_STACK_VEILED));
}

int steady_target_check(struct steady_target *target, struct steady_verdict *verdict)
{
	struct steady_stack *stack;
	struct kstat stat;

	if (!steady_extents_supported(target->file))
		return steady_refuse(verdict, STEADY_REFUSAL_FILE_SYSTEM);
	if (!target->writes && !(target->file->f_mode & FMODE_READ))
		return steady_refuse(verdict, STEADY_REFUSAL_OPEN_MODE);

	/* overlayfs makes these numbers up. */
	if (target->file != target->shown &&
	    !vfs_getattr(&target->shown->f_path, &stat, STATX_INO, AT_STATX_DONT_SYNC)) {
		target->inode = stat.ino;
		target->device = stat.dev;
	}

	stack = steady_stack_find(file_inode(target->file)->i_sb->s_bdev);
	if (stack == ERR_PTR(-ENXIO))
		return steady_refuse(verdict, STEADY_REFUSAL_NO_STACK);
	if (IS_ERR(stack))
		return PTR_ERR(stack);

	target->stack = stack;
	if (target->writes && steady_stack_hides_writes(stack, target->direct))
		return steady_refuse(verdict, STEADY_REFUSAL_STACK_WRITES);
	return 0;
}

static int steady_target_place(struct steady_target *target, const struct steady_extents *extents)
{
	const struct steady_stack *stack = target->stack;
	struct steady_footing footing = { .spans = stack->spans, .grain = stack->grain };
	const struct steady_span *end = stack->spans + stack->count;
	struct steady_fragment *scratch;

	target->sites = kvmalloc_array(stack->nr_disks, sizeof(*target->sites), GFP_KERNEL_ACCOUNT);
	if (!target->sites)
		return -ENOMEM;
	scratch = kvmalloc_array(extents->count + stack->count, sizeof(*scratch), GFP_KERNEL_ACCOUNT);
	if (!scratch)
		return -ENOMEM;

	for (; footing.spans < end; footing.spans += footing.count) {
		struct steady_site *site = &target->sites[target->nr_sites];

		site->disk = steady_span_disk(footing.spans);
		for (footing.count = 1; footing.spans + footing.count < end &&
		     steady_span_disk(footing.spans + footing.count) == site->disk;)
			footing.count++;

		target->nr_sites += steady_footprint(&site->layout, &footing, extents->fragments,
						     extents->count, extents->growing, scratch);
		cond_resched();
	}
	kvfree(scratch);
	return 0;
}

static int steady_target_sift(const struct steady_target *target, struct steady_extents *extents)
{
	struct steady_fragment *pieces;

	/* Bursts pay for their gaps by their schedule. */
	if (!target->sieve.count || target->bursts)
		return 0;

	pieces = kvmalloc_array(extents->count + target->sieve.count, sizeof(*pieces),
				GFP_KERNEL_ACCOUNT);
	if (!pieces)
		return -ENOMEM;

	extents->count = steady_sieve_apply(&target->sieve, extents->fragments, extents->count, pieces);
	kvfree(extents->fragments);
	extents->fragments = pieces;
	return 0;
}

int steady_target_study(struct steady_target *target, struct steady_verdict *verdict)
{
	struct steady_extents extents = { };
	int err = target->writes ? 0 : steady_extents_map(target->file, &extents);

	if (err)
		return err == -EFBIG ? steady_refuse(verdict, STEADY_REFUSAL_FRAGMENTS) : err;

	err = steady_target_sift(target, &extents) ?: steady_target_place(target, &extents);
	kvfree(extents.fragments);
	if (err)
		return err;
	if (!target->nr_sites)
		return steady_refuse(verdict, STEADY_REFUSAL_NO_STACK);
	return target->writes || target->direct ? steady_tap_prepare(target->file) : 0;
}

struct steady_site *steady_target_site(const struct steady_target *target, dev_t disk)
{
	for (u32 i = 0; i < target->nr_sites; i++) {
		if (target->sites[i].disk == disk)
			return &target->sites[i];
	}
	return NULL;
}
