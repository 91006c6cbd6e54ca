/* SPDX-License-Identifier: GPL-2.0 */
/* Made-up disks and titles, for measuring admission. */
#ifndef CLUSTER_TITLES_H
#define CLUSTER_TITLES_H

#include "cluster/schedule/slot_claim.h"

/* The paper's: half an hour in rounds of half a second. */
#define PAPER_STEPS 3334

/* By the model, for a profile. It exits if that cannot be read. */
struct disk_cost read_cost(const char *path, int64_t round_ns);

/*
 * Fragments of about @mean_bytes, in scenes that are from a third to over twice that, as in the
 * paper's titles. Each lower level has a quarter less.
 */
void make_steps(struct step *steps, size_t count, unsigned int width, uint64_t mean_bytes,
		unsigned short seed[3]);

/* Sorts @values, and returns the one that so many percent are not above. */
int64_t percentile(int64_t *values, size_t count, unsigned int percent);

#endif
