/* SPDX-License-Identifier: GPL-2.0 */
/* The runs of steady-probe in the background, a few at a time, in the order of their coming. */
#ifndef STEADY_FOLLOW_PROBE_QUEUE_H
#define STEADY_FOLLOW_PROBE_QUEUE_H

#include "shared/follow/lookup.h"
#include "shared/probe/client.h"

struct probe_task {
	struct file_version version;
	/* When the index that it was given was written, or 0. */
	int64_t indexed_ns;
	/* A task whose first answer can be refined goes on to that by itself. */
	bool refines;
	/* Takes over the answer's schedule. With a @cause it has failed, and @answer is zeroed. */
	void (*tell)(const struct probe_task *task, const struct probe_answer *answer,
		     const char *cause);
};

/* Takes neither descriptor over, and @index may be -1. Does nothing if the queue is full. */
void probe_queue_add(const struct probe_task *task, int fd, int index);

/* The file's task, or NULL. One that waits or refines is dropped when nobody asks any more. */
const struct probe_task *probe_queue_ask(const struct file_version *version);

/* Drops the file's task, or all for NULL. */
void probe_queue_cancel(const struct file_version *version);

bool probe_queue_owns(pid_t pid);

#endif
