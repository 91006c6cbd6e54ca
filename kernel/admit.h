/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_ADMIT_H
#define STEADY_ADMIT_H

#include <linux/mm.h>

#include "disk.h"

struct steady_stream;
struct steady_target;

/**
 * struct steady_memory - buffer memory over all disks; under steady_admission_mutex
 * @limit: the setting
 * @reserved: never above it
 */
struct steady_memory {
	u64 limit;
	u64 reserved;
};

extern struct steady_memory steady_memory;

static inline u64 steady_ram_bytes(void)
{
	return (u64)totalram_pages() << PAGE_SHIFT;
}

/* Makes @verdict a refusal and returns its errno. */
int steady_refuse(struct steady_verdict *verdict, enum steady_refusal refusal);

/*
 * These take steady_admission_mutex. They fill @verdict and return 0, or the
 * errno of its refusal.
 */

/* Whether @disk admits streams at all. */
int steady_screen(struct steady_disk *disk, struct steady_verdict *verdict);
int steady_query(struct steady_disk *disk, const struct steady_layout *layout,
		 const struct steady_demand *demand, struct steady_verdict *verdict);

/* Admits a new stream at @rate, or changes an admitted one to it. */
int steady_admit(struct steady_stream *stream, u64 rate, struct steady_verdict *verdict);

/* The feeder must have finished with the file before the stream's present one. */
int steady_move(struct steady_stream *stream, const struct steady_target *target,
		struct steady_move *call);

void steady_count_refusal(struct steady_disk *disk, u64 id, u64 rate,
			  const struct steady_verdict *verdict);

/* Gives back the stream's reservation, if it has one. */
void steady_release(struct steady_stream *stream);

/* These need steady_admission_mutex. */

/* Revokes the disk's streams, and puts it in @state. */
void steady_revoke_all(struct steady_disk *disk, enum steady_disk_state state);

/* -EBUSY if the admitted streams would not fit. A new curve is copied. */
int steady_set_terms(struct steady_disk *disk, const struct steady_terms *terms);

#endif
