/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_STEADYCTL_REFUSAL_H
#define STEADY_STEADYCTL_REFUSAL_H

#include <steady.h>

#include "shared/util/report.h"

/* Says why reserving @path failed with @error, and what to do next. */
enum exit_status refusal_explain(const char *path, const struct steady_reserve *request, int error);

#endif
