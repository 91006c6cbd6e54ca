/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_PROFILE_MEASUREMENT_H
#define STEADY_PROFILE_MEASUREMENT_H

#include <linux/steady.h>

#include "shared/profile/scratch.h"

/* Called after every IO. Returning false ends the measurement, which then fails quietly. */
typedef bool measurement_observer(const struct disk *disk, unsigned int percent);

/*
 * Measures @disk by reading it, and then by writing @scratch, for at most about a
 * minute. @scratch and @observer may be NULL.
 */
enum exit_status measure_disk(const struct disk *disk, const struct scratch *scratch,
			      measurement_observer *observer, struct steady_curve *curve);

#endif
