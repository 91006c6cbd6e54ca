/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_CTL_CHART_H
#define STEADY_CTL_CHART_H

#include "common/report.h"
#include "profiler/profile.h"

/* Prints a profile as tables for a person to read. */
enum outcome chart_profile(const struct profile *profile);

#endif
