/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_ADMIT_POOL_H
#define STEADY_ADMIT_POOL_H

#include <linux/mm.h>

#include "model/types.h"

/**
 * struct steady_memory - buffer memory over all disks; under steady_pool_mutex
 * @limit: the setting
 * @reserved: never above it
 * @user_percent: the part of it that one user may claim
 */
struct steady_memory {
	u64 limit;
	u64 reserved;
	u32 user_percent;
};

extern struct steady_memory steady_memory;

/* What buffers can have, if they leave programs so many times the least that those need. */
u64 steady_memory_spare(unsigned int floors);

static inline u64 steady_ram_bytes(void)
{
	return (u64)totalram_pages() << PAGE_SHIFT;
}

struct steady_disk;
struct steady_stream;

/* Returns -EBUSY if more than @bytes are reserved. */
int steady_memory_set_limit(u64 bytes);

/* The rest need the disk's mutex, and not its spinlock. */

/* The world as the disk's admission state must know it now. */
struct steady_env steady_env_of_disk(struct steady_disk *disk);

/*
 * The same for judging @stream, whose quota is brought up to date too. Needs
 * steady_admission_mutex.
 */
struct steady_env steady_env_of_stream(struct steady_stream *stream);

/* Takes from the limit what the disk's admission state now has. */
void steady_memory_charge(struct steady_disk *disk);

/* Trades memory for disk time, or back, in a cycle whose streams have just been picked. */
void steady_memory_trade(struct steady_disk *disk, struct steady_env env);

#endif
