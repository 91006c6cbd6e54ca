/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_SPACE_H
#define STEADY_SPACE_H

#include <linux/fs.h>

/**
 * struct steady_space - what has been allocated ahead in a file; one thread uses it at a time
 * @next: where the next allocation begins; 0 before the first
 * @position: where the program was at the last look
 */
struct steady_space {
	u64 next;
	u64 position;
};

/* Keeps a few IOs of @io_bytes allocated beyond @position. Failure is not an error. */
void steady_space_extend(struct steady_space *space, struct file *file, u64 position, u64 io_bytes);

/* Frees what lies beyond the end of the file, if we allocated any, and starts afresh. */
void steady_space_trim(struct steady_space *space, struct file *file);

#endif
