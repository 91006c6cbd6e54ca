// SPDX-License-Identifier: GPL-2.0
/*
 * From a program's array of runs to a sieve.
 */
#include <linux/sched.h>
#include <linux/slab.h>
#include <linux/steady.h>
#include <linux/uaccess.h>

#include "runs.h"

/* Runs that touch become one, or they would be charged for a break. */
static int steady_runs_add(struct steady_sieve *sieve, const struct steady_run *run)
{
	struct steady_fragment *last = sieve->count ? &sieve->runs[sieve->count - 1] : NULL;
	u64 end = last ? last->offset + last->length : 0;

	if (!run->length || !IS_ALIGNED(run->offset | run->length, STEADY_RUN_ALIGN) ||
	    run->offset < end || run->offset > S64_MAX || run->length > S64_MAX - run->offset)
		return -EINVAL;

	if (last && run->offset == end)
		last->length += run->length;
	else
		sieve->runs[sieve->count++] = (struct steady_fragment) {
			.position = last ? last->position + last->length : 0,
			.offset = run->offset,
			.length = run->length,
		};
	return 0;
}

int steady_runs_load(struct steady_sieve *sieve, u64 address, u64 count)
{
	const struct steady_run __user *runs = u64_to_user_ptr(address);
	struct steady_run run;
	int err = 0;

	if (!address || !count)
		return address || count ? -EINVAL : 0;
	if (count > STEADY_RUNS_MAX)
		return -EFBIG;

	sieve->runs = kvmalloc_array(count, sizeof(*sieve->runs), GFP_KERNEL_ACCOUNT);
	if (!sieve->runs)
		return -ENOMEM;

	for (u32 i = 0; !err && i < count; i++) {
		err = copy_from_user(&run, runs + i, sizeof(run)) ? -EFAULT :
								    steady_runs_add(sieve, &run);
		cond_resched();
	}
	return err;
}

void steady_runs_free(struct steady_sieve *sieve)
{
	kvfree(sieve->runs);
}
