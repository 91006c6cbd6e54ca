// SPDX-License-Identifier: GPL-2.0
/*
 * Giving memory back before anything is killed.
 *
 * The kernel takes buffers for ordinary page cache, and counts them in MemAvailable. We make
 * that true: the buffers keep within that figure, and shrink when programs take the rest.
 * A cgroup's buffers keep to its limit likewise; see cgroup.c. In order:
 *
 *   1. periods and cycles are shortened, as far as disk time allows
 *   2. streams are shed: the lowest priority first, and of those the youngest
 *
 * Memory is looked at several times a second. A program can take it faster than that, so the
 * same is done, and waited for, when the kernel is about to kill. Nothing here allocates.
 */
#include <linux/oom.h>

#include "admit/api.h"
#include "model/combination.h"
#include "stream/read.h"
#include "vfs/cgroup.h"

#define LOOK_JIFFIES	(HZ / 10)

static void steady_pressure_look(struct work_struct *work);

static DECLARE_DELAYED_WORK(look, steady_pressure_look);
static struct workqueue_struct *pressure_wq;

static u64 steady_pressure_held(void)
{
	struct steady_disk *disk;
	u64 bytes = 0;

	list_for_each_entry(disk, &steady_disks, node)
		bytes += atomic_long_read(&disk->buffer_bytes);
	return bytes;
}

static u64 steady_pressure_excess(const struct steady_domain *domain, u64 goal)
{
	return steady_excess(domain ? domain->memory : READ_ONCE(steady_memory.reserved),
			     goal);
}

static bool steady_is_shed_sooner(const struct steady_stream *stream,
				  const struct steady_stream *other)
{
	if (stream->owner.priority != other->owner.priority)
		return stream->owner.priority < other->owner.priority;
	return stream->id > other->id;
}

/* The stream with a buffer in @domain that is to be shed first, or NULL. */
static struct steady_stream *steady_pressure_victim(const struct steady_domain *domain)
{
	struct steady_stream *stream, *victim = NULL;
	struct steady_disk *disk;

	list_for_each_entry(disk, &steady_disks, node) {
		list_for_each_entry_reverse(stream, &disk->streams, node) {
			if (!stream->cost.memory ||
			    !steady_domain_is_within(stream->reservation.domain, domain))
				continue;
			if (!victim || steady_is_shed_sooner(stream, victim))
				victim = stream;
			break;
		}
	}
	return victim;
}

static void steady_pressure_shorten(struct steady_disk *disk, const struct steady_domain *domain,
				    u64 goal)
{
	u64 excess = steady_pressure_excess(domain, goal);
	struct steady_env env;

	if (!excess || !steady_disk_has_streams(disk))
		return;
	env = steady_env_of_disk(disk);

	steady_model_give_back(&disk->admission, &env, domain,
			       domain ? goal :
					steady_excess(disk->admission.budget.memory, excess));
	steady_sync_disk(disk);
}

/* Brings the buffers of @domain, or all for NULL, down to @goal. */
static void steady_pressure_relieve(const struct steady_domain *domain, u64 goal)
{
	struct steady_stream *stream;
	struct steady_disk *disk;
	unsigned int count = 0;

	list_for_each_entry(disk, &steady_disks, node)
		steady_admission_lock_disk(disk);
	list_for_each_entry(disk, &steady_disks, node)
		steady_pressure_shorten(disk, domain, goal);

	/* Each stream that goes leaves disk time for the others to have shorter periods in. */
	while (steady_pressure_excess(domain, goal) && (stream = steady_pressure_victim(domain))) {
		disk = stream->disk;
		steady_revoke(stream, STEADY_REVOKED_SHED);
		steady_window_release(stream);
		spin_lock_bh(&disk->lock);
		disk->health.sheds++;
		spin_unlock_bh(&disk->lock);
		steady_pressure_shorten(disk, domain, goal);
		count++;
	}

	list_for_each_entry(disk, &steady_disks, node) {
		list_for_each_entry(stream, &disk->streams, node)
			steady_window_release(stream);
	}
	if (count)
		pr_warn_ratelimited("steady: %s is short of memory; shed %u streams\n",
				    domain ? "a cgroup" : "the machine", count);
}

/* Reclaim may have found nothing left in the cgroup @full. */
static void steady_pressure_review(const struct mem_cgroup *full)
{
	struct steady_cgroup *cgroup;

	steady_admission_lock();
	list_for_each_entry(cgroup, &steady_cgroups, node) {
		bool is_over;

		mutex_lock(&steady_pool_mutex);
		if (cgroup->memcg == full && cgroup->domain.memory)
			steady_cgroup_cap(cgroup);
		steady_cgroup_update_limits(cgroup);
		is_over = steady_cgroup_is_over(cgroup);
		mutex_unlock(&steady_pool_mutex);
		if (is_over)
			steady_pressure_relieve(&cgroup->domain, cgroup->domain.limit);
	}

	/* Admission stops a floor sooner, so that not every change in the figure sheds a stream. */
	if (steady_pressure_held() > steady_memory_spare(1))
		steady_pressure_relieve(NULL, steady_memory_spare(2));
	if (READ_ONCE(steady_memory.reserved))
		steady_pressure_watch();
	steady_admission_unlock();
}

static void steady_pressure_look(struct work_struct *work)
{
	steady_pressure_review(NULL);
}

void steady_pressure_watch(void)
{
	queue_delayed_work(pressure_wq, &look, LOOK_JIFFIES);
}

/**
 * struct steady_emergency - a review that a task in reclaim waits for; lives on its stack
 * @work: runs it, since that stack may have little room left
 * @memcg: the cgroup that has run out of memory, or NULL for the machine
 */
struct steady_emergency {
	struct work_struct work;
	struct mem_cgroup *memcg;
};

static void steady_emergency_work(struct work_struct *work)
{
	steady_pressure_review(container_of(work, struct steady_emergency, work)->memcg);
}

static void steady_emergency(struct mem_cgroup *memcg)
{
	struct steady_emergency emergency = { .memcg = memcg };

	INIT_WORK_ONSTACK(&emergency.work, steady_emergency_work);
	queue_work(pressure_wq, &emergency.work);
	flush_work(&emergency.work);
	destroy_work_on_stack(&emergency.work);
}

static int steady_out_of_memory(struct notifier_block *block, unsigned long unused, void *data)
{
	u64 before = READ_ONCE(steady_memory.reserved);
	unsigned long *freed_pages = data;

	if (before) {
		steady_emergency(NULL);
		*freed_pages += steady_excess(before, READ_ONCE(steady_memory.reserved)) >>
				PAGE_SHIFT;
	}
	return NOTIFY_OK;
}

static struct notifier_block oom_notifier = { .notifier_call = steady_out_of_memory };

int __init steady_pressure_init(void)
{
	int err;

	pressure_wq = alloc_ordered_workqueue("steady_pressure", WQ_HIGHPRI | WQ_MEM_RECLAIM);
	if (!pressure_wq)
		return -ENOMEM;

	err = steady_cgroups_init(steady_emergency);
	if (err) {
		destroy_workqueue(pressure_wq);
		return err;
	}
	register_oom_notifier(&oom_notifier);
	return 0;
}

void steady_pressure_exit(void)
{
	unregister_oom_notifier(&oom_notifier);
	steady_cgroups_exit();
	cancel_delayed_work_sync(&look);
	destroy_workqueue(pressure_wq);
}
