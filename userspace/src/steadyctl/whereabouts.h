/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_STEADYCTL_WHEREABOUTS_H
#define STEADY_STEADYCTL_WHEREABOUTS_H

#include <limits.h>
#include <linux/steady.h>
#include <stdbool.h>

/* Finds the name of a stream's file among what its owner has open or mapped. */
bool whereabouts_find(const struct steady_stream_info *info, char path[PATH_MAX]);

#endif
