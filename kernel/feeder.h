/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_FEEDER_H
#define STEADY_FEEDER_H

#include <linux/workqueue.h>

/**
 * struct steady_feeder - the thread that reads ahead for a stream
 * @work: runs it
 * @node: in the disk's feeding list, while it reads a chunk
 * @task: the worker that does so
 */
struct steady_feeder {
	struct work_struct work;
	struct list_head node;
	struct task_struct *task;
};

struct steady_disk;
struct steady_stream;

int steady_feeders_init(void);
void steady_feeders_exit(void);

void steady_feeder_init(struct steady_stream *stream);

/* Has the feeder do what the turn calls for, or drop the buffer of a revoked stream. */
void steady_feeder_wake(struct steady_stream *stream);

/* The stream of @disk whose feeder the current task is, or NULL. Needs the disk's lock. */
struct steady_stream *steady_feeder_current(struct steady_disk *disk);

#endif
