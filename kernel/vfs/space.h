/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_VFS_SPACE_H
#define STEADY_VFS_SPACE_H

#include "vfs/volume.h"
#include "vfs/prealloc.h"

/**
 * struct steady_space - what a stream has allocated ahead in one file
 * @mutex: for all of this; nests inside protection from a freeze
 * @holder: gives it back when it is recalled
 * @file: the stream's reference; NULL unless the stream has charge of the file's space
 * @grant: its part of what may be held
 * @prealloc: what lies beyond the end of the file
 * @intent: what the file's intent says of that
 * @begun: it has an intent
 * @position: where the program was at the last look
 * @retry: after a failure, nothing is allocated until the program is here
 */
struct steady_space {
	struct mutex mutex; /* see above */
	struct steady_holder holder;
	struct file *file;
	struct steady_grant grant;
	struct steady_prealloc prealloc;
	struct steady_prealloc intent;
	bool begun;
	u64 position;
	u64 retry;
};

void steady_space_init(struct steady_space *space, struct steady_holder holder);

/* Keeps a few IOs of @io_bytes allocated beyond @position. Failure is not an error. */
void steady_space_extend(struct steady_space *space, struct file *file, u64 position, u64 io_bytes);

static inline bool steady_space_is_recalled(const struct steady_space *space)
{
	return READ_ONCE(space->grant.recalled);
}

/* Frees what we have allocated. The second then starts afresh, for another file. */
void steady_space_give_back(struct steady_space *space);
void steady_space_close(struct steady_space *space);

/* Makes the program's own call of fallocate(), and notes what that takes. */
long steady_space_fallocate(struct steady_space *space, struct file *file, int mode, loff_t offset,
			    loff_t length);

#endif
