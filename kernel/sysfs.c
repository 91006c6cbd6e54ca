// SPDX-License-Identifier: GPL-2.0
/*
 * queue/iosched/. steady-sysfs(5) describes each file.
 */
#include <linux/capability.h>
#include <linux/mm.h>

#include "admit/api.h"
#include "api.h"
#include "compat/compat.h"
#include "sched/api.h"
#include "stream/write.h"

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
	mutex_lock(&disk->mutex);						\
	spin_lock_bh(&disk->lock);						\
	length = sysfs_emit(page, format "\n", value);				\
	spin_unlock_bh(&disk->lock);						\
	mutex_unlock(&disk->mutex);						\
	return length;								\
}

static s64 to_us(s64 ns)
{
	return div_s64(ns, NSEC_PER_USEC);
}

static u64 to_ms(u64 ns)
{
	return div_u64(ns, NSEC_PER_MSEC);
}

static u64 steady_buffer_bytes(struct steady_disk *disk)
{
	u64 bytes = atomic_long_read(&disk->buffer_bytes);
	struct steady_stream *stream;

	list_for_each_entry(stream, &disk->commit.writers, writer_node)
		bytes += steady_stream_writes_behind(stream) ? steady_writer_backlog(stream) : 0;
	return bytes;
}

STEADY_SHOW(adaptive, "%d", disk->params.adaptive)
STEADY_SHOW(cycle_ms, "%llu", to_ms(disk->params.cycle_ns))
STEADY_SHOW(cycle_min_ms, "%llu", to_ms(disk->params.cycle_min_ns))
STEADY_SHOW(cycle_max_ms, "%llu", to_ms(disk->params.cycle_max_ns))
STEADY_SHOW(loss_ms, "%llu", to_ms(disk->params.loss_ns))
STEADY_SHOW(admission, "%d", !disk->params.unchecked)
STEADY_SHOW(best_effort_percent, "%u", disk->admission.params.share_percent)
STEADY_SHOW(policy, "%s", policy_names[disk->params.policy])
STEADY_SHOW(memory_limit_bytes, "%llu", READ_ONCE(steady_memory.limit))
STEADY_SHOW(user_time_percent, "%u", disk->params.user_time_percent)
STEADY_SHOW(user_memory_percent, "%u", READ_ONCE(steady_memory.user_percent))
STEADY_SHOW(user_streams, "%u", disk->params.user_streams)
STEADY_SHOW(profiled, "%d", !!disk->params.curve)
STEADY_SHOW(streams, "%u", disk->admission.load.streams)
STEADY_SHOW(combined_streams, "%u", disk->admission.load.streams - disk->admission.load.periods[0])
STEADY_SHOW(combines, "%llu", disk->admission.steps.combines)
STEADY_SHOW(splits, "%llu", disk->admission.steps.splits)
STEADY_SHOW(stretches, "%llu", disk->admission.steps.stretches)
STEADY_SHOW(shrinks, "%llu", disk->admission.steps.shrinks)
STEADY_SHOW(read_ahead_ms, "%llu", to_ms(disk->budget.read_ahead_ns))
STEADY_SHOW(reserved_us, "%lld", to_us(disk->budget.reserved_ns))
STEADY_SHOW(slack_last_us, "%lld", to_us(disk->cycle.slack_last_ns))
STEADY_SHOW(slack_least_us, "%lld", to_us(disk->cycle.slack_least_ns))
STEADY_SHOW(cycles, "%llu", disk->cycle.count)
STEADY_SHOW(misses, "%llu", disk->cycle.misses)
STEADY_SHOW(commits, "%llu", disk->commit.count)
STEADY_SHOW(refusals, "%llu", disk->refusals)
STEADY_SHOW(buffer_bytes, "%llu", steady_buffer_bytes(disk))
STEADY_SHOW(buffer_reserved_bytes, "%llu", disk->memory)
STEADY_SHOW(memory_reserved_bytes, "%llu", READ_ONCE(steady_memory.reserved))
STEADY_SHOW(stream_time_us, "%lld", to_us(disk->cycle.stream_total_ns + disk->cycle.stream_ns))
STEADY_SHOW(best_effort_time_us, "%lld",
	    to_us(disk->cycle.best_effort_total_ns + disk->cycle.best_effort_ns))
STEADY_SHOW(best_effort_wait_max_ms, "%llu", jiffies64_to_msecs(disk->best_effort.longest_wait))
STEADY_SHOW(slowness_percent, "%u", disk->health.slowness)
STEADY_SHOW(behind, "%d", steady_health_is_behind(disk, ktime_get_ns()))
STEADY_SHOW(silences, "%llu", disk->health.silences)
STEADY_SHOW(sheds, "%llu", disk->health.sheds)
STEADY_SHOW(state, "%s", disk->state == STEADY_DISK_RUNNING ? "running" : "bypassed")
STEADY_SHOW(bypass_reason, "%s", disk->watchdog.reason[0] ? disk->watchdog.reason : "none")

static int steady_parse(const char *page, u64 min, u64 max, u64 *value)
{
	return kstrtou64(page, 10, value) || *value < min || *value > max ? -EINVAL : 0;
}

static int steady_parse_ms(const char *page, u64 min, u64 max, u64 *ns)
{
	int err = steady_parse(page, min, max, ns);

	*ns *= NSEC_PER_MSEC;
	return err;
}

static int steady_set_adaptive(struct steady_disk *disk, const char *page)
{
	struct steady_params params = disk->admission.params;
	u64 on;

	if (steady_parse(page, 0, 1, &on))
		return -EINVAL;
	params.adaptive = on;
	return steady_set_params(disk, &params);
}

static int steady_set_cycle_ms(struct steady_disk *disk, const char *page)
{
	struct steady_params params = disk->admission.params;

	params.adaptive = false;
	return steady_parse_ms(page, STEADY_CYCLE_MIN_MS, STEADY_CYCLE_MAX_MS, &params.cycle_ns) ?:
	       steady_set_params(disk, &params);
}

static int steady_set_cycle_min_ms(struct steady_disk *disk, const char *page)
{
	struct steady_params params = disk->admission.params;

	return steady_parse_ms(page, STEADY_CYCLE_MIN_MS, to_ms(params.cycle_max_ns),
			       &params.cycle_min_ns) ?:
	       steady_set_params(disk, &params);
}

static int steady_set_cycle_max_ms(struct steady_disk *disk, const char *page)
{
	struct steady_params params = disk->admission.params;

	return steady_parse_ms(page, to_ms(params.cycle_min_ns), STEADY_CYCLE_MAX_MS,
			       &params.cycle_max_ns) ?:
	       steady_set_params(disk, &params);
}

static int steady_set_loss_ms(struct steady_disk *disk, const char *page)
{
	struct steady_params params = disk->admission.params;

	return steady_parse_ms(page, STEADY_LOSS_MIN_MS, STEADY_LOSS_MAX_MS, &params.loss_ns) ?:
	       steady_set_params(disk, &params);
}

static int steady_set_admission(struct steady_disk *disk, const char *page)
{
	struct steady_params params = disk->admission.params;
	u64 on;

	if (steady_parse(page, 0, 1, &on))
		return -EINVAL;
	params.unchecked = !on;
	return steady_set_params(disk, &params);
}

static int steady_set_best_effort_percent(struct steady_disk *disk, const char *page)
{
	struct steady_params params = disk->admission.params;
	u64 percent;

	if (steady_parse(page, SHARE_MIN_PERCENT, SHARE_MAX_PERCENT, &percent))
		return -EINVAL;
	params.share_percent = percent;
	return steady_set_params(disk, &params);
}

static int steady_set_policy(struct steady_disk *disk, const char *page)
{
	struct steady_params params = disk->admission.params;
	int policy = sysfs_match_string(policy_names, page);

	if (policy < 0)
		return -EINVAL;
	params.policy = policy;
	return steady_set_params(disk, &params);
}

static int steady_set_memory_limit_bytes(struct steady_disk *disk, const char *page)
{
	u64 bytes;

	if (steady_parse(page, 0, steady_ram_bytes(), &bytes))
		return -EINVAL;
	return steady_memory_set_limit(bytes);
}

/* A user's limits hold for what it reserves next, so no stream stands in their way. */
static int steady_set_user_limit(struct steady_disk *disk, const char *page, u64 max, u32 *limit)
{
	u64 value;

	if (steady_parse(page, 0, max, &value))
		return -EINVAL;
	WRITE_ONCE(*limit, value);
	steady_sync_disk(disk);
	return 0;
}

static int steady_set_user_time_percent(struct steady_disk *disk, const char *page)
{
	return steady_set_user_limit(disk, page, 100, &disk->admission.params.user_time_percent);
}

static int steady_set_user_memory_percent(struct steady_disk *disk, const char *page)
{
	return steady_set_user_limit(disk, page, 100, &steady_memory.user_percent);
}

static int steady_set_user_streams(struct steady_disk *disk, const char *page)
{
	return steady_set_user_limit(disk, page, STEADY_STREAMS_MAX,
				     &disk->admission.params.user_streams);
}

static ssize_t steady_store(struct elevator_queue *e, const char *page, size_t count,
			    int (*set)(struct steady_disk *disk, const char *page))
{
	int err;

	if (!capable(CAP_SYS_ADMIN))
		return -EPERM;

	steady_admission_lock();
	steady_admission_lock_disk(e->elevator_data);
	err = set(e->elevator_data, page);
	steady_admission_unlock();
	return err ?: count;
}

#define STEADY_STORE(name)								\
static ssize_t steady_##name##_store(struct elevator_queue *e, const char *page, size_t count) \
{											\
	return steady_store(e, page, count, steady_set_##name);				\
}

STEADY_STORE(adaptive)
STEADY_STORE(cycle_ms)
STEADY_STORE(cycle_min_ms)
STEADY_STORE(cycle_max_ms)
STEADY_STORE(loss_ms)
STEADY_STORE(admission)
STEADY_STORE(best_effort_percent)
STEADY_STORE(policy)
STEADY_STORE(memory_limit_bytes)
STEADY_STORE(user_time_percent)
STEADY_STORE(user_memory_percent)
STEADY_STORE(user_streams)

#define STEADY_SETTING(name)	__ATTR(name, 0644, steady_##name##_show, steady_##name##_store)
#define STEADY_COUNTER(name)	__ATTR(name, 0444, steady_##name##_show, NULL)

struct elv_fs_entry steady_attributes[] = {
	STEADY_SETTING(adaptive),
	STEADY_SETTING(cycle_ms),
	STEADY_SETTING(cycle_min_ms),
	STEADY_SETTING(cycle_max_ms),
	STEADY_SETTING(loss_ms),
	STEADY_SETTING(admission),
	STEADY_SETTING(best_effort_percent),
	STEADY_SETTING(policy),
	STEADY_SETTING(memory_limit_bytes),
	STEADY_SETTING(user_time_percent),
	STEADY_SETTING(user_memory_percent),
	STEADY_SETTING(user_streams),
	STEADY_COUNTER(profiled),
	STEADY_COUNTER(streams),
	STEADY_COUNTER(combined_streams),
	STEADY_COUNTER(combines),
	STEADY_COUNTER(splits),
	STEADY_COUNTER(stretches),
	STEADY_COUNTER(shrinks),
	STEADY_COUNTER(read_ahead_ms),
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
	STEADY_COUNTER(best_effort_wait_max_ms),
	STEADY_COUNTER(slowness_percent),
	STEADY_COUNTER(behind),
	STEADY_COUNTER(silences),
	STEADY_COUNTER(sheds),
	STEADY_COUNTER(state),
	STEADY_COUNTER(bypass_reason),
	__ATTR_NULL
};
