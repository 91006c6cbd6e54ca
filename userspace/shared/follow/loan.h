/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_FOLLOW_LOAN_H
#define STEADY_FOLLOW_LOAN_H

#include "shared/follow/file.h"

/* A descriptor for another process's file, kept only for the moment of a look. */
struct loan {
	/* The process's own open file, or a new one if it has only a mapping. */
	int fd;
	int flags;
	uint64_t position;
	bool has_stream;
};

struct proc_path loan_link(const struct file *file);

/* These return 0 or -errno. */
int loan_stat(const struct file *file, struct statx *status);
int loan_take(const struct file *file, struct loan *loan);

void loan_return(const struct loan *loan);

#endif
