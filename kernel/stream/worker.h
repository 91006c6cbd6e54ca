/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_STREAM_WORKER_H
#define STEADY_STREAM_WORKER_H

#include <linux/workqueue.h>

/**
 * struct steady_feeder - the thread that does a stream's work in the file system
 * @work: runs it
 * @old_file: a file that the stream has left, for the feeder to finish and put
 */
struct steady_feeder {
	struct work_struct work;
	struct file *old_file;
};

struct steady_stream;

/* A queue for work that may block in a file system, or NULL. */
struct workqueue_struct *steady_feeders_create(void);

void steady_feeder_init(struct steady_stream *stream);

/* Has the feeder do what the turn calls for, or drop the buffer of a revoked stream. */
void steady_feeder_wake(struct steady_stream *stream);

/* For the feeder, under the disk's lock. */

/* Whether it should work on the stream's present file. If not, it has been woken again. */
bool steady_feeder_may_work(const struct steady_stream *stream);

/* It has taken or ended a chunk, or found none: lets the cycle go on. */
void steady_feeder_settle(struct steady_stream *stream, u64 now);

#endif
