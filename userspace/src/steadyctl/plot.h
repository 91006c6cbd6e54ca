/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_STEADYCTL_PLOT_H
#define STEADY_STEADYCTL_PLOT_H

#include "shared/profile/profile.h"

/* Prints a profile's curves as an SVG document. */
void plot_profile(const struct profile *profile);

#endif
