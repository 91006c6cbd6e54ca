/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_STEADYCTL_PROFILE_OUTPUT_H
#define STEADY_STEADYCTL_PROFILE_OUTPUT_H

#include "shared/profile/profile.h"
#include "shared/util/report.h"

/* Prints a profile as tables for a person to read. */
enum exit_status chart_profile(const struct profile *profile);

/* Prints a profile's curves as an SVG document. */
void plot_profile(const struct profile *profile);

#endif
