/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_STEADYCTL_DRY_RUN_H
#define STEADY_STEADYCTL_DRY_RUN_H

#include <linux/steady.h>

/*
 * Asks the module about the slowest stream at @path, which is a file or a directory, and
 * reserves nothing. Each returns 0 with a verdict, which may be a refusal, or -errno.
 */

/* -ENOENT if it is a directory in which no file can be opened or made. */
int dry_run_read(const char *path, struct steady_verdict *verdict);

/* Of a new file, in the directory or beside the file. That has no name, and leaves no trace. */
int dry_run_record(const char *path, struct steady_verdict *verdict);

#endif
