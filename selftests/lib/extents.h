/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIB_EXTENTS_H
#define LIB_EXTENTS_H

#include <linux/fiemap.h>

/* Returns all extents of an open file, for the caller to free. Exits on an error. */
struct fiemap *map_extents(int fd);

#endif
