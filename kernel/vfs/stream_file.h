/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_VFS_STREAM_FILE_H
#define STEADY_VFS_STREAM_FILE_H

#include <linux/fs.h>

#include "model/layout.h"
#include "model/range_map.h"

/**
 * struct steady_file_part - a disk that a file is on, or may grow onto
 * @disk: its number
 * @layout: where the file lies there
 */
struct steady_file_part {
	dev_t disk;
	struct steady_layout layout;
};

/**
 * struct steady_stream_file - a file that a program has named for a stream
 * @shown: the open file that the program has; holds a reference
 * @file: the same, or the one that overlayfs keeps under it
 * @fd: its number in the program
 * @inode: as in stat()
 * @device: likewise
 * @writes: the direction that its open mode and the flags give
 * @direct: it is open with O_DIRECT
 * @bursts: its stream reads in bursts
 * @position: where the program will start
 * @ranges: the runs that it will read; freed with the target
 * @stack: under its file system; holds a reference
 * @parts: once it has been studied
 * @nr_parts: how many
 */
struct steady_stream_file {
	struct file *shown;
	struct file *file;
	int fd;
	u64 inode;
	dev_t device;
	bool writes;
	bool direct;
	bool bursts;
	u64 position;
	struct steady_range_map ranges;
	struct steady_stack *stack;
	struct steady_file_part *parts;
	u32 nr_parts;
};

/* Takes the regular file @fd, with the STEADY_RESERVE_* @flags. Close @target if this succeeds. */
int steady_stream_file_open(struct steady_stream_file *target, int fd, u32 flags, u64 offset);

/* Where the program last read; failing that, the file's position. */
u64 steady_stream_file_locate(const struct steady_stream_file *target);

/* Gives it the numbers that stat() shows, which overlayfs makes up. */
void steady_stream_file_identify(struct steady_stream_file *target);

bool steady_stream_file_is_readable(const struct steady_stream_file *target);

/* The file's part on @disk, or NULL. */
struct steady_file_part *steady_stream_file_part(const struct steady_stream_file *target,
						 dev_t disk);

#endif
