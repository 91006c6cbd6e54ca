/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_STREAM_COMMIT_H
#define STEADY_STREAM_COMMIT_H

#include <linux/list.h>

/**
 * struct steady_commit - a disk's write streams and their commits
 * @writers: the admitted ones
 * @veiled: how many of them are
 * @relayed: likewise
 * @next_look_ns: they are not looked at again before this
 * @running: a commit is under way
 * @began_ns: when the last one began
 * @ended_ns: and ended
 * @due_ns: when the oldest data in the one that is under way outlives its bound
 * @slowest_ns: the longest that one has taken, fading
 * @count: commits so far
 */
struct steady_commit {
	struct list_head writers;
	unsigned int veiled;
	unsigned int relayed;
	u64 next_look_ns;
	bool running;
	u64 began_ns;
	u64 ended_ns;
	u64 due_ns;
	u64 slowest_ns;
	u64 count;
};

struct steady_disk;
struct steady_stream;

int steady_commits_init(void);
void steady_commits_flush(void);
void steady_commits_exit(void);

void steady_commit_init(struct steady_stream *stream);

/* When a write stream's next turn should be over. Needs the disk's lock. */
u64 steady_commit_turn_due_ns(const struct steady_stream *stream);

/* Whether data that its turn should have written by now is on its way. Needs the disk's lock. */
bool steady_commit_is_late(const struct steady_stream *stream, u64 now);

/* Whether a commit has so little time left that it needs the disk to itself. Needs the disk's lock. */
bool steady_commit_needs_disk(const struct steady_disk *disk, u64 now);

/* Starts what the writers' bounds call for now, and counts misses. Needs the disk's lock. */
void steady_commit_tick(struct steady_disk *disk, u64 now);

/* Commits the stream's file system, and waits for that. */
int steady_commit_now(struct steady_stream *stream);

#endif
