/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_FOLLOW_MATCH_H
#define STEADY_FOLLOW_MATCH_H

#include "shared/follow/rate_cache.h"
#include "shared/follow/process.h"

/* The first rule that covers a file for each direction, or NULL. Its size is not considered. */
struct rule_match {
	const struct rule *rules[DIRECTION_BOTH];
	/* As this program would name the file; NULL if no rule covers it. The caller frees it. */
	char *path;
};

/* @link is the file's link in /proc, and @mount_id that of the mount it was opened in. */
struct rule_match match_file(struct process *process, struct proc_path link, uint64_t mount_id,
			     const struct file_version *version);

/* Whether this is the first time that it is asked about @device. */
bool is_new_device(dev_t device);

#endif
