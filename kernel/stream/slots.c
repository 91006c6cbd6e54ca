// SPDX-License-Identifier: GPL-2.0
/*
 * From a program's array of slots to a schedule. The array may be 64 MiB long, so
 * it passes through a page at a time, and only its sums by the second are kept.
 */
#include <linux/sched/signal.h>
#include <linux/slab.h>
#include <linux/uaccess.h>

#include "stream/read.h"

#define BATCH_SLOTS	(PAGE_SIZE / sizeof(u64))

int steady_slots_check(struct steady_slots call)
{
	if (!call.address || !call.count || call.slot_ns < STEADY_SLOT_MIN_NS ||
	    call.slot_ns > STEADY_SLOT_MAX_NS)
		return -EINVAL;
	return steady_schedule_seconds(call.count, call.slot_ns) ? 0 : -EFBIG;
}

static int steady_slots_sample(struct steady_sampler *sampler, u64 *batch,
			       struct steady_slots call)
{
	const u64 __user *slots = u64_to_user_ptr(call.address);

	for (u64 done = 0; done < call.count; done += BATCH_SLOTS) {
		u32 count = min_t(u64, call.count - done, BATCH_SLOTS);

		if (copy_from_user(batch, slots + done, count * sizeof(*batch)))
			return -EFAULT;
		if (!steady_sampler_add(sampler, batch, count))
			return -ERANGE;
		if (fatal_signal_pending(current))
			return -EINTR;
		cond_resched();
	}
	return steady_sampler_end(sampler) ? 0 : -EINVAL;
}

int steady_slots_load(struct steady_schedule *schedule, struct steady_slots call)
{
	u32 seconds = steady_schedule_seconds(call.count, call.slot_ns);
	struct steady_sampler sampler;
	u64 *batch;
	int err;

	schedule->offsets = kvmalloc_array(seconds + 1, sizeof(u64), GFP_KERNEL_ACCOUNT);
	if (!schedule->offsets)
		return -ENOMEM;

	batch = kmalloc_array(BATCH_SLOTS, sizeof(*batch), GFP_KERNEL);
	if (!batch)
		return -ENOMEM;

	sampler = steady_sampler_begin(schedule, schedule->offsets, call.slot_ns);
	err = steady_slots_sample(&sampler, batch, call);
	kfree(batch);
	return err;
}

void steady_slots_free(struct steady_schedule *schedule)
{
	kvfree(schedule->offsets);
}
