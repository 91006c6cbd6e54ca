// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "example.h"

static __u64 throughput(__u64 size, __u64 access_ns, __u64 media_rate)
{
	return size * STEADY_NS_PER_S / (access_ns + size * STEADY_NS_PER_S / media_rate);
}

struct steady_curve example_curve(void)
{
	struct steady_curve curve = {
		.capacity = CAPACITY,
		.nr_sizes = 3,
		.nr_zones = 2,
		.nr_seeks = 3,
		.sizes = { 4000, MB, 10 * MB },
		.zones = { { .offset = 0 }, { .offset = CAPACITY - 1 } },
		.seeks = { { 10 * MB, 5 * MS, 9 * MS },
			   { CAPACITY / 16, 8 * MS, 12 * MS },
			   { CAPACITY, 20 * MS, 24 * MS } },
	};

	for (__u32 zone = 0; zone < curve.nr_zones; zone++) {
		__u64 media_rate = 200 * MB / (zone + 1);

		for (__u32 i = 0; i < curve.nr_sizes; i++) {
			struct steady_curve_point *point = &curve.zones[zone].points[i];

			point->mean = throughput(curve.sizes[i], 5 * MS, media_rate);
			point->min = throughput(curve.sizes[i], 9 * MS, media_rate);
		}
	}
	return curve;
}

struct steady_params example_terms(const struct steady_curve *curve)
{
	struct steady_params params = steady_default_params();

	params.curve = curve;
	params.adaptive = false;
	return params;
}

struct steady_layout example_file(__u64 offset, __u32 pieces, __u64 bytes, __u64 gap)
{
	struct steady_fragment *fragments = calloc(pieces + 1, sizeof(*fragments));
	struct steady_layout layout;

	if (!fragments)
		abort();
	for (__u32 i = 0; i < pieces; i++) {
		fragments[i].position = i * bytes;
		fragments[i].offset = offset + i * (bytes + gap);
		fragments[i].length = bytes;
	}
	steady_layout_init(&layout, fragments, pieces, false);
	free(fragments);
	return layout;
}

const struct steady_schedule *example_schedule(const __u64 *slots, __u32 count, __u64 slot_ns)
{
	__u64 *offsets = calloc(steady_schedule_seconds(count, slot_ns) + 1, sizeof(*offsets));
	struct steady_schedule *schedule = malloc(sizeof(*schedule));
	struct steady_sampler sampler;

	if (!offsets || !schedule)
		abort();
	sampler = steady_sampler_begin(schedule, offsets, slot_ns);
	if (!steady_sampler_add(&sampler, slots, count) || !steady_sampler_end(&sampler))
		abort();
	return schedule;
}
