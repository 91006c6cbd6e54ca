/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_VFS_STREAM_FILE_H
#define STEADY_VFS_STREAM_FILE_H

#include <linux/fs.h>

#include "model/layout.h"
#include "model/range_map.h"

/**
 * struct steady_site - a disk that a file is on, or may grow onto
 * @disk: its number
 * @layout: where the file lies there
 */
struct steady_site {
	dev_t disk;
	struct steady_layout layout;
};

/**
 * struct steady_target - a file that a program has named for a stream
 * @shown: the open file that the program has; holds a reference
 * @file: the same, or the one that overlayfs keeps under it
 * @fd: its number in the program
 * @inode: as in stat()
 * @device: likewise
 * @writes: the direction that its open mode and the flags give
 * @direct: it is open with O_DIRECT
 * @bursts: its stream reads in bursts
 * @position: where the program will start
 * @sieve: the runs that it will read; freed with the target
 * @stack: under its file system; holds a reference
 * @sites: once it has been studied
 * @nr_sites: how many
 */
struct steady_target {
	struct file *shown;
	struct file *file;
	int fd;
	u64 inode;
	dev_t device;
	bool writes;
	bool direct;
	bool bursts;
	u64 position;
	struct steady_sieve sieve;
	struct steady_stack *stack;
	struct steady_site *sites;
	u32 nr_sites;
};

/* Takes the regular file @fd, with the STEADY_RESERVE_* @flags. Close @target if this succeeds. */
int steady_target_open(struct steady_target *target, int fd, u32 flags, u64 offset);

/* Where the program last read; failing that, the file's position. */
u64 steady_target_locate(const struct steady_target *target);

/* Gives it the numbers that stat() shows, which overlayfs makes up. */
void steady_target_identify(struct steady_target *target);

bool steady_target_is_readable(const struct steady_target *target);

/* The file's site on @disk, or NULL. */
struct steady_site *steady_target_site(const struct steady_target *target, dev_t disk);

#endif
