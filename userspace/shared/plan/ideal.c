// SPDX-License-Identifier: GPL-2.0
#include "shared/util/util.h"
#include "model/curve.h"
#include "shared/plan/ideal.h"

/* Nothing on such a disk depends on the place. */
#define CAPACITY (MIB * MIB)
#define SMALL_IO (4 * KIB)
/* Times are interpolated up to an IO that transfers for so long. */
#define LARGE_IO_SECONDS 8

enum exit_status ideal_curve(uint64_t bandwidth, uint64_t access_ns, struct steady_curve *curve)
{
	const char *broken_rule;

	*curve = (struct steady_curve){
		.capacity = CAPACITY,
		.nr_sizes = 2,
		.nr_zones = 1,
		.nr_seeks = 1,
		.sizes = { SMALL_IO, MIN(LARGE_IO_SECONDS * bandwidth, STEADY_CURVE_SIZE_MAX) },
		.seeks = { { .distance = CAPACITY, .mean_ns = access_ns, .max_ns = access_ns } },
	};
	for (unsigned int i = 0; i < curve->nr_sizes; i++) {
		const uint64_t size = curve->sizes[i];
		const uint64_t time_ns = access_ns + steady_scale(size, NSEC_PER_SEC, bandwidth);
		struct steady_curve_point *point = &curve->zones[0].points[i];

		point->min = point->mean = steady_scale(size, NSEC_PER_SEC, time_ns);
	}

	broken_rule = steady_curve_check(curve);
	if (broken_rule)
		return fail(EXIT_USAGE,
			    "that bandwidth and access time make no believable disk: %s",
			    broken_rule);
	return EXIT_OK;
}
