/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/*
 * steady: guaranteed-rate disk streams.
 *
 * A program opens a file, opens /dev/steady and reserves a rate for the file.
 * It is refused at once, or it gets a stream descriptor. From then on the
 * kernel keeps the page cache filled ahead of the program's read(), pread()
 * and sendfile() calls on that open file, whatever else uses the disk.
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
 * A call that fails changes nothing but the disk's count of refusals.
 *
 * The stream descriptor
 * ---------------------
 * It is close-on-exec and holds a reference to the open file. The reservation
 * ends when its last copy is closed. poll() reports:
 *
 *   POLLIN | POLLPRI  a miss that STEADY_IOC_STREAM has not yet returned
 *   POLLHUP           the stream is revoked; the file still reads normally,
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
/* The least queue/nr_requests with which a disk admits streams. */
#define STEADY_NR_REQUESTS_MIN	32

/* Constant-rate read streams. */
#define STEADY_FEATURE_READ	(1ULL << 0)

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
 * @STEADY_REFUSAL_MEMORY: EBUSY: the buffer would pass the memory limit
 * @STEADY_REFUSAL_STREAMS: EBUSY: the disk has STEADY_STREAMS_MAX streams
 * @STEADY_REFUSAL_NO_CURVE: ENODATA: the disk has not been profiled
 * @STEADY_REFUSAL_NOT_SELECTED: ENODEV: the device under the file system does
 *	not use steady as its scheduler
 * @STEADY_REFUSAL_FILE_SYSTEM: EOPNOTSUPP: the file is not on ext4 or XFS, or
 *	its data does not pass through the page cache to the file system's disk
 * @STEADY_REFUSAL_OPEN_MODE: EOPNOTSUPP: the file is open for writing only,
 *	with O_DIRECT, or for both directions without STEADY_RESERVE_READ
 * @STEADY_REFUSAL_FRAGMENTS: EFBIG: the file is in more than
 *	STEADY_FRAGMENTS_MAX pieces
 * @STEADY_REFUSAL_SHORT_QUEUE: ENOBUFS: the disk's queue/nr_requests is below
 *	STEADY_NR_REQUESTS_MIN
 * @STEADY_REFUSAL_BYPASSED: EIO: the watchdog has stopped scheduling the disk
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
};

/**
 * struct steady_verdict - the answer of admission
 * @refusal: an &enum steady_refusal
 * @reserved: 0
 * @rate_fit: the highest rate that would fit for this file now, in bytes per
 *	second; 0 if none would. Set by a refusal and by STEADY_IOC_QUERY.
 * @time_ns: the disk time that the rate adds to each cycle
 * @buffer_bytes: the memory that the rate takes from the limit
 *
 * It is written back on success and on a refusal. @time_ns and @buffer_bytes
 * are 0 if the refusal is neither for disk time nor for memory.
 */
struct steady_verdict {
	__u32 refusal;
	__u32 reserved;
	__u64 rate_fit;
	__u64 time_ns;
	__u64 buffer_bytes;
};

/* Make a read stream of a file that is open for both reading and writing. */
#define STEADY_RESERVE_READ	(1U << 0)
/* The reader starts at @offset, not at the file's position. */
#define STEADY_RESERVE_OFFSET	(1U << 1)

/**
 * struct steady_reserve - ask for a stream
 * @fd: the open file
 * @flags: STEADY_RESERVE_* bits
 * @rate: bytes per second, from 1 to STEADY_RATE_MAX
 * @offset: with STEADY_RESERVE_OFFSET, where reading starts; otherwise 0
 * @verdict: out
 *
 * Errors beside the refusals: EBADF (@fd is not open, or is O_PATH), EISDIR
 * (a directory), ESPIPE (a pipe, a socket or a device), EINVAL (@rate is 0, or
 * @offset is above 2^63-1), ERANGE (@rate is above STEADY_RATE_MAX).
 */
struct steady_reserve {
	__s32 fd;
	__u32 flags;
	__u64 rate;
	__u64 offset;
	struct steady_verdict verdict;
};

/**
 * struct steady_set_rate - change a stream's rate
 * @rate: bytes per second, checked as in &struct steady_reserve
 * @flags: 0
 * @reserved: 0
 * @verdict: out; as if the stream's present rate had been given back first
 *
 * A refused stream keeps its rate. A lower rate is never refused. A revoked
 * stream fails with ENODEV and STEADY_REFUSAL_NOT_SELECTED, or with EIO and
 * STEADY_REFUSAL_BYPASSED.
 */
struct steady_set_rate {
	__u64 rate;
	__u32 flags;
	__u32 reserved;
	struct steady_verdict verdict;
};

/**
 * enum steady_revocation - why a stream lost its reservation
 * @STEADY_REVOKED_NONE: it has not
 * @STEADY_REVOKED_DETACHED: the disk changed scheduler or was removed
 * @STEADY_REVOKED_BYPASSED: the watchdog stopped scheduling the disk
 */
enum steady_revocation {
	STEADY_REVOKED_NONE	= 0,
	STEADY_REVOKED_DETACHED	= 1,
	STEADY_REVOKED_BYPASSED	= 2,
};

/**
 * struct steady_stream_info - a stream and its counters; all fields are out
 * @id: above 0, rising, and not reused while the module is loaded
 * @rate: bytes per second
 * @time_ns: disk time reserved in each cycle, without the disk-wide costs of
 *	the sweep
 * @buffer_limit_bytes: memory taken from the limit
 * @buffer_bytes: memory held now
 * @position: the reader's offset in the file
 * @ahead_bytes: data that is ready beyond @position
 * @disk_bytes: data read from the disk under the reservation
 * @disk_time_ns: the disk time that took
 * @cycles: cycles that began since the stream was admitted
 * @misses: times that data came later than a reader at @rate needed it
 * @jumps: times that the reader left its buffer for another place
 * @slack_last_ns: how long before its deadline the last cycle's IO ended;
 *	negative if late, 0 before the first
 * @slack_least_ns: the least @slack_last_ns so far
 * @inode: the file's inode number
 * @fs_major: the file system's device, as in stat()
 * @fs_minor: its minor number
 * @disk_major: the whole disk
 * @disk_minor: its minor number
 * @pid: the process that reserved, in the caller's namespace; 0 if not in it
 * @uid: its effective user, in the caller's namespace
 * @fd: the number that the file had in that process
 * @revoked: an &enum steady_revocation
 * @comm: the name of the thread that reserved; any bytes, ending in NUL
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
 * struct steady_curve - what IO costs on a disk
 * @capacity: the disk's size in bytes
 * @nr_sizes: entries of @sizes and of each zone's points; at least 2
 * @nr_zones: entries of @zones; at least 1
 * @nr_seeks: entries of @seeks; at least 1
 * @reserved: 0
 * @sizes: IO sizes in bytes, rising
 * @zones: by rising offset, each below @capacity
 * @seeks: by rising distance, each from 1 to @capacity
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

#define STEADY_IOC_MAGIC	0xB9

/* On /dev/steady. */
#define STEADY_IOC_FEATURES	_IOR(STEADY_IOC_MAGIC, 0x40, struct steady_features)
/* Returns the stream descriptor. */
#define STEADY_IOC_RESERVE	_IOWR(STEADY_IOC_MAGIC, 0x41, struct steady_reserve)
/* Answers as STEADY_IOC_RESERVE would, with 0 for yes; takes and counts nothing. */
#define STEADY_IOC_QUERY	_IOWR(STEADY_IOC_MAGIC, 0x42, struct steady_reserve)
#define STEADY_IOC_LIST		_IOWR(STEADY_IOC_MAGIC, 0x43, struct steady_list)
#define STEADY_IOC_LOAD_CURVE	_IOW(STEADY_IOC_MAGIC, 0x44, struct steady_load_curve)

/* On a stream descriptor. */
#define STEADY_IOC_SET_RATE	_IOWR(STEADY_IOC_MAGIC, 0x50, struct steady_set_rate)
#define STEADY_IOC_STREAM	_IOR(STEADY_IOC_MAGIC, 0x51, struct steady_stream_info)

#endif /* _UAPI_LINUX_STEADY_H */
