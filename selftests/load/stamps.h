/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What a recorded file holds. It is zeros, which the emulated disk does not
 * store, with a stamp now and then that no other place in any file has.
 */
#ifndef LOAD_STAMPS_H
#define LOAD_STAMPS_H

#include <stdint.h>

#define RECORDING_DIRECTORY "record%d"
#define RECORDING_PATH RECORDING_DIRECTORY "/%d"

struct stamps {
	int recorder;
	int segment;
	int64_t stamp_interval;
};

/* @buffer stands for @bytes at @offset. A second call takes the stamps out again. */
void toggle_stamps(const struct stamps *stamps, char *buffer, int64_t offset, int64_t bytes);

#endif
