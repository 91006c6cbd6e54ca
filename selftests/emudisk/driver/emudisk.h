/* SPDX-License-Identifier: GPL-2.0 */
/*
 * An emulated hard disk, for tests and benchmarks only.
 *
 *   cache.c      which bytes have not reached the medium
 *   config.c     configfs: making, setting up and removing disks
 *   disk.c       the block device and its identity
 *   drive.c      the drive's queues, its timers and its counters
 *   mechanics.c  how long an access takes
 *   store.c      the data
 */
#ifndef EMUDISK_H
#define EMUDISK_H

#include <linux/blk-mq.h>
#include <linux/configfs.h>
#include <linux/hrtimer.h>
#include <linux/maple_tree.h>
#include <linux/xarray.h>

#include "cache.h"
#include "mechanics.h"

struct emudisk_command {
	struct list_head node;
	struct emudisk_access access;
	u64 arrival_ns;
	blk_status_t status;
	bool lost;
};

struct emudisk_unit {
	struct emudisk *disk;
	struct list_head waiting;
	bool busy;
	struct emudisk_command *active;
	struct hrtimer timer;
	u64 end_ns;		/* of the job that it is busy with */
	u64 free_ns;		/* no job begins before this */
};

struct emudisk_counters {
	u64 commands;
	u64 busy_ns;
	u64 watched_ns;
	u64 stored_pages;
	u64 requeues;
	u64 timeouts;
};

/* Ways to misbehave. The first two are for one command in so many, or none for 0. */
struct emudisk_faults {
	u32 requeue_one_in;
	u32 lose_one_in;
	u32 standby_ms;
	u32 arrivals;
};

struct emudisk {
	struct config_item item;

	/* Guards everything down to the lock. Settings change only while there is no gendisk. */
	struct mutex config_mutex;
	const struct emudisk_preset *preset;
	u64 capacity;
	u64 queue_depth;
	u64 block_size;
	u64 write_cache;
	u64 fua;
	char serial[DISK_NAME_LEN + 8];
	struct device *parent;
	struct blk_mq_tag_set tag_set;
	struct gendisk *gendisk;

	/* Guards the rest. */
	spinlock_t lock;
	struct emudisk_mechanics mechanics;
	struct emudisk_unit head;
	struct emudisk_unit bus;
	struct emudisk_cache cache;
	struct emudisk_command *flush;	/* the one that is under way */
	u64 idle_ns;		/* from then on the head has nothing else to do */
	bool powered;
	bool timing;
	bool borrows;
	u64 bad_start;		/* commands that touch these bytes fail */
	u64 bad_end;
	struct emudisk_faults faults;
	struct xarray pages;	/* what a read sees */
	struct xarray stale;	/* what the medium holds instead; a value stands for zeros */
	struct emudisk_counters counters;

	/* Byte ranges whose commands count into watched_ns; read under RCU. */
	struct maple_tree watched;
};

extern const struct blk_mq_ops emudisk_mq_ops;

void emudisk_drive_init(struct emudisk *disk);
void emudisk_drive_start(struct emudisk *disk);
void emudisk_drive_stop(struct emudisk *disk);
void emudisk_drive_cut(struct emudisk *disk);
void emudisk_drive_pause(struct emudisk *disk, u64 ns);

int emudisk_plug(struct emudisk *disk);
void emudisk_unplug(struct emudisk *disk, bool surprise);

blk_status_t emudisk_transfer(struct emudisk *disk, struct request *rq);
void emudisk_settle(struct emudisk *disk, u64 start, u32 bytes);
void emudisk_revert(struct emudisk *disk);
void emudisk_erase(struct emudisk *disk);

#endif
