/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/*
 * steady: guaranteed-rate disk streams.
 *
 * A program opens a file, opens /dev/steady and reserves a rate for the file.
 * It is refused at once, or it gets a stream descriptor. The program goes on
 * with ordinary calls on that open file, whatever else uses the disk. How the
 * file is open decides the kind of stream:
 *
 * For reading. The kernel keeps the page cache filled ahead of read(), pread()
 * and sendfile(), or of a reader that has mapped the file.
 *
 * For writing. Writes of any size go to the page cache and are not throttled,
 * up to the rate, with bursts of up to two cycles. The kernel writes them out
 * in each cycle and commits them, so that they survive a power cut within the
 * stream's bound on loss. It allocates space ahead, and gives back the rest when
 * the stream is closed or moved.
 * fsync() and fdatasync() are served at once, and report errors as ever.
 *
 * With O_DIRECT, either way. The program should issue one IO of the verdict's
 * @io_bytes in each @period_ns, by any interface, and may be up to two ahead.
 * Each starts as soon as the disk has slack, and ends within two periods. Only
 * IO through that open file counts. Completed writes are committed within the
 * bound on loss.
 *
 * What goes beyond the rate is best effort.
 *
 * A stream has one turn on the disk in each period, of 1, 2, 4 or 8 cycles. Unless
 * the administrator has fixed the cycle, the kernel changes both as the load does.
 * No change costs a stream a miss or its bound on loss.
 *
 * Variable rates
 * --------------
 * A stream that the kernel reads ahead for can be reserved in two more ways.
 *
 * By peak and mean. It is guaranteed and charged its peak, unless it chooses
 * STEADY_RESERVE_STATISTICAL. Then it is guaranteed and charged its mean, and gets
 * the rest out of slack, after the other streams and before best effort.
 *
 * By schedule: the bytes that it reads in each slot of time. The disk's schedules
 * are summed, and peaks of the sum are read ahead as far as memory allows. A reader
 * that strays from its schedule by over STEADY_SCHEDULE_DRIFT_NS has paused or
 * jumped. It is admitted again from where it goes on; see &enum steady_standing.
 *
 * Parts of a file
 * ---------------
 * Such a stream may also name the runs of its file that it will read, in order: the key
 * frames, say. Nothing between them is read or held, and each gap is charged as a seek.
 * Its rate or schedule counts only the bytes of the runs. The program should give the
 * open file POSIX_FADV_RANDOM, or its own read-ahead may run into a gap.
 *
 * Bursts
 * ------
 * A stream is charged a seek in each period, since it has bytes to read in each. One that
 * comes to the disk only now and then, as for a title that is striped over several, says
 * STEADY_RESERVE_BURSTS. The bytes of each second of its schedule are then there when that
 * second begins, and its reader is on time if it takes them within STEADY_BURST_HELD_NS.
 * It is charged a seek for each such burst, and for each gap between runs within one, and
 * nothing for the seconds between.
 *
 * Programs that know nothing of steady
 * ------------------------------------
 * A viewing is one reader's way through a file, whichever opens, threads and processes its
 * reads come by, and kernel servers are readers too. A helper learns of viewings from
 * STEADY_IOC_WATCH. It opens the file itself, reserves with STEADY_RESERVE_VIEWING, and
 * closes both descriptors. The stream then follows the viewing until that is idle, whatever
 * becomes of the helper. STEADY_IOC_TUNE has it go on into further files.
 *
 * For a program that writes, maps the file or uses O_DIRECT, the helper takes a copy of its
 * open file with pidfd_getfd(), and reserves with STEADY_RESERVE_TIED. That stream lasts
 * until the program has closed and unmapped the file.
 *
 * Stacks
 * ------
 * A file system on device-mapper or md carries streams once STEADY_IOC_LOAD_STACK has
 * said where it lies. A stream is admitted on every disk that its file is on or may
 * grow onto, or on none. Its part on each disk is a leg. A file on overlayfs stands
 * for the file of the layer that it was opened in.
 *
 * A disk that falls behind
 * ------------------------
 * The kernel compares what IO takes with the disk's curve. While the disk is silent or
 * catching up, it admits nothing. If it has become too slow for its streams, best effort
 * gives way first. Then streams are revoked until the rest fit: those of the lowest
 * priority first, and of those the youngest. They may be reserved again later. When memory
 * runs out, periods and cycles are shortened, and then streams are revoked in the same order.
 *
 * Users
 * -----
 * Unless root owns it, a stream counts against its owner's limits on disk time, memory
 * and streams. In a user namespace that another user than root has made, it counts
 * against that user's. What a user's streams take beyond one and a half times their disk
 * time, by jumps, syncs or peaks, is limited too; the rest of it is best effort.
 *
 * Rules for every ioctl
 * ---------------------
 * Structures have one layout for 32-bit and 64-bit programs, and grow at the
 * end. The size is part of the ioctl number and the kernel accepts any size
 * from the first published one up to 4096 bytes beyond what it knows.
 *
 *   ENOTTY  unknown ioctl, or one meant for the other kind of descriptor
 *   EINVAL  structure too short, unknown flag, or a reserved field is not 0
 *   E2BIG   structure too long, or a field unknown to this kernel is not 0
 *   EFAULT  bad address
 *
 * A call that fails changes nothing but the disk's count of refusals; a group, even
 * one that is only asked about, may also leave other streams with shorter periods.
 *
 * The stream descriptor
 * ---------------------
 * It is close-on-exec and holds a reference to the open file. The reservation
 * ends when its last copy is closed, unless it is tied. For a write stream, that
 * close() waits until the data is on the disk. poll() reports:
 *
 *   POLLIN | POLLPRI  a miss, or the result of being admitted again, that
 *                     STEADY_IOC_STREAM has not yet returned
 *   POLLOUT           its buffer has been filled since it started or last
 *                     jumped; always, if the kernel does not read ahead for it
 *   POLLHUP           the stream is revoked; the file still works normally,
 *                     as best effort
 */
#ifndef _UAPI_LINUX_STEADY_H
#define _UAPI_LINUX_STEADY_H

#include <linux/ioctl.h>
#include <linux/types.h>

#define STEADY_DEVICE		"/dev/steady"

/* The highest rate that can be asked for, in bytes per second. */
#define STEADY_RATE_MAX		100000000000ULL
/* The most streams that one disk carries. */
#define STEADY_STREAMS_MAX	16384
/* The most discontiguous pieces that a stream's file may have. */
#define STEADY_FRAGMENTS_MAX	131072
/* The most runs that a stream may name, and what their offsets and lengths are multiples of. */
#define STEADY_RUNS_MAX		131072
#define STEADY_RUN_ALIGN	4096
/* The least queue/nr_requests with which a disk admits streams. */
#define STEADY_NR_REQUESTS_MIN	32
/* Priorities run from minus this to this. */
#define STEADY_PRIORITY_MAX	100
/* The most streams in a group. */
#define STEADY_GROUP_MAX	64
/* The most disks and spans in a stack. */
#define STEADY_STACK_DISKS_MAX	64
#define STEADY_STACK_SPANS_MAX	4096

/* A schedule lasts at most 36 hours, in at most this many slots of 1 ms to an hour. */
#define STEADY_SCHEDULE_SECONDS_MAX	129600
#define STEADY_SCHEDULE_SLOTS_MAX	8388608
#define STEADY_SLOT_MIN_NS		1000000ULL
#define STEADY_SLOT_MAX_NS		3600000000000ULL
/* How far a reader may be behind its schedule, or ahead of it. */
#define STEADY_SCHEDULE_DRIFT_NS	2000000000ULL
/* How long a burst waits for its reader before that counts as behind. */
#define STEADY_BURST_HELD_NS		2000000000ULL

/* Constant-rate read streams. */
#define STEADY_FEATURE_READ	(1ULL << 0)
/* Write streams, and bounds on their loss. */
#define STEADY_FEATURE_WRITE	(1ULL << 1)
/* Streams of files that are open with O_DIRECT. */
#define STEADY_FEATURE_DIRECT	(1ULL << 2)
/* STEADY_IOC_MOVE. */
#define STEADY_FEATURE_MOVE	(1ULL << 3)
/* Periods of several cycles, and a cycle that follows the load. */
#define STEADY_FEATURE_COMBINE	(1ULL << 4)
/* Mean rates, and STEADY_RESERVE_STATISTICAL. */
#define STEADY_FEATURE_MEAN	(1ULL << 5)
/* Schedules, and STEADY_IOC_SEEK. */
#define STEADY_FEATURE_SCHEDULE	(1ULL << 6)
/* STEADY_IOC_GROUP, and POLLOUT. */
#define STEADY_FEATURE_GROUP	(1ULL << 7)
/* STEADY_RESERVE_TIED, owners, and STEADY_IOC_LOCATE. */
#define STEADY_FEATURE_TIED	(1ULL << 8)
/* Readers that use mmap(), and STEADY_RESERVE_MAPPED. */
#define STEADY_FEATURE_MAPPED	(1ULL << 9)
/* STEADY_IOC_LOAD_STACK, and files on overlayfs. */
#define STEADY_FEATURE_STACK	(1ULL << 10)
/* STEADY_IOC_LISTEN. */
#define STEADY_FEATURE_LISTEN	(1ULL << 11)
/* Priorities, and shedding on a disk that falls behind. */
#define STEADY_FEATURE_SHED	(1ULL << 12)
/* Limits on each user. */
#define STEADY_FEATURE_USERS	(1ULL << 13)
/* Runs, and STEADY_IOC_REPLAN. */
#define STEADY_FEATURE_RUNS	(1ULL << 14)
/* STEADY_RESERVE_BURSTS. */
#define STEADY_FEATURE_BURSTS	(1ULL << 15)
/* STEADY_IOC_WATCH, STEADY_RESERVE_VIEWING and STEADY_LISTEN_LIFETIMES. */
#define STEADY_FEATURE_VIEWINGS	(1ULL << 16)

/**
 * struct steady_features - what this kernel can do
 * @features: out: STEADY_FEATURE_* bits
 * @reserve_flags: out: the flags that &struct steady_reserve may carry
 */
struct steady_features {
	__u64 features;
	__u64 reserve_flags;
};

/**
 * enum steady_refusal - why a rate was refused; each has one errno
 * @STEADY_REFUSAL_NONE: admitted, or failed for a cause that is not a refusal
 * @STEADY_REFUSAL_DISK_TIME: EBUSY: the cycle has no room
 * @STEADY_REFUSAL_MEMORY: EBUSY: the buffer would pass the memory limit, or what the
 *	machine has available
 * @STEADY_REFUSAL_STREAMS: EBUSY: the disk has STEADY_STREAMS_MAX streams
 * @STEADY_REFUSAL_NO_CURVE: ENODATA: the disk has not been profiled
 * @STEADY_REFUSAL_NOT_SELECTED: ENODEV: a disk under the file does not use steady
 *	as its scheduler
 * @STEADY_REFUSAL_FILE_SYSTEM: EOPNOTSUPP: the file is not on ext4 or XFS, or
 *	its data does not pass through the page cache to the file system's disk
 * @STEADY_REFUSAL_OPEN_MODE: EOPNOTSUPP: the file is not open in the way that
 *	the flags, a variable rate, runs, or the stream that is to move to it, call for
 * @STEADY_REFUSAL_FRAGMENTS: EFBIG: the file is in more than
 *	STEADY_FRAGMENTS_MAX pieces
 * @STEADY_REFUSAL_SHORT_QUEUE: ENOBUFS: the disk's queue/nr_requests is below
 *	STEADY_NR_REQUESTS_MIN
 * @STEADY_REFUSAL_BYPASSED: EIO: the watchdog has stopped scheduling the disk
 * @STEADY_REFUSAL_LOSS_BOUND: ETIME: the rate fits, but not with that bound on
 *	loss
 * @STEADY_REFUSAL_NO_STACK: ENXIO: the file system is on a stacked device for which
 *	no stack is loaded, or which has grown since
 * @STEADY_REFUSAL_STACK_WRITES: EOPNOTSUPP: the stack hides whose such writes are;
 *	see &struct steady_load_stack
 * @STEADY_REFUSAL_ZONED: EOPNOTSUPP: the disk is zoned
 * @STEADY_REFUSAL_BEHIND: EBUSY: the disk is silent, catching up, too slow for the
 *	streams that it has, or so busy starting others that a reader would start late
 * @STEADY_REFUSAL_USER_TIME: EBUSY: the user would pass queue/iosched/user_time_percent
 * @STEADY_REFUSAL_USER_MEMORY: EBUSY: or user_memory_percent
 * @STEADY_REFUSAL_USER_STREAMS: EBUSY: or user_streams
 * @STEADY_REFUSAL_CHURN: EBUSY: the user has spent too much disk time of late on streams
 *	that it closed within seconds
 * @STEADY_REFUSAL_CGROUP_MEMORY: EBUSY: buffers would take over half of the memory that the
 *	owner's cgroup, or one above it, may have; or that has just run out of memory
 */
enum steady_refusal {
	STEADY_REFUSAL_NONE		= 0,
	STEADY_REFUSAL_DISK_TIME	= 1,
	STEADY_REFUSAL_MEMORY		= 2,
	STEADY_REFUSAL_STREAMS		= 3,
	STEADY_REFUSAL_NO_CURVE		= 4,
	STEADY_REFUSAL_NOT_SELECTED	= 5,
	STEADY_REFUSAL_FILE_SYSTEM	= 6,
	STEADY_REFUSAL_OPEN_MODE	= 7,
	STEADY_REFUSAL_FRAGMENTS	= 8,
	STEADY_REFUSAL_SHORT_QUEUE	= 9,
	STEADY_REFUSAL_BYPASSED		= 10,
	STEADY_REFUSAL_LOSS_BOUND	= 11,
	STEADY_REFUSAL_NO_STACK		= 12,
	STEADY_REFUSAL_STACK_WRITES	= 13,
	STEADY_REFUSAL_ZONED		= 14,
	STEADY_REFUSAL_BEHIND		= 15,
	STEADY_REFUSAL_USER_TIME	= 16,
	STEADY_REFUSAL_USER_MEMORY	= 17,
	STEADY_REFUSAL_USER_STREAMS	= 18,
	STEADY_REFUSAL_CHURN		= 19,
	STEADY_REFUSAL_CGROUP_MEMORY	= 20,
};

/**
 * struct steady_verdict - the answer of admission
 * @refusal: an &enum steady_refusal
 * @reserved: 0
 * @rate_fit: the highest rate that would fit for this file now, in bytes per
 *	second, as a constant rate; 0 if none would. Set by a refusal and by
 *	STEADY_IOC_QUERY. A higher one may fit once the cycle has changed.
 * @time_ns: the disk time that the rate adds to each cycle
 * @buffer_bytes: the memory that the rate takes from the limit
 * @io_bytes: the size of the stream's IO in each period; a multiple of 4096
 * @period_ns: the time between its turns; it never changes for an O_DIRECT stream
 * @loss_ns: a write stream's bound on loss. With STEADY_REFUSAL_LOSS_BOUND, the
 *	tightest that would fit, in whole milliseconds.
 *
 * It is written back on success and on a refusal. All after @rate_fit is 0 if
 * the refusal is not for time, memory or the bound on loss. On a stack it is
 * that of the leg which was refused or else of the first, with the least @rate_fit.
 */
struct steady_verdict {
	__u32 refusal;
	__u32 reserved;
	__u64 rate_fit;
	__u64 time_ns;
	__u64 buffer_bytes;
	__u64 io_bytes;
	__u64 period_ns;
	__u64 loss_ns;
};

/* Make a read stream of a file that is open for both reading and writing. */
#define STEADY_RESERVE_READ	(1U << 0)
/* The program starts at @offset, not at the file's position. */
#define STEADY_RESERVE_OFFSET	(1U << 1)
/* Be charged for @mean_rate on the mean curve, and be the first to suffer from overload. */
#define STEADY_RESERVE_STATISTICAL	(1U << 2)
/*
 * Outlive the stream descriptor, whose close() then never waits. The stream goes on
 * until it is revoked or nobody else has the open file, and lets go of that within
 * STEADY_TIED_LINGER_NS, or once a write stream's data is on the disk.
 */
#define STEADY_RESERVE_TIED	(1U << 3)
/* With STEADY_RESERVE_TIED, for a read stream: go on also while any process maps the file. */
#define STEADY_RESERVE_MAPPED	(1U << 4)
/* With a schedule, and any that replaces it: each second's bytes are wanted at once. */
#define STEADY_RESERVE_BURSTS	(1U << 5)
/*
 * Follow a viewing, and outlive the stream descriptor as a tied stream does. The stream ends
 * when the viewing has made no call for STEADY_VIEWING_IDLE_NS and twice its lead. One that has
 * no file open, and has never gone on through a second open, ends after STEADY_VIEWING_CLOSED_NS.
 */
#define STEADY_RESERVE_VIEWING	(1U << 6)

#define STEADY_TIED_LINGER_NS	100000000ULL
#define STEADY_VIEWING_IDLE_NS	10000000000ULL
#define STEADY_VIEWING_CLOSED_NS	2500000000ULL
/* The longest lead of a viewing's stream. */
#define STEADY_LEAD_MAX_NS	20000000000ULL

/**
 * struct steady_run - a part of a file
 * @offset: where it starts; not before the end of the run before
 * @length: above 0; it may reach beyond the end of the file
 */
struct steady_run {
	__u64 offset;
	__u64 length;
};

/**
 * struct steady_reserve - ask for a stream
 * @fd: the open file
 * @flags: STEADY_RESERVE_* bits
 * @rate: bytes per second, from 1 to STEADY_RATE_MAX; the peak of a variable
 *	rate; 0 with a @schedule
 * @offset: with STEADY_RESERVE_OFFSET, where the program starts; otherwise 0
 * @loss_ns: for a write stream, the longest that a power cut may reach back. 0
 *	or anything longer means the disk's own bound: queue/iosched/loss_ms, or
 *	two cycles if the cycle is fixed. For a read stream, 0.
 * @verdict: out
 * @mean_rate: the mean of a variable rate, at most @rate; otherwise 0
 * @schedule: the address of an array of __u64, or 0: the bytes that are read in
 *	each slot, in order from the start of the file. The stream joins it at its
 *	own offset. Beyond its end the stream has the schedule's mean rate.
 * @slot_ns: the length of a slot, or 0
 * @slots: the length of the array, or 0
 * @owner: the process that the stream is for, or 0 for the caller. It is listed as
 *	that process's, whose cgroup is charged for the buffer.
 * @priority: streams of a lower one are shed first; usually 0. It has no other effect.
 * @runs: the address of an array of &struct steady_run, or 0 to read the whole file
 * @nr_runs: its length, or 0
 * @viewing: with STEADY_RESERVE_VIEWING, the viewing's id. The stream is then its reader's, and
 *	starts where that is. With 0, the stream waits at its offset for @owner's first read.
 * @lead_ns: with that flag, the buffer lasts so much longer, for a reader that takes so many
 *	seconds of data at once; otherwise 0
 *
 * Errors beside the refusals: EBADF (@fd is not open, or is O_PATH), EISDIR
 * (a directory), ESPIPE (a pipe, a socket or a device), EINVAL (@rate is 0, or
 * @offset is above 2^63-1, or a read stream has @loss_ns), ERANGE (@rate is
 * above STEADY_RATE_MAX), EALREADY (a write or O_DIRECT stream is asked for,
 * and this open file has one; or a tied stream, and it has any; or a mapped one, and
 * the owner has a stream of that file; not checked by STEADY_IOC_QUERY).
 *
 * For a @priority: EINVAL (it is out of range), EPERM (it is above 0, and the caller has
 * neither CAP_SYS_NICE nor CAP_SYS_ADMIN in the initial user namespace).
 *
 * For an @owner: ESRCH (there is no such process, or it does not have this open file;
 * STEADY_RESERVE_MAPPED asks only that it exists), EPERM (it is another user's, and the
 * caller lacks CAP_SYS_ADMIN).
 *
 * For variable rates: EINVAL (@mean_rate is above @rate, or missing with
 * STEADY_RESERVE_STATISTICAL; a schedule comes with a rate or that flag, lacks one
 * of its three fields, has @slot_ns out of range, has no bytes at all, or is missing
 * with STEADY_RESERVE_BURSTS), EFBIG with no refusal (it has too many slots or
 * seconds), ERANGE (a slot's rate is above STEADY_RATE_MAX).
 *
 * For @runs: EINVAL (one is out of order, empty or not aligned, or the stream is tied),
 * EFBIG with no refusal (they are too many).
 *
 * For a viewing: EINVAL (it comes with @runs, STEADY_RESERVE_TIED or _BURSTS, or @lead_ns is above
 * STEADY_LEAD_MAX_NS, or @fd is not its file), ESRCH (there is no such viewing, or nobody
 * watches), EPERM (it is another user's, and the caller lacks CAP_SYS_ADMIN), EALREADY (it has
 * a stream).
 */
struct steady_reserve {
	__s32 fd;
	__u32 flags;
	__u64 rate;
	__u64 offset;
	__u64 loss_ns;
	struct steady_verdict verdict;
	__u64 mean_rate;
	__u64 schedule;
	__u64 slot_ns;
	__u64 slots;
	__s32 owner;
	__s32 priority;
	__u64 runs;
	__u64 nr_runs;
	__u64 viewing;
	__u64 lead_ns;
};

/* The open file has a stream. */
#define STEADY_LOCATED_STREAM	(1U << 0)
/* Its reads will be told to watchers, as a viewing. */
#define STEADY_LOCATED_WATCHED	(1U << 1)
/* Some have been. */
#define STEADY_LOCATED_VIEWED	(1U << 2)

/**
 * struct steady_locate - ask where a program is in an open file
 * @fd: the open file
 * @result: out: STEADY_LOCATED_* bits
 * @position: out: where the last buffered read(), pread() or sendfile() through it
 *	ended; if there has been none, the file's position
 *
 * This tells a player from a program that merely has the file open. It takes
 * nothing and waits for no IO. Errors: EBADF, EISDIR and ESPIPE, as for a reservation.
 */
struct steady_locate {
	__s32 fd;
	__u32 result;
	__u64 position;
};

/* Answer as for a group, with 0 for yes, and reserve nothing. */
#define STEADY_GROUP_QUERY	(1U << 0)

/**
 * struct steady_group - ask for several streams, all or none
 * @requests: the address of an array of &struct steady_reserve
 * @streams: the address of an array of __s32, for the streams' descriptors
 * @count: the length of both, from 1 to STEADY_GROUP_MAX
 * @entry_size: the caller's sizeof(struct steady_reserve)
 * @flags: STEADY_GROUP_* bits
 * @failed: out: the index of the request that failed or was refused, or @count
 *
 * The files may be of any kinds and on any disks. Each request is judged with
 * those before it admitted, and has its verdict written. The error is that of the
 * request at @failed. Once admitted, the streams are independent. To start them in
 * step, wait until each polls POLLOUT.
 */
struct steady_group {
	__u64 requests;
	__u64 streams;
	__u32 count;
	__u32 entry_size;
	__u32 flags;
	__u32 failed;
};

/**
 * struct steady_set_rate - change a stream's rate
 * @rate: bytes per second, checked as in &struct steady_reserve
 * @flags: 0
 * @reserved: 0
 * @verdict: out; as if the stream's present rate had been given back first
 * @mean_rate: as in &struct steady_reserve; a statistical stream needs one
 *
 * A stream with a schedule fails with EINVAL.
 * A refused stream keeps its rate. A lower rate is never refused. A revoked
 * stream fails with ENODEV and STEADY_REFUSAL_NOT_SELECTED, or with EIO and
 * STEADY_REFUSAL_BYPASSED, or with ENXIO and STEADY_REFUSAL_NO_STACK, or with
 * EBUSY and STEADY_REFUSAL_BEHIND.
 */
struct steady_set_rate {
	__u64 rate;
	__u32 flags;
	__u32 reserved;
	struct steady_verdict verdict;
	__u64 mean_rate;
};

/**
 * enum steady_standing - whether a stream's schedule is guaranteed
 * @STEADY_STANDING_ADMITTED: it is, or the stream has none
 * @STEADY_STANDING_PAUSED: its reader has stopped. It is admitted again when the
 *	reader goes on.
 * @STEADY_STANDING_REFUSED: it did not fit where it has moved to. That is tried
 *	again every few cycles.
 *
 * In the last two, the stream keeps the mean rate of its schedule, as a statistical one.
 */
enum steady_standing {
	STEADY_STANDING_ADMITTED	= 0,
	STEADY_STANDING_PAUSED		= 1,
	STEADY_STANDING_REFUSED		= 2,
};

/**
 * struct steady_seek - move a schedule, and learn the result at once
 * @offset: the reader goes on from here, now
 * @flags: 0
 * @reserved: 0
 * @verdict: out
 *
 * The kernel notices a pause or a jump by itself within a cycle or two. This is for
 * a program that wants to know before it reads. It does not move the file's position.
 * Errors: the refusals for disk time and memory, after which the stream is where
 * it was and stands as it did; EINVAL (the stream has no schedule or follows a viewing,
 * or @offset is above 2^63-1); those of a revoked stream in &struct steady_set_rate.
 */
struct steady_seek {
	__u64 offset;
	__u32 flags;
	__u32 reserved;
	struct steady_verdict verdict;
};

/**
 * struct steady_replan - give a stream another schedule, and other runs
 * @schedule: as in &struct steady_reserve
 * @slot_ns: likewise
 * @slots: likewise
 * @runs: likewise
 * @nr_runs: likewise
 * @flags: 0
 * @reserved: 0
 * @verdict: out; as if the stream's present schedule had been given back first
 *
 * The stream joins the new schedule where its reader is. It keeps its id, its counters,
 * and what it has buffered as far as that has no hole. Errors: those of &struct
 * steady_reserve for a schedule and runs, and the refusals, after which the stream is as
 * it was; EINVAL (it has no schedule, or is tied); EXDEV (the runs lie on a disk of a stack
 * on which it has no leg); those of a revoked stream in &struct steady_set_rate.
 */
struct steady_replan {
	__u64 schedule;
	__u64 slot_ns;
	__u64 slots;
	__u64 runs;
	__u64 nr_runs;
	__u32 flags;
	__u32 reserved;
	struct steady_verdict verdict;
};

/* The new file costs more than the disk has room for; see &struct steady_move. */
#define STEADY_MOVED_SHORT	(1U << 0)

/**
 * struct steady_move - go on with the next file
 * @fd: the open file; on the same file system, and open like the last
 * @flags: STEADY_RESERVE_OFFSET, or 0
 * @offset: as in &struct steady_reserve
 * @result: out: STEADY_MOVED_* bits
 * @reserved: 0
 * @verdict: out
 *
 * The stream keeps its id, rate, counters and reservation, and is not admitted
 * again: a full disk does not refuse the move. A read stream is charged for
 * where the new file lies if that fits. If not, it keeps its old disk time and
 * gets the rest out of slack, and STEADY_MOVED_SHORT says so.
 *
 * Like a reservation, a write stream's move waits until it has space in the
 * new file. It does not wait for the old one, unless the one before that is still
 * being written out. The old file keeps its bound on loss for what was written
 * before the move, and may be closed at once.
 *
 * Errors: those of &struct steady_reserve for @fd and @offset, EXDEV (another
 * file system, or a disk of a stack on which the stream has no leg),
 * EINVAL (the stream has a schedule or runs, which are of one file, or follows a viewing),
 * ESRCH (it has an owner that does not have this open file),
 * EALREADY (the stream has this open file, or as above), the
 * refusals STEADY_REFUSAL_FILE_SYSTEM, _OPEN_MODE and _FRAGMENTS, and those of
 * a revoked stream in &struct steady_set_rate. The stream then stays as it was.
 */
struct steady_move {
	__s32 fd;
	__u32 flags;
	__u64 offset;
	__u32 result;
	__u32 reserved;
	struct steady_verdict verdict;
};

#define STEADY_STREAM_WRITE	(1U << 0)
#define STEADY_STREAM_DIRECT	(1U << 1)
#define STEADY_STREAM_STATISTICAL	(1U << 2)
#define STEADY_STREAM_SCHEDULED	(1U << 3)
#define STEADY_STREAM_TIED	(1U << 4)
/* It follows a viewing. Such a stream has STEADY_STREAM_TIED too. */
#define STEADY_STREAM_VIEWING	(1U << 5)

/**
 * enum steady_revocation - why a stream lost its reservation
 * @STEADY_REVOKED_NONE: it has not
 * @STEADY_REVOKED_DETACHED: the disk changed scheduler or was removed
 * @STEADY_REVOKED_BYPASSED: the watchdog stopped scheduling the disk
 * @STEADY_REVOKED_RESTACKED: its file system has moved to, or grown onto, other disks
 * @STEADY_REVOKED_SHED: the disk became too slow for all of its streams, or the machine or
 *	the cgroup too short of memory
 */
enum steady_revocation {
	STEADY_REVOKED_NONE	= 0,
	STEADY_REVOKED_DETACHED	= 1,
	STEADY_REVOKED_BYPASSED	= 2,
	STEADY_REVOKED_RESTACKED = 3,
	STEADY_REVOKED_SHED	= 4,
};

/**
 * struct steady_stream_info - a stream and its counters; all fields are out
 * @id: above 0, rising, and not reused while the module is loaded
 * @rate: bytes per second; of a schedule, that of its highest second
 * @time_ns: disk time reserved in each cycle, without the disk-wide costs of
 *	the sweep
 * @buffer_limit_bytes: memory taken from the limit
 * @buffer_bytes: memory held now; for a write stream, data within its rate that
 *	is not yet written
 * @position: the program's offset in the file
 * @ahead_bytes: data that is ready beyond @position; 0 unless the kernel reads ahead
 * @disk_bytes: data read or written under the reservation
 * @disk_time_ns: the disk time that took
 * @cycles: cycles that began since the stream was admitted
 * @misses: times that data came later than a reader at @rate needed it, or
 *	outlived the bound on loss or failed to be written, or an O_DIRECT IO took
 *	over two periods, or the file system held the program up; at most one in a cycle
 * @jumps: times that the reader left its buffer for another place
 * @slack_last_ns: how long before its deadline the last cycle's IO ended, or a
 *	write stream's last commit; negative if late, 0 before the first
 * @slack_least_ns: the least @slack_last_ns so far
 * @inode: the file's inode number, as in stat()
 * @fs_major: the file system's device, as in stat()
 * @fs_minor: its minor number
 * @disk_major: the whole disk
 * @disk_minor: its minor number
 * @pid: its owner, in the caller's namespace; 0 if not in it
 * @uid: its effective user, in the caller's namespace
 * @fd: the number that the file had in that process, or -1
 * @revoked: an &enum steady_revocation
 * @comm: the name of the thread that reserved, or of the owner that it named; any bytes, ending in NUL
 * @kind: STEADY_STREAM_* bits
 * @moves: how often it has moved to another file
 * @io_bytes: as in &struct steady_verdict, now
 * @period_ns: likewise
 * @loss_ns: likewise
 * @mean_rate: as reserved, or that of its schedule; 0 for a constant rate
 * @standing: an &enum steady_standing
 * @readmissions: how often its schedule has moved and been admitted or refused
 * @first_id: the @id of its first leg; its own, unless it is a further one
 * @legs: how many disks it is admitted on
 * @priority: as reserved
 * @ahead_end: the offset in the file at which @ahead_bytes end, past any gaps between runs;
 *	0 unless the kernel reads ahead
 * @used_bytes: what the program has read or written. If the kernel reads ahead for it, that is
 *	how far it has moved forward without jumping.
 * @excess_bytes: those of them that went beyond its rate, and beyond what its buffer evens out
 *
 * STEADY_IOC_LIST has an entry for each leg. The first has the buffer and the position.
 * STEADY_IOC_STREAM gives that one, with the disk time, bytes and misses of all. The legs
 * are revoked together.
 */
struct steady_stream_info {
	__u64 id;
	__u64 rate;
	__u64 time_ns;
	__u64 buffer_limit_bytes;
	__u64 buffer_bytes;
	__u64 position;
	__u64 ahead_bytes;
	__u64 disk_bytes;
	__u64 disk_time_ns;
	__u64 cycles;
	__u64 misses;
	__u64 jumps;
	__s64 slack_last_ns;
	__s64 slack_least_ns;
	__u64 inode;
	__u32 fs_major;
	__u32 fs_minor;
	__u32 disk_major;
	__u32 disk_minor;
	__s32 pid;
	__u32 uid;
	__s32 fd;
	__u32 revoked;
	char comm[16];
	__u32 kind;
	__u32 moves;
	__u64 io_bytes;
	__u64 period_ns;
	__u64 loss_ns;
	__u64 mean_rate;
	__u32 standing;
	__u32 readmissions;
	__u64 first_id;
	__u32 legs;
	__s32 priority;
	__u64 ahead_end;
	__u64 used_bytes;
	__u64 excess_bytes;
};

/**
 * struct steady_list - list the streams of all disks, by rising id
 * @streams: address of an array of &struct steady_stream_info
 * @after_id: list only ids above this; 0 starts at the beginning
 * @count: in: the array's length; out: the entries written. Fewer than asked
 *	for means that the list has ended.
 * @entry_size: the caller's sizeof(struct steady_stream_info); the kernel
 *	zeroes what it does not know
 * @flags: 0
 * @reserved: 0
 *
 * Revoked streams are listed until they are closed. Without CAP_SYS_ADMIN the
 * caller sees only the streams of its own effective user.
 */
struct steady_list {
	__u64 streams;
	__u64 after_id;
	__u32 count;
	__u32 entry_size;
	__u32 flags;
	__u32 reserved;
};

/**
 * enum steady_event_kind - what an event tells
 * @STEADY_EVENT_REFUSAL: a reservation, rate or seek was refused; queries are not told
 * @STEADY_EVENT_MISS: a stream missed; told when the stall is over, or has lasted 10 s more
 * @STEADY_EVENT_REVOCATION: a stream was revoked
 * @STEADY_EVENT_BEGIN: a stream was granted; only with STEADY_LISTEN_LIFETIMES
 * @STEADY_EVENT_END: one that was granted is gone, perhaps after a revocation; likewise
 */
enum steady_event_kind {
	STEADY_EVENT_REFUSAL	= 1,
	STEADY_EVENT_MISS	= 2,
	STEADY_EVENT_REVOCATION	= 3,
	STEADY_EVENT_BEGIN	= 4,
	STEADY_EVENT_END	= 5,
};

/**
 * enum steady_miss_cause - why a stream missed
 * @STEADY_MISS_UNKNOWN: no cause is known
 * @STEADY_MISS_OVERLOAD: the disk had more to do than it had time for
 * @STEADY_MISS_SILENT: the disk did not answer
 * @STEADY_MISS_SLOW: the disk is slower than its profile
 * @STEADY_MISS_ERROR: a write or a commit failed
 * @STEADY_MISS_MEMORY: there was no memory for its buffer
 * @STEADY_MISS_PEAK: it read more than it has reserved, and the disk had no slack
 * @STEADY_MISS_FROZEN: the file system was frozen, as for a snapshot
 * @STEADY_MISS_BLOCKED: a call waited in the file system, as for a lock or the journal
 * @STEADY_MISS_STACK: a device above the disk held its IO back
 */
enum steady_miss_cause {
	STEADY_MISS_UNKNOWN	= 0,
	STEADY_MISS_OVERLOAD	= 1,
	STEADY_MISS_SILENT	= 2,
	STEADY_MISS_SLOW	= 3,
	STEADY_MISS_ERROR	= 4,
	STEADY_MISS_MEMORY	= 5,
	STEADY_MISS_PEAK	= 6,
	STEADY_MISS_FROZEN	= 7,
	STEADY_MISS_BLOCKED	= 8,
	STEADY_MISS_STACK	= 9,
};

/**
 * struct steady_event - one piece of news
 * @kind: an &enum steady_event_kind; skip one that you do not know
 * @reason: an &enum steady_refusal, &enum steady_miss_cause or &enum steady_revocation
 * @lost: events before this one that the listener had no room for
 * @id: the stream's first leg; 0 for a refused reservation
 * @rate: asked for, or the stream's; 0 for a refused schedule
 * @rate_fit: of a refusal, as in &struct steady_verdict
 * @late_ns: of a miss, the length of the whole stall so far; 0 if that is not known
 * @inode: as in &struct steady_stream_info
 * @fs_major: likewise
 * @fs_minor: likewise
 * @disk_major: the disk at fault; 0 if none is
 * @disk_minor: its minor number
 * @pid: as in &struct steady_stream_info, in the namespace of whoever began to listen
 * @uid: likewise
 * @fd: likewise
 * @stream_kind: STEADY_STREAM_* bits
 * @comm: as in &struct steady_stream_info
 * @length_ns: of an end, how long the stream lasted
 * @misses: of an end, as in &struct steady_stream_info, for all legs
 * @used_bytes: likewise
 * @excess_bytes: likewise
 */
struct steady_event {
	__u32 kind;
	__u32 reason;
	__u64 lost;
	__u64 id;
	__u64 rate;
	__u64 rate_fit;
	__u64 late_ns;
	__u64 inode;
	__u32 fs_major;
	__u32 fs_minor;
	__u32 disk_major;
	__u32 disk_minor;
	__s32 pid;
	__u32 uid;
	__s32 fd;
	__u32 stream_kind;
	char comm[16];
	__u64 length_ns;
	__u64 misses;
	__u64 used_bytes;
	__u64 excess_bytes;
};

/* Tell also of each stream that begins or ends. The @reason of an end is its revocation, or 0. */
#define STEADY_LISTEN_LIFETIMES	(1U << 0)

/**
 * struct steady_listen - ask for a descriptor that tells of events on all disks
 * @entry_size: the caller's sizeof(struct steady_event)
 * @flags: STEADY_LISTEN_* bits
 *
 * The descriptor is close-on-exec and never blocks. It polls POLLIN while there are
 * events, and read() returns as many whole ones as fit, or fails with EAGAIN, or with
 * EINVAL if not one fits. It keeps up to 256. Without CAP_SYS_ADMIN the caller hears
 * only of its own effective user's streams. EMFILE if that user has 64 such descriptors.
 */
struct steady_listen {
	__u32 entry_size;
	__u32 flags;
};

/* A viewing that is being read is announced this often. */
#define STEADY_ANNOUNCE_NS	250000000ULL
/* The most files that a viewing's stream has, from the one that is being read on. */
#define STEADY_SERIES_MAX	256

/**
 * struct steady_watch - ask for a descriptor that tells of viewings
 * @ancestor: hear only of this process and its descendants; 0 for all
 * @flags: 0
 *
 * The descriptor is close-on-exec and never blocks. It polls POLLIN while there are
 * announcements, and read() returns them as the __u64 ids of viewings, or fails with EAGAIN.
 * A viewing is announced as its first call begins, and then in each STEADY_ANNOUNCE_NS in which
 * one begins or ends. Announcements beyond 1024 that wait are dropped. Without CAP_SYS_ADMIN the
 * caller hears only of its own effective user's viewings, and can act only on those.
 *
 * Errors: ESRCH (there is no such @ancestor), EMFILE (the user has 256 such descriptors).
 */
struct steady_watch {
	__s32 ancestor;
	__u32 flags;
};

/* Fail with ENODEV unless a disk under the file system uses steady. */
#define STEADY_WATCH_SELECTED	(1U << 0)

/**
 * struct steady_watch_fs - have a file system's readers observed
 * @fd: any file or directory in it; it may be O_PATH
 * @flags: STEADY_WATCH_* bits
 *
 * That holds for all watchers, until there is none and no viewing has a stream. It does not keep
 * the file system busy. Errors: EBADF, EOPNOTSUPP (it is not ext4 or XFS).
 */
struct steady_watch_fs {
	__s32 fd;
	__u32 flags;
};

/* It has gone on through a second open, or into another file. */
#define STEADY_VIEWING_REOPENED	(1U << 0)
/* Its reader is a thread of the kernel, such as nfsd. */
#define STEADY_VIEWING_KERNEL	(1U << 1)

/**
 * struct steady_viewing_info - ask how a viewing stands; all but the first three fields are out
 * @id: as announced
 * @name: the address of a buffer, or 0. It gets the path within its file system by which the
 *	viewing's first file was opened, with a NUL.
 * @name_size: the length of that buffer
 * @state: STEADY_VIEWING_* bits
 * @stream: the id of its stream, or 0
 * @rate: that stream's, as in &struct steady_stream_info
 * @inode: of the file that is being read, as in stat()
 * @fs_major: likewise
 * @fs_minor: likewise
 * @size: that file's
 * @position: how far the reader has come in it
 * @age_ns: the time since its first call
 * @run_ns: from its first call, or its last jump, until it was last in a call
 * @idle_ns: the time since then
 * @gap_ns: the length of its last silence of over STEADY_ANNOUNCE_NS
 * @busy_ns: the time for which it has been in calls
 * @wait_ns: the length of its last call that took over half a second
 * @read_bytes: what its calls have returned
 * @passed_bytes: how far its position has moved forward without jumping
 * @ahead_bytes: the size of all that its stream has to read beyond @position, in all files
 * @gaps: how many such silences there were
 * @waits: and how many such calls
 * @jumps: how often it has gone on at another place, through the same open file
 * @opens: the open files that last read for it, and have not been closed
 * @file: which of its files is being read, from 0
 * @files: how many it has been given, with the first
 * @pid: its reader, in the caller's namespace; 0 if not in it
 * @uid: the user who opened the file, in the caller's namespace
 * @comm: its reader's name, as in &struct steady_stream_info
 *
 * Errors: ESRCH (it has been forgotten), EPERM, ENAMETOOLONG (@name_size is too small).
 */
struct steady_viewing_info {
	__u64 id;
	__u64 name;
	__u32 name_size;
	__u32 state;
	__u64 stream;
	__u64 rate;
	__u64 inode;
	__u32 fs_major;
	__u32 fs_minor;
	__u64 size;
	__u64 position;
	__u64 age_ns;
	__u64 run_ns;
	__u64 idle_ns;
	__u64 gap_ns;
	__u64 busy_ns;
	__u64 wait_ns;
	__u64 read_bytes;
	__u64 passed_bytes;
	__u64 ahead_bytes;
	__u32 gaps;
	__u32 waits;
	__u32 jumps;
	__u32 opens;
	__u32 file;
	__u32 files;
	__s32 pid;
	__u32 uid;
	char comm[16];
};

/* The most that STEADY_TUNE_FAVOUR gives at a time. */
#define STEADY_FAVOUR_MAX	(64ULL << 20)

/**
 * enum steady_tuning - what to do to a viewing; all but the first need it to have a stream
 * @STEADY_TUNE_FAVOUR: read its next @value bytes in large pieces and before bulk work, though
 *	with no guarantee. With CAP_SYS_ADMIN, the first 2 MiB go with streams' first bytes.
 * @STEADY_TUNE_RATE: give the stream the rate @value and @lead_ns, as STEADY_IOC_SET_RATE would
 * @STEADY_TUNE_APPEND: the file @fd comes next, and is read ahead like a part of the last. The
 *	stream is charged for the seeks between such files. If that does not fit, the call
 *	succeeds all the same, with a refusal in @verdict.
 * @STEADY_TUNE_JOIN: the viewing @value, which has no stream and is in one of this one's files,
 *	is the same reader. It is forgotten.
 * @STEADY_TUNE_END: give the reservation back now. Calls on its descriptor then fail as for a
 *	stream that was shed.
 */
enum steady_tuning {
	STEADY_TUNE_FAVOUR	= 1,
	STEADY_TUNE_RATE	= 2,
	STEADY_TUNE_APPEND	= 3,
	STEADY_TUNE_JOIN	= 4,
	STEADY_TUNE_END		= 5,
};

/**
 * struct steady_tune - act on a viewing
 * @id: as announced
 * @tuning: an &enum steady_tuning
 * @fd: as that says, or ignored
 * @value: likewise
 * @lead_ns: likewise
 * @verdict: out
 *
 * Errors: ESRCH (there is no such viewing, or it has no stream), EPERM, EINVAL (a value is out
 * of range, or a stream with a schedule is to have a rate or another file), those of &struct
 * steady_set_rate for a rate, and those of &struct steady_move for a file. EFBIG with no refusal:
 * it has STEADY_SERIES_MAX files. A refused rate is neither counted nor told to listeners.
 */
struct steady_tune {
	__u64 id;
	__u32 tuning;
	__s32 fd;
	__u64 value;
	__u64 lead_ns;
	struct steady_verdict verdict;
};

#define STEADY_CURVE_ZONES	16
#define STEADY_CURVE_SIZES	12
#define STEADY_CURVE_SEEKS	16

/* Bounds of a believable curve. */
#define STEADY_CURVE_SIZE_MIN		512ULL
#define STEADY_CURVE_SIZE_MAX		(1ULL << 30)
#define STEADY_CURVE_THROUGHPUT_MIN	1000ULL
#define STEADY_CURVE_THROUGHPUT_MAX	100000000000ULL
#define STEADY_CURVE_TIME_MAX_NS	10000000000ULL

/**
 * struct steady_curve_point - throughput of reads of one size in one zone
 * @min: bytes per second of the slowest read
 * @mean: all bytes over all time; at least @min
 *
 * Each read is timed alone, after another read close by in the same zone but
 * out of reach of the drive's look-ahead. So it includes the shortest seek and
 * a rotational delay.
 */
struct steady_curve_point {
	__u64 min;
	__u64 mean;
};

/**
 * struct steady_curve_zone - the curve at one place on the disk
 * @offset: the place, in bytes from the start of the disk
 * @points: one for each of the curve's sizes
 */
struct steady_curve_zone {
	__u64 offset;
	struct steady_curve_point points[STEADY_CURVE_SIZES];
};

/**
 * struct steady_curve_seek - time of a smallest read at a distance
 * @distance: bytes from the read before it
 * @mean_ns: the mean time; above 0
 * @max_ns: the longest time; at least @mean_ns
 *
 * The first entry's distance is the "close by" of &struct steady_curve_point.
 * What a later entry takes beyond the first is the cost of the longer seek.
 */
struct steady_curve_seek {
	__u64 distance;
	__u64 mean_ns;
	__u64 max_ns;
};

/**
 * struct steady_curve_writes - what writes cost; all zero if not measured
 * @offset: the place on the disk where they were measured
 * @flush_ns: the mean time of a cache flush with nothing to write; 0 on a disk
 *	with no write cache
 * @points: one for each of the curve's sizes; as for reads, but a write is timed
 *	with the flush that puts it on the medium, less @flush_ns
 *
 * A write anywhere costs a read there, and as much more as it does at @offset.
 * Unmeasured, that is a tenth of a close access, and a flush is the longest
 * close access.
 */
struct steady_curve_writes {
	__u64 offset;
	__u64 flush_ns;
	struct steady_curve_point points[STEADY_CURVE_SIZES];
};

/**
 * struct steady_curve - what IO costs on a disk
 * @capacity: the disk's size in bytes
 * @nr_sizes: entries of @sizes and of each zone's points; at least 2
 * @nr_zones: entries of @zones; at least 1
 * @nr_seeks: entries of @seeks; at least 1
 * @reserved: 0
 * @sizes: IO sizes in bytes, rising
 * @zones: by rising offset, each below @capacity
 * @seeks: by rising distance, each from 1 to @capacity
 * @writes: optional
 *
 * Every value is within the STEADY_CURVE_* bounds, and no single read takes
 * longer than STEADY_CURVE_TIME_MAX_NS. Entries beyond the counts are ignored.
 * Times are interpolated between entries. A read above the largest size runs
 * at that size's throughput.
 */
struct steady_curve {
	__u64 capacity;
	__u32 nr_sizes;
	__u32 nr_zones;
	__u32 nr_seeks;
	__u32 reserved;
	__u64 sizes[STEADY_CURVE_SIZES];
	struct steady_curve_zone zones[STEADY_CURVE_ZONES];
	struct steady_curve_seek seeks[STEADY_CURVE_SEEKS];
	struct steady_curve_writes writes;
};

/**
 * struct steady_load_curve - give a disk its curve
 * @fd: the disk's block device, or one of its partitions, open in any mode
 * @flags: 0
 * @curve: of the whole disk
 *
 * The curve lasts until the disk changes scheduler. Errors: EPERM (needs
 * CAP_SYS_ADMIN in the initial user namespace), EBADF, ENOTBLK, ENODEV (the
 * disk does not use steady), EINVAL (the curve breaks a rule above),
 * EMEDIUMTYPE (its capacity is not the disk's), EBUSY (the admitted streams
 * would not fit under it).
 */
struct steady_load_curve {
	__s32 fd;
	__u32 flags;
	struct steady_curve curve;
};

/**
 * struct steady_span - a range of a stacked device, and its part on one disk
 * @start: where it starts on the device, in bytes
 * @length: above 0
 * @offset: where its part starts on the whole disk
 * @part: the length of that: @length for a plain or mirrored range, less for a stripe
 * @major: the whole disk
 * @minor: its minor number
 *
 * The part is taken to be spread evenly over the range. Mirrors and stripes are several
 * spans of one range, and a disk that holds two copies far apart has two.
 */
struct steady_span {
	__u64 start;
	__u64 length;
	__u64 offset;
	__u64 part;
	__u32 major;
	__u32 minor;
};

/* Data is written from other pages than the file's, as by dm-crypt. */
#define STEADY_STACK_VEILED	(1U << 0)
/* Writes may be passed down by another thread than the one that sent them. */
#define STEADY_STACK_RELAYED	(1U << 1)

/**
 * struct steady_load_stack - say which disks a stacked device lies on
 * @fd: the device that a file system is or will be on, open in any mode
 * @flags: STEADY_STACK_* bits
 * @spans: the address of an array of &struct steady_span
 * @count: its length; 0 takes the device's stack away
 * @dirty_percent: from 1 to 100, or 0 for no limit: the most of the machine's allowance
 *	of dirty pages that the device may have, for as long as it has this stack
 * @grain: the most bytes in a row that a stripe puts on one disk; 0 with no stripes
 *
 * A relayed stack refuses O_DIRECT write streams, and one that is veiled too refuses all
 * write streams. Streams whose data may now lie on a disk where they have no leg are
 * revoked. Errors: EPERM (needs CAP_SYS_ADMIN in the initial user namespace), EBADF,
 * ENOTBLK, EINVAL (a span lies outside the device, or is empty, or its @part is above
 * its @length), EFBIG (too many spans or disks).
 */
struct steady_load_stack {
	__s32 fd;
	__u32 flags;
	__u64 spans;
	__u32 count;
	__u32 dirty_percent;
	__u64 grain;
};

#define STEADY_IOC_MAGIC	0xB9

/* On /dev/steady. */
#define STEADY_IOC_FEATURES	_IOR(STEADY_IOC_MAGIC, 0x40, struct steady_features)
/* Returns the stream descriptor. */
#define STEADY_IOC_RESERVE	_IOWR(STEADY_IOC_MAGIC, 0x41, struct steady_reserve)
/* Answers as STEADY_IOC_RESERVE would, with 0 for yes; takes and counts nothing. */
#define STEADY_IOC_QUERY	_IOWR(STEADY_IOC_MAGIC, 0x42, struct steady_reserve)
#define STEADY_IOC_LIST		_IOWR(STEADY_IOC_MAGIC, 0x43, struct steady_list)
#define STEADY_IOC_LOAD_CURVE	_IOW(STEADY_IOC_MAGIC, 0x44, struct steady_load_curve)
#define STEADY_IOC_GROUP	_IOWR(STEADY_IOC_MAGIC, 0x45, struct steady_group)
#define STEADY_IOC_LOCATE	_IOWR(STEADY_IOC_MAGIC, 0x46, struct steady_locate)
/* Returns the listener's descriptor. */
#define STEADY_IOC_LISTEN	_IOW(STEADY_IOC_MAGIC, 0x47, struct steady_listen)
#define STEADY_IOC_LOAD_STACK	_IOW(STEADY_IOC_MAGIC, 0x48, struct steady_load_stack)
/* Returns the watcher's descriptor. */
#define STEADY_IOC_WATCH	_IOW(STEADY_IOC_MAGIC, 0x49, struct steady_watch)

/* On a watcher's descriptor. */
#define STEADY_IOC_WATCH_FS	_IOW(STEADY_IOC_MAGIC, 0x58, struct steady_watch_fs)
#define STEADY_IOC_VIEWING	_IOWR(STEADY_IOC_MAGIC, 0x59, struct steady_viewing_info)
#define STEADY_IOC_TUNE		_IOWR(STEADY_IOC_MAGIC, 0x5a, struct steady_tune)

/* On a stream descriptor. */
#define STEADY_IOC_SET_RATE	_IOWR(STEADY_IOC_MAGIC, 0x50, struct steady_set_rate)
#define STEADY_IOC_STREAM	_IOR(STEADY_IOC_MAGIC, 0x51, struct steady_stream_info)
#define STEADY_IOC_MOVE		_IOWR(STEADY_IOC_MAGIC, 0x52, struct steady_move)
#define STEADY_IOC_SEEK		_IOWR(STEADY_IOC_MAGIC, 0x53, struct steady_seek)
#define STEADY_IOC_REPLAN	_IOWR(STEADY_IOC_MAGIC, 0x54, struct steady_replan)

#endif /* _UAPI_LINUX_STEADY_H */
