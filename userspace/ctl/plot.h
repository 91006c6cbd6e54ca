/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_CTL_PLOT_H
#define STEADY_CTL_PLOT_H

#include "profiler/profile.h"

/* Prints a profile's curves as an SVG document. */
void plot_profile(const struct profile *profile);

#endif
