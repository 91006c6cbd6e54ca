/* SPDX-License-Identifier: GPL-2.0 */
/* The parts of steadyd: first those for disks, and then those for rules. */
#ifndef STEADY_STEADYD_DAEMON_H
#define STEADY_STEADYD_DAEMON_H

#include "shared/block/disk.h"
#include "shared/follow/viewings.h"
#include "shared/util/alloc.h"
#include "shared/util/report.h"

/* Both go by the name of @known, which may have passed to another disk. */

bool disk_setup_is_needed(const struct disk *known);

/*
 * Selects steady if the disk's record is due, and gives it a curve. Returns when it has one,
 * does not use steady, or cannot have one.
 */
enum exit_status disk_setup_run(const struct disk *known);

/*
 * The workers: a process for each disk that is to be enabled or needs a curve, and one
 * for the stacks, so that a slow or stuck device holds up no other.
 */

/* Starts a worker if @disk needs one. With @afresh, one that is under way starts over. */
void workers_start(const struct disk *disk, bool afresh);

/* Has the stacks brought up to date, if there is any stacked device. */
void workers_start_stacks(void);

/* Has systemd run the unit that this variable names, if it is set. */
#define CHECK_UNIT_VARIABLE "STEADY_CHECK_UNIT"
void workers_start_check(void);

/* When the work on @disk began, or NEVER if there is none. */
int64_t workers_busy_since(const struct disk *disk);

/* To be called on SIGCHLD. */
void workers_reap(void);

/* Ends every worker, and waits for them. */
void workers_stop(void);

/* The daemon's watch on block devices, which starts the workers. */

/* Calls @on_change after each event. Rescan afterwards, so that no disk is missed. */
enum exit_status disks_watch(void (*on_change)(void));

/* Attends to every disk, and to the stacks. With @afresh, work under way starts over. */
void disks_rescan(bool afresh);

/* Looks in a moment whether the enabled disks are ready, and tells of any change. */
void review_soon(void);

/* Where the rules can apply. */
struct watched_mounts {
	/* A mount point of each file system that may hold a rule's files. */
	struct words mount_points;
	/* Those of them where a rule may fail an open. */
	struct words filtered;
	/* No such rule covers a smaller file. */
	uint64_t filtered_min_size;
};

/* Reads the configuration's mounts anew, and finds its rules' places among them. */
struct watched_mounts watched_mounts_find(struct follow_config *config);
void watched_mounts_free(struct watched_mounts *watched);

/*
 * Tells the follower which processes have opened something on these file systems, in
 * place of the last ones. No open waits for that, and no mount is kept busy.
 */
void open_watch_set(const struct words *mount_points);

/*
 * Checks the open of @fd's file in which @thread waits. It is turned away only if it is for
 * reading, its rule says so, and the disk has no room, all of which is known by @deadline_ns.
 */
bool open_is_allowed(pid_t thread, int fd, int64_t deadline_ns);

/*
 * The open filter is a process, steadyd-gate, that holds opens while the daemon checks them. The
 * kernel would hold them for ever, so the filter does no IO, and nothing else has its fanotify group.
 */

/* An open goes through if the daemon has not answered in this time. */
#define OPEN_FILTER_TIMEOUT_NS (250 * NSEC_PER_MSEC)
/* The kernel kills a filter that stands still for this long, which lets every open through. */
#define OPEN_FILTER_WATCHDOG_NS NSEC_PER_SEC

/* It comes with a descriptor of the file, and goes back with the answer filled in. */
struct question {
	uint64_t serial;
	int64_t deadline_ns;
	pid_t thread;
	bool is_denied;
};

/* Becomes the filter, until the daemon closes the other end of @channel. */
_Noreturn void open_filter_run(const struct watched_mounts *watched, int channel, pid_t daemon);

/* Returns the file's descriptor, or -errno: -EPIPE once the filter has gone. */
int open_filter_receive(int channel, struct question *question);

/* The daemon's side of the filter. */

/* Keeps a filter running for as long as @watched needs one. That must last until the next call. */
void open_filter_restart(const struct watched_mounts *watched);
void open_filter_stop(void);

/* To be called on SIGCHLD. */
void open_filter_reap(void);

/* The rules in force, kept in step with their files and with the mounts. */

void rules_start(void);
/* Rules with a mistake leave the old ones in force. */
void rules_reload(void);
/* Readers are watched only while a disk uses steady, since that holds the module. */
void rules_set_in_use(bool is_in_use);
/* Every stream goes on. */
void rules_stop(void);

#endif
