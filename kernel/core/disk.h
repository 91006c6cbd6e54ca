/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_CORE_DISK_H
#define STEADY_CORE_DISK_H

#include <linux/hashtable.h>
#include <linux/hrtimer.h>
#include <linux/kref.h>
#include <linux/mutex.h>

#include "core/disk_parts.h"
#include "core/lock.h"
#include "model/types.h"

enum steady_disk_state {
	STEADY_DISK_RUNNING,
	STEADY_DISK_BYPASSED,
	STEADY_DISK_DETACHED,
};

/**
 * struct steady_disk - steady on one request queue
 * @ref: held by the elevator and by each stream
 * @node: in steady_disks, until detached
 * @queue: not to be used once detached
 * @devt: of the whole disk
 * @announce: tells userspace that steady was selected
 * @tick: begins cycles, follows readers that may have jumped, and notices misses
 * @review: acts on @health
 * @readmit: admits a stream again whose reader has left its schedule
 * @word_tags: the tags in one word of the scheduler's bitmap
 * @buffer_bytes: held by this disk's streams
 * @completions: requests that have finished, and are yet to be counted; complete.c
 * @locked_node: in the disks that an admission has locked; lock.c
 *
 * Under @mutex:
 * @mutex: see lock.h, as for @lock
 * @profile: the curve that was loaded
 * @curve: that, for the disk's present slowness; what @params points to
 * @admission: what it has promised
 * @memory: its part of the memory that is reserved; written under steady_pool_mutex too
 *
 * Written under @mutex and @lock, read under either. @state, @streams and @files change only
 * under steady_admission_mutex too, and can be read under that:
 * @state: only ever rises
 * @params: a copy of the admission state's, with a smaller share on a disk that is overdrawn
 * @budget: a copy too
 * @streams: those that are admitted; the last is shed first
 * @estimate: of single requests, from @curve
 * @files: @streams, by their file's mapping
 *
 * Under @lock:
 * @lock: see lock.h
 * @hctx: the hardware queue to run; any one dispatches for all
 * @queued: requests that have been inserted and not dispatched; owned by elevator.c
 * @parked: those of them that wait for a write stream's turn, in no lane; turn.c
 * @refusals: how many there have been
 * @runnable: a dispatch may yield something; read without the lock
 * @alarm: runs the queue at a later time
 * @alarm_ns: that time, or 0
 * @cycle: the streams' schedule; cycle.c, with plan.c and turn.c
 * @commit: the write streams' bounds on loss; commit.c
 * @dispatch: the choice between lanes; dispatch.c
 * @blockers: the streams whose programs wait behind other IO; blocker.c
 * @best_effort: all other IO; best_effort.c
 * @tasks: who sends it; task.c
 * @parties: their priorities and weights; party.c
 * @inflight: what the disk is working on; inflight.c
 * @write_cache: whether it caches writes; write_cache.c
 * @health: how it keeps to its profile; health.c
 * @watchdog: notices when none of this moves; watchdog.c
 */
struct steady_disk {
	struct kref ref;
	struct list_head node;
	struct request_queue *queue;
	dev_t devt;
	struct delayed_work announce;
	struct delayed_work tick;
	struct delayed_work review;
	struct work_struct readmit;
	unsigned int word_tags;
	atomic_long_t buffer_bytes;
	struct steady_completions completions;
	struct list_head locked_node;

	struct mutex mutex; /* see above */
	struct steady_curve profile;
	struct steady_curve curve;
	struct steady_admission admission;
	u64 memory;

	enum steady_disk_state state;
	struct steady_params params;
	struct steady_budget budget;
	struct list_head streams;
	struct steady_estimate estimate;
	DECLARE_HASHTABLE(files, 10);

	spinlock_t lock; /* see above */
	struct blk_mq_hw_ctx *hctx;
	unsigned int queued;
	unsigned int parked;
	u64 refusals;
	bool runnable;
	struct hrtimer alarm;
	u64 alarm_ns;
	struct steady_cycle cycle;
	struct steady_commit commit;
	struct steady_dispatch dispatch;
	struct steady_blockers blockers;
	struct steady_best_effort best_effort;
	struct steady_tasks tasks;
	struct steady_parties parties;
	struct steady_inflight inflight;
	struct steady_write_cache write_cache;
	struct steady_health health;
	struct steady_watchdog watchdog;
};

/* The disks that use steady. */
extern struct list_head steady_disks;

/* For work that never waits for IO. */
extern struct workqueue_struct *steady_clock_wq;

/* The whole disk @devt with a new reference, or NULL if it does not use steady. */
struct steady_disk *steady_disk_find(dev_t devt);
void steady_disk_put(struct steady_disk *disk);

/* Have the block layer call dispatch: soon, or at @when_ns. */
void steady_disk_run(struct steady_disk *disk);
void steady_disk_run_at(struct steady_disk *disk, u64 when_ns);
enum hrtimer_restart steady_disk_alarm(struct hrtimer *timer);

/* Visits all streams of @mapping, and a few others. Needs any lock of @files. */
#define steady_for_each_on_mapping(disk, stream, mapping) \
	hash_for_each_possible((disk)->files, stream, file_node, (unsigned long)(mapping))

static inline bool steady_disk_has_streams(const struct steady_disk *disk)
{
	return !list_empty(&disk->streams);
}

/* The requests that wait in some lane. */
static inline unsigned int steady_disk_held(const struct steady_disk *disk)
{
	return disk->queued - disk->parked;
}

static inline bool steady_disk_has_writers(const struct steady_disk *disk)
{
	return !list_empty(&disk->commit.writers);
}

/* Whether the machine is on its way into or out of suspend or hibernation; see pm.c. */
extern bool steady_asleep;

static inline bool steady_is_asleep(void)
{
	return READ_ONCE(steady_asleep);
}

#endif
