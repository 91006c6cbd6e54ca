/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_TITLE_LISTING_H
#define STEADY_TITLE_LISTING_H

#include <stdbool.h>

#include "shared/util/alloc.h"

#define LISTING_TITLES_MAX 10000

/*
 * Finds the files in the root that are named like media, and what @add_more adds unless it is
 * NULL, in order. Returns whether that is all.
 */
bool listing_take(struct words *paths, void (*add_more)(struct words *paths, size_t most));

#endif
