/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_STREAM_READ_POSITION_H
#define STEADY_STREAM_READ_POSITION_H

#include "core/stream.h"
#include "vfs/file.h"

/**
 * struct steady_reader - the program that reads a stream, as far as we can see it
 * @size: the file's size
 * @seen: the open file's read-ahead state when its position was last set
 * @called_ns: when the end of its last call was last found changed, or 0
 * @fault_start: the last read that the owner's process made far from the buffer
 * @fault_end: where that ended, or 0
 * @overrun_end: how far it has read for itself beyond the buffer
 * @foreign_end: where the last other read of the file ended
 * @seek_start: reads from here on may be its first after a jump
 * @seek_end: and up to here
 * @seeks_left: how many more such reads are served at once in this cycle
 * @contended: best effort may hold reads of the file
 * @setup: what we have changed in the open file
 */
struct steady_reader {
	u64 size;
	struct steady_read_mark seen;
	u64 called_ns;
	u64 fault_start;
	u64 fault_end;
	u64 overrun_end;
	u64 foreign_end;
	u64 seek_start;
	u64 seek_end;
	unsigned int seeks_left;
	bool contended;
	struct steady_read_setup setup;
};

/* Starts afresh on the stream's file. Needs the disk's lock. */
void steady_reader_reset(struct steady_stream *stream);

/* Forgets the positions that it has noted, for a stream that has other runs. Likewise. */
void steady_reader_set_ranges(struct steady_stream *stream);

/* Set the open file up for a stream, and put it back. Not under the disk's lock. */
void steady_reader_prepare(struct steady_stream *stream);
void steady_reader_restore(struct steady_stream *stream);

/* The rest need the disk's lock. */
void steady_reader_renew(struct steady_reader *reader);

/* Stops following it at every tick. */
void steady_reader_unwatch(struct steady_stream *stream);

/* Updates the position and the size, and returns whether the reader has jumped. */
bool steady_reader_follow(struct steady_stream *stream, u64 now);

/* Gives @rq, which no worker sent, to a stream that needs it. False if none does. */
bool steady_reader_adopt(struct steady_disk *disk, struct request *rq, u64 now);

/* Takes from best effort the reads that fall in @chunk. */
void steady_reader_claim(struct steady_stream *stream, const struct steady_chunk *chunk, u64 now);

/* Takes from best effort the reads that fall within the buffer of a secondary's primary. */
void steady_secondary_claim(struct steady_stream *secondary, u64 now);

#endif
