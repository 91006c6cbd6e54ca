/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_STEADYCTL_CHART_H
#define STEADY_STEADYCTL_CHART_H

#include "shared/util/report.h"
#include "shared/profile/profile.h"

/* Prints a profile as tables for a person to read. */
enum exit_status chart_profile(const struct profile *profile);

#endif
