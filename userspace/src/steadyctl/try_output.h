/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_STEADYCTL_TRY_OUTPUT_H
#define STEADY_STEADYCTL_TRY_OUTPUT_H

#include "shared/trial/trial.h"

/* Prints the summary of a trial that has ended. */
enum exit_status try_output(const struct trial *trial, bool json);

#endif
