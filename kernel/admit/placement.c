// SPDX-License-Identifier: GPL-2.0
/*
 * Whether a file can carry a stream, and which disks it is on.
 */
#include <linux/file.h>
#include <linux/slab.h>

#include "admit/api.h"
#include "model/stack_map.h"
#include "stream/read.h"

void steady_stream_file_close(struct steady_stream_file *target)
{
	kvfree(target->parts);
	steady_runs_free(&target->ranges);
	steady_stack_put(target->stack);
	fput(target->shown);
}

static bool steady_stack_hides_writes(const struct steady_stream_file *target)
{
	return (target->stack_flags & STEADY_STACK_RELAYED) &&
	       (target->direct || (target->stack_flags & STEADY_STACK_VEILED));
}

int steady_stream_file_check(struct steady_stream_file *target, struct steady_verdict *verdict)
{
	struct steady_stack *stack;

	if (!steady_extents_supported(target->file))
		return steady_refuse(verdict, STEADY_REFUSAL_FILE_SYSTEM);
	if (!target->writes && !steady_stream_file_is_readable(target))
		return steady_refuse(verdict, STEADY_REFUSAL_OPEN_MODE);

	steady_stream_file_identify(target);

	stack = steady_stack_find(steady_sb_device(steady_file_sb(target->file)));
	if (stack == ERR_PTR(-ENXIO))
		return steady_refuse(verdict, STEADY_REFUSAL_NO_STACK);
	if (IS_ERR(stack))
		return PTR_ERR(stack);

	target->stack = stack;
	target->stack_flags = stack->flags;
	if (steady_file_is_written_from_copies(target->file))
		target->stack_flags |= STEADY_STACK_VEILED;
	if (target->writes && steady_stack_hides_writes(target))
		return steady_refuse(verdict, STEADY_REFUSAL_STACK_WRITES);
	return 0;
}

static int steady_stream_file_place(struct steady_stream_file *target,
				    const struct steady_extents *extents)
{
	const struct steady_stack *stack = target->stack;
	struct steady_disk_spans disk = { .spans = stack->spans, .grain = stack->grain };
	const struct steady_span *end = stack->spans + stack->count;
	struct steady_fragment *scratch;

	target->parts = kvmalloc_array(stack->nr_disks, sizeof(*target->parts), GFP_KERNEL_ACCOUNT);
	if (!target->parts)
		return -ENOMEM;
	scratch =
		kvmalloc_array(extents->count + stack->count, sizeof(*scratch), GFP_KERNEL_ACCOUNT);
	if (!scratch)
		return -ENOMEM;

	for (; disk.spans < end; disk.spans += disk.count) {
		struct steady_file_part *part = &target->parts[target->nr_parts];

		part->disk = steady_span_disk(disk.spans);
		for (disk.count = 1; disk.spans + disk.count < end &&
		     steady_span_disk(disk.spans + disk.count) == part->disk;)
			disk.count++;

		target->nr_parts += steady_map_onto_disk(&part->layout, &disk, extents->fragments,
							 extents->count, extents->growing, scratch);
		cond_resched();
	}
	kvfree(scratch);
	return 0;
}

static int steady_stream_file_apply_ranges(const struct steady_stream_file *target,
					   struct steady_extents *extents)
{
	struct steady_fragment *pieces;

	/* Bursts pay for their gaps by their schedule. */
	if (!target->ranges.count || target->bursts)
		return 0;

	pieces = kvmalloc_array(extents->count + target->ranges.count, sizeof(*pieces),
				GFP_KERNEL_ACCOUNT);
	if (!pieces)
		return -ENOMEM;

	extents->count =
		steady_range_map_apply(&target->ranges, extents->fragments, extents->count, pieces);
	kvfree(extents->fragments);
	extents->fragments = pieces;
	return 0;
}

int steady_stream_file_map(struct steady_stream_file *target, struct steady_verdict *verdict)
{
	struct steady_extents extents = { };
	int err = target->writes ? 0 : steady_extents_map(target->file, &extents);

	if (err)
		return err == -EFBIG ? steady_refuse(verdict, STEADY_REFUSAL_FRAGMENTS) : err;

	err = steady_stream_file_apply_ranges(target, &extents) ?:
		      steady_stream_file_place(target, &extents);
	kvfree(extents.fragments);
	if (err)
		return err;
	if (!target->nr_parts)
		return steady_refuse(verdict, STEADY_REFUSAL_NO_STACK);
	return target->writes || target->direct ? steady_hook_prepare(target->file) : 0;
}

bool steady_legs_cover(const struct steady_stream *primary, const struct steady_stream_file *target)
{
	const struct steady_stream *leg;
	u32 covered = 0;

	steady_for_each_leg(leg, primary)
		covered += !!steady_stream_file_part(target, leg->disk->devt);
	return covered == target->nr_parts;
}
