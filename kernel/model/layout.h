/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_MODEL_LAYOUT_H
#define STEADY_MODEL_LAYOUT_H

#include "arith.h"

/* A layout describes windows of 16 KiB, 32 KiB and so on, up to 8 GiB. */
#define STEADY_LAYOUT_SHIFT	14
#define STEADY_LAYOUT_LEVELS	20

/**
 * struct steady_fragment - a piece of a file that is contiguous on the disk
 * @position: where it starts in the file
 * @offset: where it starts on the disk
 * @length: in bytes, above 0
 */
struct steady_fragment {
	__u64 position;
	__u64 offset;
	__u64 length;
};

/**
 * struct steady_breaks - the seeks inside a window of a file
 * @count: how often one fragment ends and another begins
 * @distance: the length of those seeks, summed
 */
struct steady_breaks {
	__u64 count;
	__u64 distance;
};

#define STEADY_SHARE_WHOLE	4096

/**
 * struct steady_stripe - how much of a file's IO falls on one disk of a stack; all zero for
 *	all of it
 * @share: the mean part, of STEADY_SHARE_WHOLE
 * @grain: what a single IO may have beyond that
 * @detours: further places on the disk, far apart, that hold copies
 */
struct steady_stripe {
	__u64 share;
	__u64 grain;
	__u64 detours;
};

/**
 * struct steady_layout - all that admission needs to know of where a file lies
 * @first: its lowest offset on the disk
 * @last: its highest
 * @growing: it may gain data, anywhere on the disk
 * @stripe: the disk's part of it
 * @worst: for each size of window, the most that any such window holds
 *
 * Its size is fixed and it depends on no rate, cycle or curve, so a stream can
 * be costed again without asking the file system.
 */
struct steady_layout {
	__u64 first;
	__u64 last;
	bool growing;
	struct steady_stripe stripe;
	struct steady_breaks worst[STEADY_LAYOUT_LEVELS];
};

/* Sums up @count fragments, given by rising position. A file with none is growing. */
void steady_layout_init(struct steady_layout *layout, const struct steady_fragment *fragments,
			__u32 count, bool growing);

/**
 * struct steady_series_layout - where the files of a series have lain so far; all zero at first
 * @end: the last byte of the last file on the disk
 * @bytes: the size of the recent ones
 * @breaks: the seeks within them and between them
 */
struct steady_series_layout {
	__u64 end;
	__u64 bytes;
	struct steady_breaks breaks;
};

/*
 * A file of @bytes that lies as @next follows those that @layout and @series describe. The files
 * after it are not known, so each window gets the mean of the breaks that there have been.
 */
void steady_layout_append(struct steady_layout *layout, struct steady_series_layout *series,
			  const struct steady_layout *next, __u64 bytes);

/* An upper bound on the breaks in any @bytes of the file. */
struct steady_breaks steady_layout_breaks(const struct steady_layout *layout, __u64 bytes);

#endif
