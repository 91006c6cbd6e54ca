/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_FOLLOW_BORROWED_FD_H
#define STEADY_FOLLOW_BORROWED_FD_H

#include "shared/follow/file.h"

/* A descriptor for another process's file, kept only for the moment of a look. */
struct borrowed_fd {
	/* The process's own open file, or a new one if it has only a mapping. */
	int fd;
	int flags;
	uint64_t position;
	bool has_stream;
};

struct proc_path borrowed_fd_link(const struct file *file);

/* These return 0 or -errno. The caller closes what it gets. */
int borrowed_fd_stat(const struct file *file, struct statx *status);
int borrowed_fd_get(const struct file *file, struct borrowed_fd *borrowed);

#endif
