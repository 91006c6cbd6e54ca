/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_STREAM_COMMIT_H
#define STEADY_STREAM_COMMIT_H

#include "core/stream.h"

int steady_commits_init(void);
void steady_commits_flush(void);
void steady_commits_exit(void);

void steady_commit_init(struct steady_stream *stream);

/* When a write stream's next turn should be over. Needs the disk's lock. */
u64 steady_commit_turn_due_ns(const struct steady_stream *stream);

/* Whether data that its turn should have written by now is on its way. Needs the disk's lock. */
bool steady_commit_is_late(const struct steady_stream *stream, u64 now);

/* Starts what the writers' bounds call for now, and counts misses. Needs the disk's lock. */
void steady_commit_tick(struct steady_disk *disk, u64 now);

#endif
