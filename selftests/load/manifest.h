/* SPDX-License-Identifier: GPL-2.0 */
/* What the recorders were told of each file. `load` writes it down, and `audit` checks it. */
#ifndef LOAD_MANIFEST_H
#define LOAD_MANIFEST_H

#include <stdbool.h>
#include <stdio.h>

#include "stamps.h"

struct entry {
	struct stamps stamps;
	int64_t rate;
	int64_t written; /* the file's length after the last write() */
	int64_t synced; /* the part of it that a sync has covered */
	int64_t aged; /* the part that was older than the bound on loss when the load ended */
};

void write_entry(FILE *manifest, const struct entry *entry);

/* Returns false at the end. Exits on an error. */
bool read_entry(FILE *manifest, struct entry *entry);

#endif
