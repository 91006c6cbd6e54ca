/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_STREAM_H
#define STEADY_STREAM_H

#include <linux/kref.h>
#include <linux/sched.h>
#include <linux/wait.h>

#include "buffer.h"
#include "deadline.h"
#include "feeder.h"
#include "model/cost.h"
#include "reader.h"
#include "turn.h"

/**
 * struct steady_origin - who reserved what, for listing
 * @pid: the process
 * @uid: its effective user
 * @fd: the file's number there
 * @comm: the thread's name
 * @inode: the file's number
 * @device: and that of its file system
 */
struct steady_origin {
	struct pid *pid;
	kuid_t uid;
	int fd;
	char comm[TASK_COMM_LEN];
	u64 inode;
	dev_t device;
};

/**
 * struct steady_stream - a reservation
 * @ref: held by the descriptor and by each request; the last may go in an interrupt
 * @id: its key among all streams
 * @disk: holds a reference
 * @file: holds a reference until the stream is closed
 * @origin: fixed
 * @layout: of the file when the stream was made
 * @events: pollers of the descriptor
 * @buffer: belongs to the feeder
 *
 * Written under steady_admission_mutex and the disk's lock, read under either:
 * @admitted: it is in the disk's load and lists
 * @revoked: why it no longer is
 * @node: in the disk's streams
 * @file_node: in the disk's files
 * @rate: bytes per second
 * @cost: of @rate under the disk's terms
 *
 * Under the disk's lock:
 * @reader: where the program is
 * @plan: its place in the cycle
 * @turn: its IO
 * @feeder: sends that
 * @deadline: and when it is due
 * @misses_seen: misses that the descriptor has reported
 * @cycles: that began while it was admitted
 * @jumps: of its reader
 * @disk_bytes: read under the reservation
 * @disk_time_ns: which that took
 */
struct steady_stream {
	struct kref ref;
	u64 id;
	struct steady_disk *disk;
	struct file *file;
	struct steady_origin origin;
	struct steady_layout layout;
	wait_queue_head_t events;
	struct steady_buffer buffer;

	bool admitted;
	enum steady_revocation revoked;
	struct list_head node;
	struct hlist_node file_node;
	u64 rate;
	struct steady_cost cost;

	struct steady_reader reader;
	struct steady_plan plan;
	struct steady_turn turn;
	struct steady_feeder feeder;
	struct steady_deadline deadline;
	u64 misses_seen;
	u64 cycles;
	u64 jumps;
	u64 disk_bytes;
	u64 disk_time_ns;
};

/* A stream that is not yet admitted or listed, or an error pointer. */
struct steady_stream *steady_stream_create(struct steady_disk *disk, struct file *file, int fd,
					   const struct steady_layout *layout, u64 position);

/* Makes an admitted stream show up in the list. */
void steady_stream_publish(struct steady_stream *stream);

/* Undoes all of the above, and drops the creator's reference. */
void steady_stream_close(struct steady_stream *stream);

/* The listed stream with the lowest id above @id, with a new reference; or NULL. */
struct steady_stream *steady_stream_after(u64 id);

void steady_stream_describe(struct steady_stream *stream, struct steady_stream_info *info);

void steady_stream_put(struct steady_stream *stream);

static inline void steady_stream_get(struct steady_stream *stream)
{
	kref_get(&stream->ref);
}

/* How far beyond the reader the buffer may reach. */
static inline u64 steady_stream_window(const struct steady_stream *stream)
{
	return stream->cost.memory - STEADY_BUFFER_EDGE;
}

#endif
