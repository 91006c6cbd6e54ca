// SPDX-License-Identifier: GPL-2.0
/*
 * From a program's array of runs to a range map.
 */
#include <linux/refcount.h>
#include <linux/sched.h>
#include <linux/slab.h>
#include <linux/steady.h>
#include <linux/uaccess.h>

#include "stream/read.h"

struct steady_runs {
	refcount_t holders;
	struct steady_fragment runs[];
};

static struct steady_runs *steady_runs_of(const struct steady_range_map *ranges)
{
	return container_of(ranges->runs, struct steady_runs, runs[0]);
}

/* Runs that touch become one, or they would be charged for a break. */
static int steady_runs_add(struct steady_range_map *ranges, const struct steady_run *run)
{
	struct steady_fragment *last = ranges->count ? &ranges->runs[ranges->count - 1] : NULL;
	u64 end = last ? last->offset + last->length : 0;

	if (!run->length || !IS_ALIGNED(run->offset | run->length, STEADY_RUN_ALIGN) ||
	    run->offset < end || run->offset > S64_MAX || run->length > S64_MAX - run->offset)
		return -EINVAL;

	if (last && run->offset == end)
		last->length += run->length;
	else
		ranges->runs[ranges->count++] = (struct steady_fragment) {
			.position = last ? last->position + last->length : 0,
			.offset = run->offset,
			.length = run->length,
		};
	return 0;
}

int steady_runs_load(struct steady_range_map *ranges, u64 address, u64 count)
{
	const struct steady_run __user *runs = u64_to_user_ptr(address);
	struct steady_runs *block;
	struct steady_run run;
	int err = 0;

	if (!address || !count)
		return address || count ? -EINVAL : 0;
	if (count > STEADY_RUNS_MAX)
		return -EFBIG;

	block = kvmalloc(struct_size(block, runs, count), GFP_KERNEL_ACCOUNT);
	if (!block)
		return -ENOMEM;
	refcount_set(&block->holders, 1);
	ranges->runs = block->runs;

	for (u32 i = 0; !err && i < count; i++) {
		err = copy_from_user(&run, runs + i, sizeof(run)) ? -EFAULT :
								    steady_runs_add(ranges, &run);
		cond_resched();
	}
	return err;
}

void steady_runs_hold(const struct steady_range_map *ranges)
{
	if (ranges->runs)
		refcount_inc(&steady_runs_of(ranges)->holders);
}

void steady_runs_free(const struct steady_range_map *ranges)
{
	if (ranges->runs && refcount_dec_and_test(&steady_runs_of(ranges)->holders))
		kvfree(steady_runs_of(ranges));
}
