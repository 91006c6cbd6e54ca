/* SPDX-License-Identifier: GPL-2.0 */
#ifndef RIG_TRACE_H
#define RIG_TRACE_H

#include "disk.h"

#define TRACING "/sys/kernel/tracing"

/* Empties the trace and turns all of steady's events on. */
void start_trace(void);
void stop_trace(void);

/* What follows the disk's name in each @event that has named it, up to a NULL. */
const char **traced(const struct disk *disk, const char *event);
int count_traced(const struct disk *disk, const char *event);

#endif
