/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_MODEL_WEIGHT_H
#define STEADY_MODEL_WEIGHT_H

#include "arith.h"

#define STEADY_WEIGHT_DEFAULT	100
#define STEADY_LINEAGE_LEVELS	8
#define STEADY_PORTION_WHOLE	(1U << 16)

/**
 * struct steady_lineage - a cgroup and those above it, from the top down and without the root
 * @levels: how many those are
 * @ids: what tells each from all other cgroups
 * @weights: the io.weight of each
 */
struct steady_lineage {
	unsigned int levels;
	__u64 ids[STEADY_LINEAGE_LEVELS];
	__u16 weights[STEADY_LINEAGE_LEVELS];
};

/* Whether any of its weights is not the default. */
bool steady_lineage_is_weighted(const struct steady_lineage *lineage);

/*
 * The portion of the disk that is due to @rivals[@own], while all @count of them want it.
 * It is at least 1, of STEADY_PORTION_WHOLE.
 */
__u32 steady_portion(const struct steady_lineage *const *rivals, unsigned int count,
		     unsigned int own);

#endif
