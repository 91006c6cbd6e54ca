/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_CORE_IO_OWNER_H
#define STEADY_CORE_IO_OWNER_H

#include <linux/sizes.h>

#include "core/request.h"

/* Only so much goes with streams' first bytes, which would otherwise be late in a crowd. */
#define STEADY_FIRST_BYTES	SZ_2M

/**
 * struct steady_favour - what a viewing's reads get without being a stream's; read without a lock
 * @bytes: how many more may go before bulk work
 * @is_first: they go with streams' first bytes, and not only as light requests
 */
struct steady_favour {
	u64 bytes;
	bool is_first;
};

/**
 * struct steady_io_owner - a task that is doing a stream's IO; lives on its stack
 * @node: in the table of IO owners
 * @task: a worker, or the program in a call on the stream's file
 * @stream: a primary, to which the caller holds a reference; or NULL for a viewing's read
 * @favour: then that viewing's, which may change during the read
 * @bytes: and the size of the read
 * @lane: what its requests are for: the startup lane, the journal one, or else
 *	whichever the stream is in when they are served
 */
struct steady_io_owner {
	struct hlist_node node;
	struct task_struct *task;
	struct steady_stream *stream;
	const struct steady_favour *favour;
	u64 bytes;
	enum steady_lane lane;
};

struct steady_disk;

void steady_io_owners_init(void);

/* These need the disk's lock. They may nest. */
void steady_io_owner_enter(struct steady_io_owner *io_owner, struct steady_stream *stream,
			   enum steady_lane lane);
void steady_io_owner_leave(struct steady_io_owner *io_owner);

/* The leg on @disk that the current task works for, and in which @lane; or NULL. Needs its lock. */
struct steady_stream *steady_io_owner_current(struct steady_disk *disk, enum steady_lane *lane);

/* The same for a read of a viewing, which is best effort. These need no lock. */
void steady_io_owner_enter_favoured(struct steady_io_owner *io_owner,
				    const struct steady_favour *favour, u64 bytes);
void steady_io_owner_leave_favoured(struct steady_io_owner *io_owner);

/* The startup or the light lane if most of such a read is favoured. Needs a disk's lock. */
enum steady_lane steady_io_owner_favoured_lane(void);

/* False if there certainly is none. Needs no lock. */
bool steady_io_owner_possible(void);

#endif
