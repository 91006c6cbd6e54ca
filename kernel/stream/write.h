/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Streams whose program drives the IO, by writing or with O_DIRECT: what each of their files
 * offers.
 */
#ifndef STEADY_STREAM_WRITE_H
#define STEADY_STREAM_WRITE_H

#include "core/stream.h"
#include "vfs/api.h"
#include "vfs/space.h"

/* ---- token_bucket.c ---- */

/**
 * struct steady_token_bucket - how much of what a program writes, or reads directly, is
 *	within its rate
 * @tokens: bytes that it may still ask for; negative after a request that was not paid in full
 * @depth: what a writer may have unwritten: its buffer, or the larger one that it had before
 * @updated_ns: when @tokens last grew
 * @due: bytes within its rate that no request has been seen for yet
 * @in_calls: bytes that have become due for calls that have not yet returned
 * @recent: due bytes that the chunk which a writer's worker last took may not hold
 * @backdated: the file was dirty when the stream came to it, and has not been written out since
 */
struct steady_token_bucket {
	s64 tokens;
	u64 depth;
	u64 updated_ns;
	u64 due;
	u64 in_calls;
	u64 recent;
	bool backdated;
};

/* All calls need the disk's lock. */

/* Gives a new stream its full burst. */
void steady_bucket_start(struct steady_stream *stream, u64 now);

/* The program asks for @bytes. Returns how many of them are within its rate. */
u64 steady_bucket_take(struct steady_stream *stream, u64 bytes, u64 now);

/* Its primary has been paid for @bytes, any of which may come this way. */
void steady_bucket_expect(struct steady_stream *secondary, u64 bytes);

/* A turn begins. Returns how much it may write again at no charge, having made that due. */
u64 steady_bucket_allow_rewrite(struct steady_stream *stream);

/* The call for which it took @paid bytes has returned, and moved @done. */
void steady_bucket_refund(struct steady_stream *stream, u64 paid, u64 done);

/* Whether a request of @bytes is the stream's and not best effort. The second counts it. */
bool steady_bucket_covers(const struct steady_stream *stream, u64 bytes);
bool steady_bucket_accept(struct steady_stream *stream, u64 bytes);

/* The program has paid for @bytes, and perhaps @syncs. Takes the secondaries' locks. */
void steady_legs_expect(struct steady_stream *primary, u64 bytes, bool syncs);

/* ---- write_behind.c ---- */

/* The way from write() to the medium. */
enum steady_stage {
	STEADY_STAGE_DIRTY,		/* in the page cache */
	STEADY_STAGE_SENT,		/* the worker is writing it out */
	STEADY_STAGE_WRITTEN,		/* the disk has it, and the journal does not say so yet */
	STEADY_STAGE_COMMITTING,
	STEADY_STAGES,
};

/**
 * struct steady_writer - a write stream's data that would not survive a power cut
 * @stream: whose it is
 * @since_ns: when the oldest data in each stage was written, or 0 if it has none
 * @tail_since_ns: when the page that the program is in was begun
 * @left_since_ns: when the oldest data was written that is dirty in the file that the stream
 *	has left
 * @start: where the program began in the present file
 * @skipped: the holes that it has left there by writing beyond the end
 * @observed_ns: every change to the file before this is in @since_ns
 * @stamp: the file's at that time
 * @waiters: tasks that wait for its writeback, which must then not be parked
 * @has_direct_write: a direct write has reached another disk; needs no lock
 * @closing: nothing more is to be allocated
 * @times_stale: the file's times have changed since they were logged
 * @fresh: the present file's space is still the caller's, and not yet the worker's
 * @side: which of @spaces is the present file's; the other is that of the file left
 * @spaces: allocated ahead
 * @commit_work: commits for all write streams of its file system
 */
struct steady_writer {
	struct steady_stream *stream;
	u64 since_ns[STEADY_STAGES];
	u64 tail_since_ns;
	u64 left_since_ns;
	u64 start;
	u64 skipped;
	u64 observed_ns;
	struct steady_file_stamp stamp;
	unsigned int waiters;
	bool has_direct_write;
	bool closing;
	bool times_stale;
	bool fresh;
	bool side;
	struct steady_space spaces[2];
	struct work_struct commit_work;
};

void steady_writer_init(struct steady_stream *stream);

/* These need the disk's lock. */

/* The stream has a new file, or its first. */
void steady_writer_reset(struct steady_stream *stream, u64 now);

/* The program has written @bytes at @start, in a file that had @size_before. */
void steady_writer_note(struct steady_stream *stream, u64 start, u64 bytes, u64 size_before,
			u64 now);

/* Notes changes to the file that have not passed the hook. */
void steady_writer_observe(struct steady_stream *stream, u64 now);

/* A direct write has reached the disk. */
void steady_writer_note_direct(struct steady_stream *stream, u64 now);

/* Moves all that is in @stage to the next. */
void steady_writer_advance(struct steady_writer *writer, enum steady_stage stage);

/* When its oldest data that is not yet safe was written, or 0. */
u64 steady_writer_oldest_ns(const struct steady_writer *writer);

/* Bytes within the stream's rate that are not yet written. */
u64 steady_writer_backlog(const struct steady_stream *stream);

/* These take it, and may wait for IO. */

void steady_writer_log_times(struct steady_stream *stream, struct file *file);

/* That of the present file. */
struct steady_space *steady_writer_space(struct steady_stream *stream);

/*
 * Allocates in a new file, if the stream writes. Data that came before its space
 * would begin the file with a fragment, so the reservation or move waits for this.
 */
void steady_writer_begin(struct steady_stream *stream);

/* The worker's work: write out and trim the file that was left; write behind the program. */
void steady_writer_retire(struct steady_stream *stream, struct file *file);
void steady_writer_submit(struct steady_stream *stream);

/* Writes out, trims and commits the stream's last file. */
void steady_writer_close(struct steady_stream *stream);

/* ---- commit.c ---- */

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

/* ---- call.c ---- */

/**
 * struct steady_stream_hook - a hook that belongs to a stream
 * @hook: the hook
 * @stream: the stream
 */
struct steady_stream_hook {
	struct steady_hook hook;
	struct steady_stream *stream;
};

void steady_calls_init(struct steady_stream *stream);

/*
 * Between these, the calls on the stream's file pass through us. Both need steady_admission_mutex.
 */
void steady_calls_open(struct steady_stream *stream);
void steady_calls_close(struct steady_stream *stream);

#endif
