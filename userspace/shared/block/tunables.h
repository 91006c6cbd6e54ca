/* SPDX-License-Identifier: GPL-2.0 */
/* The values in a disk's queue/ that a change of scheduler resets, or that steady changes. */
#ifndef STEADY_BLOCK_TUNABLES_H
#define STEADY_BLOCK_TUNABLES_H

#include "shared/block/disk.h"

struct tunable {
	char *attribute;
	char value[DISK_WORD_SIZE];
};

struct tunables {
	struct tunable *items;
	size_t count;
};

/* Takes in the present scheduler's own, whichever that is, except steady's cycle. */
struct tunables tunables_read(const struct disk *disk);

/* Writes those that have changed. The disk must have the same scheduler again. */
enum exit_status tunables_restore(const struct disk *disk, const struct tunables *tunables);

void tunables_free(struct tunables *tunables);

#endif
