// SPDX-License-Identifier: GPL-2.0
/*
 * What cgroups' weights come to.
 *
 * A cgroup's portion is divided among those of its children that use the disk, by their weights.
 * So no cgroup gains by what it sets below itself. Its own IO counts as one more child, of the
 * default weight.
 */
#include "weight.h"

bool steady_lineage_is_weighted(const struct steady_lineage *lineage)
{
	for (unsigned int level = 0; level < lineage->levels; level++) {
		if (lineage->weights[level] != STEADY_WEIGHT_DEFAULT)
			return true;
	}
	return false;
}

/* Whether both are within one cgroup of @level. */
static bool are_together(const struct steady_lineage *one, const struct steady_lineage *other,
			 unsigned int level)
{
	return level < one->levels && level < other->levels && one->ids[level] == other->ids[level];
}

static __u32 weight_at(const struct steady_lineage *lineage, unsigned int level)
{
	return level < lineage->levels ? lineage->weights[level] : STEADY_WEIGHT_DEFAULT;
}

/* The weights of @own's cgroup of @level and of its siblings, each counted once. */
static __u32 weight_of_siblings(const struct steady_lineage *const *rivals, unsigned int count,
				const struct steady_lineage *own, unsigned int level)
{
	__u32 sum = 0;

	for (unsigned int i = 0; i < count; i++) {
		bool counts = !level || are_together(rivals[i], own, level - 1);

		for (unsigned int earlier = 0; counts && earlier < i; earlier++)
			counts = !are_together(rivals[i], rivals[earlier], level);
		if (counts)
			sum += weight_at(rivals[i], level);
	}
	return sum;
}

__u32 steady_portion(const struct steady_lineage *const *rivals, unsigned int count,
		     unsigned int own)
{
	const struct steady_lineage *lineage = rivals[own];
	__u32 portion = STEADY_PORTION_WHOLE;

	for (unsigned int level = 0; level <= lineage->levels; level++)
		portion = portion * weight_at(lineage, level) /
			  (weight_of_siblings(rivals, count, lineage, level) ?: 1);
	return portion ?: 1;
}
