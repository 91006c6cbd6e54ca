/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_SERVE_LISTING_H
#define STEADY_SERVE_LISTING_H

#include <stdbool.h>

#include "shared/util/alloc.h"

#define LISTING_TITLES_MAX 10000

/* Finds the files in the root that are named like media, in order. Returns whether that is all. */
bool listing_take(struct words *paths);

#endif
