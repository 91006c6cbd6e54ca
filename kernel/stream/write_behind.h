/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_STREAM_WRITE_BEHIND_H
#define STEADY_STREAM_WRITE_BEHIND_H

#include "core/stream.h"
#include "vfs/space.h"
#include "vfs/writeback.h"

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

#endif
