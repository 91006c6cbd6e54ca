/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_STREAM_WINDOW_H
#define STEADY_STREAM_WINDOW_H

#include <linux/sizes.h>

#include "core/stream.h"
#include "vfs/buffer.h"

/* The worker reads this much at a time. */
#define STEADY_CHUNK_BYTES	SZ_512K

/**
 * struct steady_read_deadline - what a read stream's deadlines follow from; see read_deadline.c
 * @since_ns: a time at which the reader was seen
 * @position: where it was then
 * @promised_ns: what its last turn read lasts a reader that keeps to its rate until then
 * @secondaries_ns: when the other disks of a stack must have done their part; they read it unlocked
 * @dry: the reader was at the end of its buffer when this cycle began
 * @has_stalled: it has missed or run dry since the disk fell behind
 */
struct steady_read_deadline {
	u64 since_ns;
	u64 position;
	u64 promised_ns;
	u64 secondaries_ns;
	bool dry;
	bool has_stalled;
};

/**
 * struct steady_window - how far a read stream has been read ahead
 * @ra_end: the file has been read, or asked for, from the reader up to here
 * @first_end: the first bytes of its last start reach up to here
 * @urgent_end: and what it needs until the end of the next cycle, up to here
 * @starts: how often it may still jump and be served at once
 * @starved: its last start was put off, or its last IO had no memory
 * @filled: it has had all that it needs since it last jumped
 * @has_gaps: its buffer may hold pages that lie between its runs
 * @has_started: its first start is over, or has been cut short by another
 * @buffer: the folios that it holds
 * @deadline: when its reader would run dry
 */
struct steady_window {
	u64 ra_end;
	u64 first_end;
	u64 urgent_end;
	unsigned int starts;
	bool starved;
	bool filled;
	bool has_gaps;
	bool has_started;
	struct steady_buffer buffer;
	struct steady_read_deadline deadline;
};

/* All need the disk's lock. */

/* What is reserved for the reader to take in @time_ns. */
u64 steady_window_bytes_needed(const struct steady_stream *stream, u64 time_ns);

/* What is read beyond the reader's need. After a burst, that would cost a seek of its own. */
u64 steady_window_edge(const struct steady_stream *stream);

/* How far beyond the reader the buffer may reach. */
u64 steady_window_bytes(const struct steady_stream *stream);

/* The size of the IO with which the stream starts. */
u64 steady_window_first_bytes(const struct steady_stream *stream);

/* The offset up to which the reader's data is in memory. */
u64 steady_window_ready(const struct steady_stream *stream);

/* The disk time of what the disk's schedules have read before their periods needed it. */
u64 steady_window_read_early_ns(const struct steady_disk *disk);

#endif
