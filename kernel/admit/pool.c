// SPDX-License-Identifier: GPL-2.0
/*
 * What a disk's admission state cannot know by itself: the memory that other disks have
 * reserved, and how the disk is really getting on.
 */
#include <linux/sizes.h>
#include <linux/swap.h>

#include "admit/api.h"
#include "model/combination.h"
#include "sched/api.h"
#include "vfs/cgroup.h"

/* Programs need some page cache for their own code. They get this part of RAM, or this much. */
#define FLOOR_DIVISOR	32
#define FLOOR_MAX	SZ_64M

/* Only so many starts count into the backlog, so that a crowd is admitted in linear time. */
#define STARTS_SEEN	256

struct steady_memory steady_memory = { .user_percent = STEADY_USER_PERCENT };

u64 steady_memory_spare(unsigned int floors)
{
	u64 available = (u64)(si_mem_available() + get_nr_swap_pages()) << PAGE_SHIFT;
	u64 floor = min_t(u64, steady_ram_bytes() / FLOOR_DIVISOR, FLOOR_MAX);

	/* Buffers are not movable, and so share the other zones with the kernel's own memory. */
	available = min(available, (u64)nr_free_buffer_pages() << PAGE_SHIFT);
	return steady_excess(available, floors * floor);
}

/* The limit on all buffers, or what the machine can spare now. */
static u64 steady_memory_limit(void)
{
	/* Whoever sets such a limit counts on streams that do not fill their buffers. */
	if (steady_memory.limit > steady_ram_bytes() / 2)
		return steady_memory.limit;
	return clamp(steady_memory_spare(2), steady_memory.reserved, steady_memory.limit);
}

static u64 steady_backlog_ns(const struct steady_disk *disk, u64 now)
{
	const struct steady_cycle *cycle = &disk->cycle;
	const struct steady_stream *stream;
	unsigned int seen = 0;
	u64 bytes = 0;

	list_for_each_entry(stream, &cycle->in_slack, turn.node) {
		if (seen++ == STARTS_SEEN)
			break;
		if (stream->turn.starting)
			bytes += stream->turn.slack_bytes;
	}
	return steady_excess(now + cycle->left_ns, cycle->end_ns) +
	       steady_transfer_ns(&disk->estimate, bytes);
}

static void steady_env_set_memory(struct steady_env *env, const struct steady_disk *disk)
{
	lockdep_assert_held(&steady_pool_mutex);
	env->memory_limit = steady_memory_limit();
	env->memory_elsewhere = steady_memory.reserved - disk->memory;
	env->user_memory_percent = READ_ONCE(steady_memory.user_percent);
}

struct steady_env steady_env_of_disk(struct steady_disk *disk)
{
	const struct steady_cycle *cycle = &disk->cycle;
	struct steady_env env = { };

	lockdep_assert_held(&disk->mutex);
	mutex_lock(&steady_pool_mutex);
	steady_env_set_memory(&env, disk);
	mutex_unlock(&steady_pool_mutex);

	spin_lock_bh(&disk->lock);
	env.now_ns = ktime_get_ns();
	env.best_effort_waits = env.now_ns < cycle->wanted_until_ns;
	if (steady_disk_has_streams(disk)) {
		env.backlog_ns = steady_backlog_ns(disk, env.now_ns);
		env.starts_ns = max(cycle->starts_ns, cycle->last_starts_ns);
		env.ahead_ns = cycle->read_early_ns;
	}
	spin_unlock_bh(&disk->lock);
	return env;
}

struct steady_env steady_env_of_stream(struct steady_stream *stream)
{
	steady_account_update(stream->account);
	steady_cgroup_update_limits(stream->cgroup);
	return steady_env_of_disk(stream->disk);
}

/* The bound on what schedules need is an estimate, and can rise a little as time passes. */
static void steady_memory_take(struct steady_disk *disk)
{
	u64 elsewhere = steady_memory.reserved - disk->memory;

	lockdep_assert_held(&disk->mutex);
	lockdep_assert_held(&steady_pool_mutex);
	disk->memory = min(disk->admission.budget.memory, steady_memory.limit - elsewhere);
	WRITE_ONCE(steady_memory.reserved, elsewhere + disk->memory);
}

void steady_memory_charge(struct steady_disk *disk)
{
	mutex_lock(&steady_pool_mutex);
	steady_memory_take(disk);
	mutex_unlock(&steady_pool_mutex);
}

/* An admission on another disk is counting on the memory that was free when it began. */
void steady_memory_trade(struct steady_disk *disk, struct steady_env env)
{
	mutex_lock(&steady_pool_mutex);
	if (!steady_is_admitting) {
		steady_env_set_memory(&env, disk);
		steady_combination_step(&disk->admission, &env);
		steady_memory_take(disk);
	}
	mutex_unlock(&steady_pool_mutex);
}

int steady_memory_set_limit(u64 bytes)
{
	bool fits;

	mutex_lock(&steady_pool_mutex);
	fits = bytes >= steady_memory.reserved;
	if (fits)
		WRITE_ONCE(steady_memory.limit, bytes);
	mutex_unlock(&steady_pool_mutex);
	return fits ? 0 : -EBUSY;
}
