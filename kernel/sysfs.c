// SPDX-License-Identifier: GPL-2.0
/*
 * queue/iosched/. docs/sysfs.md describes each file.
 */
#include <linux/capability.h>
#include <linux/mm.h>

#include "admit.h"
#include "stream.h"
#include "sysfs.h"

#define SHARE_MIN_PERCENT	1
#define SHARE_MAX_PERCENT	90

static const char * const policy_names[] = {
	[STEADY_POLICY_MEAN]		= "mean",
	[STEADY_POLICY_CONSERVATIVE]	= "conservative",
};

/* Shows @value, an expression in `disk`, with both of the disk's locks held. */
#define STEADY_SHOW(name, format, value)					\
static ssize_t steady_##name##_show(struct elevator_queue *e, char *page)	\
{										\
	struct steady_disk *disk = e->elevator_data;				\
	ssize_t length;								\
										\
	mutex_lock(&steady_admission_mutex);					\
	spin_lock_irq(&disk->lock);						\
	length = sysfs_emit(page, format "\n", value);				\
	spin_unlock_irq(&disk->lock);						\
	mutex_unlock(&steady_admission_mutex);					\
	return length;								\
}

static s64 to_us(s64 ns)
{
	return div_s64(ns, NSEC_PER_USEC);
}

static u64 steady_buffer_bytes(struct steady_disk *disk)
{
	u64 bytes = atomic_long_read(&disk->buffer_bytes);
	struct steady_stream *stream;

	list_for_each_entry(stream, &disk->commit.writers, writer.node)
		bytes += steady_stream_buffer_bytes(stream);
	return bytes;
}

STEADY_SHOW(cycle_ms, "%llu", div_u64(disk->terms.cycle_ns, NSEC_PER_MSEC))
STEADY_SHOW(best_effort_percent, "%u", disk->terms.share_percent)
STEADY_SHOW(policy, "%s", policy_names[disk->terms.policy])
STEADY_SHOW(memory_limit_bytes, "%llu", steady_memory.limit)
STEADY_SHOW(profiled, "%d", !!disk->terms.curve)
STEADY_SHOW(streams, "%u", disk->load.streams)
STEADY_SHOW(reserved_us, "%lld", to_us(disk->budget.reserved_ns))
STEADY_SHOW(slack_last_us, "%lld", to_us(disk->cycle.slack_last_ns))
STEADY_SHOW(slack_least_us, "%lld", to_us(disk->cycle.slack_least_ns))
STEADY_SHOW(cycles, "%llu", disk->cycle.count)
STEADY_SHOW(misses, "%llu", disk->cycle.misses)
STEADY_SHOW(commits, "%llu", disk->commit.count)
STEADY_SHOW(refusals, "%llu", disk->refusals)
STEADY_SHOW(buffer_bytes, "%llu", steady_buffer_bytes(disk))
STEADY_SHOW(buffer_reserved_bytes, "%llu", disk->load.memory)
STEADY_SHOW(memory_reserved_bytes, "%llu", steady_memory.reserved)
STEADY_SHOW(stream_time_us, "%lld", to_us(disk->cycle.stream_total_ns + disk->cycle.stream_ns))
STEADY_SHOW(best_effort_time_us, "%lld",
	    to_us(disk->cycle.best_effort_total_ns + disk->cycle.best_effort_ns))
STEADY_SHOW(state, "%s", disk->state == STEADY_DISK_RUNNING ? "running" : "bypassed")
STEADY_SHOW(bypass_reason, "%s", disk->watchdog.reason[0] ? disk->watchdog.reason : "none")

static int steady_parse(const char *page, u64 min, u64 max, u64 *value)
{
	return kstrtou64(page, 10, value) || *value < min || *value > max ? -EINVAL : 0;
}

static int steady_set_cycle_ms(struct steady_disk *disk, const char *page)
{
	struct steady_terms terms = disk->terms;
	u64 ms;

	if (steady_parse(page, STEADY_CYCLE_MIN_MS, STEADY_CYCLE_MAX_MS, &ms))
		return -EINVAL;
	terms.cycle_ns = ms * NSEC_PER_MSEC;
	return steady_set_terms(disk, &terms);
}

static int steady_set_best_effort_percent(struct steady_disk *disk, const char *page)
{
	struct steady_terms terms = disk->terms;
	u64 percent;

	if (steady_parse(page, SHARE_MIN_PERCENT, SHARE_MAX_PERCENT, &percent))
		return -EINVAL;
	terms.share_percent = percent;
	return steady_set_terms(disk, &terms);
}

static int steady_set_policy(struct steady_disk *disk, const char *page)
{
	struct steady_terms terms = disk->terms;
	int policy = sysfs_match_string(policy_names, page);

	if (policy < 0)
		return -EINVAL;
	terms.policy = policy;
	return steady_set_terms(disk, &terms);
}

static int steady_set_memory_limit_bytes(struct steady_disk *disk, const char *page)
{
	u64 bytes;

	if (steady_parse(page, 0, steady_ram_bytes(), &bytes))
		return -EINVAL;
	if (bytes < steady_memory.reserved)
		return -EBUSY;
	steady_memory.limit = bytes;
	return 0;
}

static ssize_t steady_store(struct elevator_queue *e, const char *page, size_t count,
			    int (*set)(struct steady_disk *disk, const char *page))
{
	int err;

	if (!capable(CAP_SYS_ADMIN))
		return -EPERM;

	mutex_lock(&steady_admission_mutex);
	err = set(e->elevator_data, page);
	mutex_unlock(&steady_admission_mutex);
	return err ?: count;
}

#define STEADY_STORE(name)								\
static ssize_t steady_##name##_store(struct elevator_queue *e, const char *page, size_t count) \
{											\
	return steady_store(e, page, count, steady_set_##name);				\
}

STEADY_STORE(cycle_ms)
STEADY_STORE(best_effort_percent)
STEADY_STORE(policy)
STEADY_STORE(memory_limit_bytes)

#define STEADY_SETTING(name)	__ATTR(name, 0644, steady_##name##_show, steady_##name##_store)
#define STEADY_COUNTER(name)	__ATTR(name, 0444, steady_##name##_show, NULL)

struct elv_fs_entry steady_attributes[] = {
	STEADY_SETTING(cycle_ms),
	STEADY_SETTING(best_effort_percent),
	STEADY_SETTING(policy),
	STEADY_SETTING(memory_limit_bytes),
	STEADY_COUNTER(profiled),
	STEADY_COUNTER(streams),
	STEADY_COUNTER(reserved_us),
	STEADY_COUNTER(slack_last_us),
	STEADY_COUNTER(slack_least_us),
	STEADY_COUNTER(cycles),
	STEADY_COUNTER(misses),
	STEADY_COUNTER(commits),
	STEADY_COUNTER(refusals),
	STEADY_COUNTER(buffer_bytes),
	STEADY_COUNTER(buffer_reserved_bytes),
	STEADY_COUNTER(memory_reserved_bytes),
	STEADY_COUNTER(stream_time_us),
	STEADY_COUNTER(best_effort_time_us),
	STEADY_COUNTER(state),
	STEADY_COUNTER(bypass_reason),
	__ATTR_NULL
};
