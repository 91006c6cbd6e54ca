/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_STREAM_READ_POSITION_H
#define STEADY_STREAM_READ_POSITION_H

#include <linux/fs.h>
#include <linux/workqueue.h>

#include "core/request.h"

/**
 * struct steady_reader - the program that reads a stream, as far as we can see it
 * @size: the file's size
 * @seen_prev_pos: the open file's read-ahead state when its position was last set
 * @seen_start: likewise
 * @called_ns: when the first of those was last found changed, or 0
 * @fault_start: the last read that the owner's process made far from the buffer
 * @fault_end: where that ended, or 0
 * @overrun_end: how far it has read for itself beyond the buffer
 * @stray_end: where the last other read of the file ended
 * @landing_start: reads from here on may be its first after a jump
 * @landing_end: and up to here
 * @landings: how many more such reads are served at once in this cycle
 * @contended: best effort may hold reads of the file
 * @watch_node: in the cycle's watched list
 * @watch_until_ns: for how long
 * @saved_ra_pages: the open file's own read-ahead, if it was lowered, or 0
 * @took_atime: O_NOATIME was set by us
 * @atime_work: updates the access time once
 */
struct steady_reader {
	u64 size;
	loff_t seen_prev_pos;
	pgoff_t seen_start;
	u64 called_ns;
	u64 fault_start;
	u64 fault_end;
	u64 overrun_end;
	u64 stray_end;
	u64 landing_start;
	u64 landing_end;
	unsigned int landings;
	bool contended;
	struct list_head watch_node;
	u64 watch_until_ns;
	unsigned int saved_ra_pages;
	bool took_atime;
	struct work_struct atime_work;
};

struct steady_chunk;
struct steady_disk;
struct steady_stream;

void steady_reader_init(struct steady_stream *stream);

/* Starts afresh on the stream's file. Needs the disk's lock. */
void steady_reader_reset(struct steady_stream *stream);

/* Forgets the positions that it has noted, for a stream that has other runs. Likewise. */
void steady_reader_sift(struct steady_stream *stream);

/* Set the open file up for a stream, and put it back. Not under the disk's lock. */
void steady_reader_prepare(struct steady_stream *stream);
void steady_reader_restore(struct steady_stream *stream);

/* The rest need the disk's lock. */
void steady_reader_renew(struct steady_reader *reader);

/* Has the reader followed at every tick. */
void steady_reader_watch(struct steady_stream *stream, u64 until_ns);
void steady_reader_unwatch(struct steady_reader *reader);

/* Updates the position and the size, and returns whether the reader has jumped. */
bool steady_reader_follow(struct steady_stream *stream, u64 now);

/* Gives @rq, which no feeder sent, to a stream that needs it. False if none does. */
bool steady_reader_adopt(struct steady_disk *disk, struct request *rq, u64 now);

/* The page cache that @rq reads into, or NULL. It is only to be compared. */
const struct address_space *steady_rq_read_mapping(struct request *rq);

/* Takes from best effort the reads that fall in @chunk. */
void steady_reader_claim(struct steady_stream *stream, const struct steady_chunk *chunk, u64 now);

#endif
