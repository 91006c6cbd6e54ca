/* SPDX-License-Identifier: GPL-2.0 */
/* What programs ask of the files that they are given. */
#ifndef STEADY_UTIL_FILES_H
#define STEADY_UTIL_FILES_H

#include <sys/resource.h>

#include "shared/util/report.h"

/* Reports a @path that is missing, or is something else. */
enum exit_status require_file_or_directory(const char *path);

/* Allows as many open files as the hard limit does. Returns that, or RLIM_INFINITY if unknown. */
rlim_t raise_file_limit(void);

#endif
