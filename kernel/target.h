/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_TARGET_H
#define STEADY_TARGET_H

#include <linux/fs.h>

#include "model/cost.h"

/**
 * struct steady_target - a file that a program has named for a stream
 * @file: holds a reference
 * @fd: its number in the program
 * @writes: the direction that its open mode and the flags give
 * @direct: it is open with O_DIRECT
 * @position: where the program will start
 * @layout: where it lies
 */
struct steady_target {
	struct file *file;
	int fd;
	bool writes;
	bool direct;
	u64 position;
	struct steady_layout layout;
};

/*
 * These return an errno, and make @verdict a refusal if it is one.
 *
 * The first checks the STEADY_RESERVE_* @flags, @offset and the file, and is
 * quick. If it succeeds the caller must put the file. The second gets the file
 * ready for a stream, and may wait for IO.
 */
int steady_target_open(struct steady_target *target, int fd, u32 flags, u64 offset,
		       struct steady_verdict *verdict);
int steady_target_study(struct steady_target *target, struct steady_verdict *verdict);

#endif
