/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_BLOCK_EXTENTS_H
#define STEADY_BLOCK_EXTENTS_H

#include <stdint.h>

/* Where a file lies on its file system's device. All zero if that is not told. */
struct extents {
	uint64_t pieces;
	/* Its lowest and highest byte there. */
	uint64_t first, last;
};

struct extents extents_of(int fd);

#endif
