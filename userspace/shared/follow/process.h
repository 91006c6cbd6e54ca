/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_FOLLOW_PROCESS_H
#define STEADY_FOLLOW_PROCESS_H

#include <poll.h>
#include <sys/queue.h>

#include "shared/follow/stream_ids.h"
#include "shared/follow/mounts.h"

/* What is followed, and on whose word. */
struct follow_config {
	struct rules rules;
	/* This program's own, in which the rules' paths are meant. */
	struct mounts mounts;
	/* For a command line, which names no place: files on other disks are to be expected. */
	bool is_everywhere;
	/* If not NULL, it gets the streams that are reserved. */
	struct stream_ids *stream_ids;
};

struct file;

/* A process that is being followed. Nothing of it is kept open but write streams. */
struct process {
	LIST_ENTRY(process) link;
	const struct follow_config *config;
	pid_t pid;
	int pidfd;
	char comm[COMM_SIZE];
	/* Read only once a file is in a mount that the configuration does not have. */
	struct mounts mounts;
	bool is_closed_to_us;

	LIST_HEAD(, file) files;
	/* Those of them that are open, by descriptor. */
	struct file **open_files;
	size_t nr_open_files;
	unsigned long surveys;

	/* The follower's timetable. */
	int64_t noticed_ns;
	int64_t survey_ns;
	int64_t review_ns;
	int64_t rested_ns;
	int64_t kept_ns;
};

static inline bool process_has_ended(const struct process *process)
{
	return poll(&(struct pollfd){ .fd = process->pidfd, .events = POLLIN }, 1, 0) > 0;
}

#endif
