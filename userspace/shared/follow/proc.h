/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_FOLLOW_PROC_H
#define STEADY_FOLLOW_PROC_H

#include <sys/stat.h>

#include "shared/rules/rule.h"

/* What /proc tells of another process. Failures are -errno, and say nothing. */

struct proc_path {
	char text[96];
};

__attribute__((format(printf, 2, 3))) struct proc_path proc_path(pid_t pid, const char *format,
								 ...);

/* Reads as much as fits, as text. */
int proc_read(pid_t pid, const char *name, char *text, size_t size);
int proc_read_link(struct proc_path link, char target[PATH_MAX]);

/* Asks no server, so a FUSE or network file system that hangs cannot hold it up. */
int proc_stat(int directory, const char *path, struct statx *status);

/* @thread may be any of the process's. */
int proc_read_actor(pid_t thread, struct actor *actor);

/* How long ago it was forked; INT64_MAX if it has gone. */
int64_t proc_age_ns(pid_t pid);

struct pids {
	pid_t *items;
	size_t count;
};

void proc_add_children(pid_t pid, struct pids *pids);
void proc_add_everyone(struct pids *pids);

struct file_id {
	dev_t device;
	ino_t inode;
};

struct file_id file_id_of(const struct statx *status);

static inline bool is_same_file(struct file_id one, struct file_id other)
{
	return one.device == other.device && one.inode == other.inode;
}

struct mapping {
	struct file_id id;
	uint64_t start;
	uint64_t end;
	uint64_t offset;
	bool is_code;
};

struct mappings {
	struct mapping *items;
	size_t count;
};

/* The first mapping of each file, if no part of it is mapped as code. The caller frees them. */
struct mappings proc_read_mappings(pid_t pid);
struct proc_path proc_mapping_link(pid_t pid, const struct mapping *mapping);

/* The name under which the process has a file open or mapped. @fd is a hint, or -1. */
int proc_find_name(pid_t pid, int fd, struct file_id id, char name[PATH_MAX]);

/* The number that names an entry of /proc or of a process's fd, or -1. */
int proc_number(const char *name);

#endif
