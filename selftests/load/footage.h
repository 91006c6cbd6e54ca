/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What a recorded file holds. It is zeros, which the emulated disk does not
 * store, with a stamp now and then that no other place in any file has.
 */
#ifndef LOAD_FOOTAGE_H
#define LOAD_FOOTAGE_H

#include <stdint.h>

#define FOOTAGE_DIRECTORY "record%d"
#define FOOTAGE_PATH FOOTAGE_DIRECTORY "/%d"

struct footage {
	int recorder;
	int segment;
	int64_t stamp_interval;
};

/* @buffer stands for @bytes at @offset. A second call takes the stamps out again. */
void toggle_stamps(const struct footage *footage, char *buffer, int64_t offset, int64_t bytes);

#endif
