/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Admission, and the lives of disks and streams: what each file offers.
 */
#ifndef STEADY_ADMIT_API_H
#define STEADY_ADMIT_API_H

#include <linux/mm.h>

#include "core/stream.h"
#include "core/user_arg.h"
#include "vfs/api.h"

/* ---- refusal.c ---- */

/* Makes @verdict a refusal and returns its errno. */
int steady_refuse(struct steady_verdict *verdict, enum steady_refusal refusal);

/* What a revoked stream's calls are refused with. */
enum steady_refusal steady_revoked_refusal(const struct steady_stream *stream);

/* Why @disk admits no streams at all, if it does not. Needs its mutex. */
enum steady_refusal steady_disk_refusal(struct steady_disk *disk);

/* The rest take steady_admission_mutex. */

/* Whether the disk @devt admits streams at all. Fills @verdict, and returns its errno. */
int steady_check_disk(dev_t devt, struct steady_verdict *verdict);

/* Counts it for the disk @devt, if that uses steady, and tells the listeners. */
void steady_count_refusal(dev_t devt, const struct steady_owner *owner, u64 id, u64 rate,
			  const struct steady_verdict *verdict);

/* ---- pool.c ---- */

/**
 * struct steady_memory - buffer memory over all disks; under steady_pool_mutex
 * @limit: the setting
 * @reserved: never above it
 * @user_percent: the part of it that one user may claim
 */
struct steady_memory {
	u64 limit;
	u64 reserved;
	u32 user_percent;
};

extern struct steady_memory steady_memory;

/* What buffers can have, if they leave programs so many times the least that those need. */
u64 steady_memory_spare(unsigned int floors);

static inline u64 steady_ram_bytes(void)
{
	return (u64)totalram_pages() << PAGE_SHIFT;
}

/* Returns -EBUSY if more than @bytes are reserved. */
int steady_memory_set_limit(u64 bytes);

/* The rest need the disk's mutex, and not its spinlock. */

/* The world as the disk's admission state must know it now. */
struct steady_env steady_env_of_disk(struct steady_disk *disk);

/*
 * The same for judging @stream, whose quota is brought up to date too. Needs
 * steady_admission_mutex.
 */
struct steady_env steady_env_of_stream(struct steady_stream *stream);

/* Takes from the limit what the disk's admission state now has. */
void steady_memory_charge(struct steady_disk *disk);

/* Trades memory for disk time, or back, in a cycle whose streams have just been picked. */
void steady_memory_trade(struct steady_disk *disk, struct steady_env env);

/* ---- activate.c ---- */

/*
 * All need the disk's mutex, and its admission state to have been changed already. All but the
 * first two need steady_admission_mutex too.
 */

/*
 * Takes the disk's lock, and gives the disk and its streams what the admission state says. Returns
 * the time.
 */
u64 steady_sync_and_lock(struct steady_disk *disk) __acquires(&disk->lock);

/* The same, and lets go of the lock. So do the rest. */
void steady_sync_disk(struct steady_disk *disk);

void steady_activate(struct steady_stream *stream);

/* The stream's rate has risen. */
void steady_speed_up(struct steady_stream *stream);

/* Gives the stream another file, and its worker the old one. */
void steady_switch_file(struct steady_stream *stream, const struct steady_stream_file *target);

void steady_deactivate(struct steady_stream *stream, enum steady_revocation why);

/*
 * Makes @target the leg's file, with a new reference. A stream that is not admitted needs no lock.
 */
void steady_stream_set_file(struct steady_stream *stream, const struct steady_stream_file *target);

/* Whether the open @file has a stream, or the process @pid one of its inode. */
bool steady_stream_exists(const struct file *file, const struct pid *pid);

/* ---- revoke.c ---- */

/* Gives back the stream's reservation, if it has one. Takes steady_admission_mutex. */
void steady_release(struct steady_stream *stream);

/* The rest need that mutex. */

/* Takes one leg out of its disk's admission state. Needs that disk's mutex too. */
void steady_unreserve(struct steady_stream *stream);

/* Revokes all legs of an admitted stream. */
void steady_revoke(struct steady_stream *stream, enum steady_revocation why);

/* Revokes the streams on the stacked @device, or only those whose files may grow. */
void steady_revoke_stacked(dev_t device, bool growing_only);

/* Revokes the disk's streams, and puts it in @state. */
void steady_revoke_all(struct steady_disk *disk, enum steady_disk_state state);

/* ---- stack.c ---- */

/**
 * struct steady_stack - the disks under a block device; never changes
 * @ref: held by the registry, and by each &struct steady_stream_file
 * @node: in the registry, under steady_admission_mutex
 * @device: the whole device
 * @sequence: its diskseq
 * @capacity: its size when the stack was loaded
 * @flags: STEADY_STACK_* bits
 * @grain: as in &struct steady_load_stack
 * @limited: the device's writeback, if we have limited that; holds a reference
 * @nr_disks: entries of @disks
 * @disks: each that a span names
 * @count: entries of @spans
 * @spans: by disk, and then by start
 */
struct steady_stack {
	struct kref ref;
	struct list_head node;
	dev_t device;
	u64 sequence;
	u64 capacity;
	u32 flags;
	u64 grain;
	struct backing_dev_info *limited;
	u32 nr_disks;
	dev_t disks[STEADY_STACK_DISKS_MAX];
	u32 count;
	struct steady_span spans[];
};

/* STEADY_IOC_LOAD_STACK. */
int steady_stack_load(struct steady_argument argument);

/*
 * The stack under @bdev, with a new reference. A disk is a stack of one span.
 * Fails with -ENXIO if none is loaded that covers all of it.
 */
struct steady_stack *steady_stack_find(struct block_device *bdev);
void steady_stack_put(struct steady_stack *stack);

void steady_stacks_exit(void);

static inline dev_t steady_span_disk(const struct steady_span *span)
{
	return MKDEV(span->major, span->minor);
}

/* ---- placement.c ---- */

void steady_stream_file_close(struct steady_stream_file *target);

/*
 * These return an errno, and make @verdict a refusal if it is one. The first finds the
 * stack, and is quick. The second finds the parts and gets the file ready for a stream,
 * and may wait for IO.
 */
int steady_stream_file_check(struct steady_stream_file *target, struct steady_verdict *verdict);
int steady_stream_file_map(struct steady_stream_file *target, struct steady_verdict *verdict);

/* Whether @primary has a leg on each of the disks of @target. Needs no lock. */
bool steady_legs_cover(const struct steady_stream *primary,
		       const struct steady_stream_file *target);

/* ---- pressure.c ---- */

int steady_pressure_init(void);
void steady_pressure_exit(void);

/* Memory has been reserved. It is watched until none is. */
void steady_pressure_watch(void);

/* ---- admit.c ---- */

/**
 * struct steady_reserve_request - a request for a stream, on its way
 * @argument: where it came from
 * @call: its copy, with the verdict
 * @owner: whom it is for
 * @disk: the one that has refused it, if any has
 * @viewing: is claimed for it, until @stream has that
 * @stream: is closed with the request, until @handle has it
 * @handle: is put with the request, until @fd has it
 * @fd: reserved for @handle, or negative
 */
struct steady_reserve_request {
	struct steady_argument argument;
	struct steady_reserve call;
	struct steady_owner owner;
	dev_t disk;
	struct steady_viewing *viewing;
	struct steady_stream *stream;
	struct file *handle;
	int fd;
};

/*
 * Admits all the new streams or none; for a @query, none. Fills the verdicts and returns 0, or the
 * errno of a refusal. @failed is an index, or @count. Takes steady_admission_mutex.
 */
int steady_admit(struct steady_reserve_request *requests, u32 count, bool query, u32 *failed);

/* These need steady_admission_mutex, and the mutexes of their disks. */

/* A secondary has no demand table, so it reserves the peak of its primary's schedule. */
u64 steady_secondary_rate(const struct steady_stream *primary, const struct steady_demand *demand);

/* -EBUSY if the admitted streams would not fit. A new curve is copied. */
int steady_set_params(struct steady_disk *disk, const struct steady_params *params);

/* ---- modify.c ---- */

/* These take steady_admission_mutex. They fill the verdict and return 0, or an errno. */

/* Takes the rates and the lead of @wanted. After a refusal, @refusing_disk says where that was. */
int steady_change_rate(struct steady_stream *stream, const struct steady_demand *wanted,
		       struct steady_verdict *verdict, dev_t *refusing_disk);

/* The same, and counts its refusal. */
int steady_set_rate(struct steady_stream *stream, struct steady_set_rate *call);

/* The worker must have finished with the file before the stream's present one. */
int steady_move(struct steady_stream *stream, const struct steady_stream_file *target,
		struct steady_move *call);

/* These need that mutex, and the mutexes of the stream's disks. */

/* Reserves one leg for @demand and @layout, unless that is refused. */
int steady_modify(struct steady_stream *stream, const struct steady_demand *demand,
		  const struct steady_layout *layout, struct steady_verdict *verdict);

/*
 * The first leg of @primary that is revoked, or admits no streams if it is to be @faster; or NULL.
 */
struct steady_stream *steady_refusing_leg(struct steady_stream *primary, bool faster,
					  struct steady_verdict *verdict);

/* ---- replan.c ---- */

/* These take steady_admission_mutex. */

/* STEADY_IOC_REPLAN, for a stream with a schedule. */
int steady_replan(struct steady_stream *stream, struct steady_replan *call);

/* Admits the first of a disk's off-schedule streams again, or notes that it has paused. */
void steady_vbr_readmit(struct work_struct *work);

/* Moves the schedule to @offset. Fills @verdict and returns 0, or the errno of its refusal. */
int steady_vbr_seek(struct steady_stream *stream, u64 offset, struct steady_verdict *verdict);

/* ---- tune.c ---- */

struct steady_watcher;

/* STEADY_IOC_TUNE. */
int steady_tune(const struct steady_watcher *watcher, struct steady_tune *call);

/* ---- shed.c ---- */

/* Reviews how slow a disk is, and sheds the streams that it cannot carry. */
void steady_shed_work(struct work_struct *work);

/* ---- tick.c ---- */

void steady_tick(struct work_struct *work);

/* ---- watchdog.c ---- */

void steady_watchdog_init(struct steady_watchdog *watchdog);

/* To be called after each call of dispatch, with whether it yielded a request. */
void steady_watchdog_note(struct steady_disk *disk, bool dispatched, u64 now);

/* ---- lifetime.c ---- */

/*
 * A primary with a leg for each of @target's parts, not yet admitted or listed; or an error
 * pointer. That is -ENODEV if a disk does not use steady. A primary takes @target's runs over.
 */
struct steady_stream *steady_stream_create(const struct steady_stream_file *target,
					   const struct steady_owner *owner,
					   const struct steady_reserve *call);

/* Makes an admitted stream show up in the list. */
void steady_stream_publish(struct steady_stream *stream);

/* Undoes all of the above, and drops the creator's reference. */
void steady_stream_close(struct steady_stream *stream);

/* The listed stream with the lowest id above @id, with a new reference; or NULL. */
struct steady_stream *steady_stream_after(u64 id);

/* Describe one leg, or a primary with the disk time, bytes and misses of all. */
void steady_stream_describe(struct steady_stream *stream, struct steady_stream_info *info);
void steady_stream_describe_whole(struct steady_stream *stream, struct steady_stream_info *info);

/* ---- linger.c ---- */

int steady_linger_init(void);
void steady_linger_flush(void);
void steady_linger_exit(void);

/* Has a stream that is being granted outlast its descriptor. */
void steady_linger_enable(struct steady_stream *stream);

/*
 * Takes over the descriptor's reference, and closes the stream once its program has the file no
 * more.
 */
void steady_linger_begin(struct steady_stream *stream);

/* ---- pm.c ---- */

int steady_sleep_init(void);
void steady_sleep_exit(void);

/* ---- attach.c ---- */

struct steady_disk *steady_disk_create(struct request_queue *q);
void steady_disk_detach(struct steady_disk *disk);

/*
 * Gives the admission state a demand table, unless it has one. Few disks need it, and it is large.
 */
int steady_disk_provide_demand_table(struct steady_disk *disk);

#endif
