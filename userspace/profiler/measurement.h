/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_PROFILER_MEASUREMENT_H
#define STEADY_PROFILER_MEASUREMENT_H

#include <linux/steady.h>

#include "common/disk.h"

/* Called after every read. Returning false ends the measurement, which then fails quietly. */
typedef bool measurement_observer(const struct disk *disk, unsigned int percent);

/* Measures @disk by reading it, for less than a minute. @observer may be NULL. */
enum outcome measure_disk(const struct disk *disk, measurement_observer *observer,
			  struct steady_curve *curve);

#endif
