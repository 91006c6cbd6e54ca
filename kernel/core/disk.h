/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_CORE_DISK_H
#define STEADY_CORE_DISK_H

#include <linux/hashtable.h>
#include <linux/hrtimer.h>
#include <linux/kref.h>
#include <linux/mutex.h>

#include "core/io_owner.h"
#include "sched/best_effort.h"
#include "stream/blocker.h"
#include "stream/commit.h"
#include "sched/cycle.h"
#include "sched/dispatch.h"
#include "sched/inflight.h"
#include "sched/health.h"
#include "model/disk_state.h"
#include "sched/task.h"
#include "admit/watchdog.h"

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
 * @word_tags: the tags in one word of the scheduler's bitmap
 * @buffer_bytes: held by this disk's streams
 *
 * Under steady_admission_mutex:
 * @profile: the curve that was loaded
 * @curve: that, for the disk's present slowness; what @terms points to
 * @books: what it has promised
 * @memory: its part of the memory that is reserved
 * @refusals: how many there have been
 *
 * Written under that mutex and @lock, read under either:
 * @state: only ever rises
 * @terms: a copy of the books', with a smaller share on a disk that is overdrawn
 * @budget: a copy too
 * @streams: those that are admitted; the last is shed first
 * @estimate: of single requests, from @curve
 *
 * Under @lock, which completions take in interrupts:
 * @lock: nests inside the mutex
 * @files: @streams, by their file's mapping
 * @hctx: the hardware queue to run; any one dispatches for all
 * @held: requests that wait in some lane
 * @parked: requests that wait for a write stream's turn, and are in none yet
 * @runnable: a dispatch may yield something; read without the lock
 * @alarm: runs the queue at a later time
 * @alarm_ns: that time, or 0
 * @cycle: the streams' schedule
 * @commit: the write streams' bounds on loss
 * @dispatch: the choice between lanes
 * @blockers: the streams whose programs wait behind other IO
 * @best_effort: all other IO
 * @tasks: who sends it
 * @flight: what the disk is working on
 * @health: how it keeps to its profile
 * @watchdog: notices when none of this moves
 */
struct steady_disk {
	struct kref ref;
	struct list_head node;
	struct request_queue *queue;
	dev_t devt;
	struct delayed_work announce;
	unsigned int word_tags;
	atomic_long_t buffer_bytes;

	struct steady_curve profile;
	struct steady_curve curve;
	struct steady_books books;
	u64 memory;
	u64 refusals;

	enum steady_disk_state state;
	struct steady_terms terms;
	struct steady_budget budget;
	struct list_head streams;
	struct steady_estimate estimate;

	spinlock_t lock; /* see above */
	DECLARE_HASHTABLE(files, 10);
	struct blk_mq_hw_ctx *hctx;
	unsigned int held;
	unsigned int parked;
	bool runnable;
	struct hrtimer alarm;
	u64 alarm_ns;
	struct steady_cycle cycle;
	struct steady_commit commit;
	struct steady_dispatch dispatch;
	struct steady_blockers blockers;
	struct steady_best_effort best_effort;
	struct steady_tasks tasks;
	struct steady_flight flight;
	struct steady_health health;
	struct steady_watchdog watchdog;
};

/*
 * Covers the lists of disks and stacks, and every disk's admission. The scheduler is
 * taken off a frozen queue under it, so a holder must not allocate, fault or wait for IO.
 */
extern struct mutex steady_admission_mutex;

/*
 * Take and drop that mutex for a program's call that may be long. Such calls queue up
 * before it, so that however many there are, a cycle waits for only one.
 */
void steady_admission_enter(void);
void steady_admission_leave(void);

/* The disks that use steady. */
extern struct list_head steady_disks;

/* For work that never waits for IO. */
extern struct workqueue_struct *steady_clock_wq;

struct steady_disk *steady_disk_create(struct request_queue *q);
void steady_disk_detach(struct steady_disk *disk);

/* The whole disk @devt with a new reference, or NULL if it does not use steady. */
struct steady_disk *steady_disk_find(dev_t devt);
void steady_disk_put(struct steady_disk *disk);

/* Gives the books a timetable, unless they have one. Few disks need it, and it is large. */
int steady_disk_provide_timetable(struct steady_disk *disk);

/* Have the block layer call dispatch: soon, or at @when_ns. */
void steady_disk_run(struct steady_disk *disk);
void steady_disk_run_at(struct steady_disk *disk, u64 when_ns);

/* Visits all streams of @mapping, and a few others. Needs either of the disk's locks. */
#define steady_for_each_near(disk, stream, mapping) \
	hash_for_each_possible((disk)->files, stream, file_node, (unsigned long)(mapping))

static inline bool steady_disk_has_streams(const struct steady_disk *disk)
{
	return !list_empty(&disk->streams);
}

#endif
