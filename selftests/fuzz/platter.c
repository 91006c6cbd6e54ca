// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdlib.h>

#include "platter.h"

#define CLOSE_BY 4e6

static double between(double least, double most)
{
	return least + drand48() * (most - least);
}

struct platter random_platter(void)
{
	struct platter platter = {
		.capacity = between(20e9, 20e12),
		.turn = 60 / between(4200, 15000),
		.track_seek = between(0.0003, 0.003),
		.stroke_seek = between(0.007, 0.03),
		.outer_rate = between(20e6, 300e6),
	};

	platter.inner_rate = platter.outer_rate * between(0.4, 0.9);
	return platter;
}

static double seek(const struct platter *platter, double distance)
{
	return platter->track_seek +
	       (platter->stroke_seek - platter->track_seek) * sqrt(distance / platter->capacity);
}

static double transfer(const struct platter *platter, double place, double bytes)
{
	return bytes / (platter->outer_rate -
			(platter->outer_rate - platter->inner_rate) * place / platter->capacity);
}

struct steady_curve measure_platter(const struct platter *platter)
{
	struct steady_curve curve = {
		.capacity = (__u64)platter->capacity,
		.nr_sizes = STEADY_CURVE_SIZES,
		.nr_zones = STEADY_CURVE_ZONES,
		.nr_seeks = STEADY_CURVE_SEEKS,
	};

	for (int zone = 0; zone < STEADY_CURVE_ZONES; zone++) {
		curve.zones[zone].offset = (curve.capacity - 1) / (STEADY_CURVE_ZONES - 1) * zone;
		for (int i = 0; i < STEADY_CURVE_SIZES; i++) {
			const double bytes = curve.sizes[i] = 8192ULL << i;
			const double least = seek(platter, CLOSE_BY) +
					     transfer(platter, curve.zones[zone].offset, bytes);

			curve.zones[zone].points[i].min = (__u64)(bytes / (least + platter->turn));
			curve.zones[zone].points[i].mean =
				(__u64)(bytes / (least + platter->turn / 2));
		}
	}
	for (int i = 0; i < STEADY_CURVE_SEEKS; i++) {
		const double distance =
			CLOSE_BY * pow(curve.capacity / CLOSE_BY, i / (STEADY_CURVE_SEEKS - 1.0)) -
			1;

		curve.seeks[i] = (struct steady_curve_seek){
			.distance = (__u64)distance,
			.mean_ns = (__u64)(1e9 * (seek(platter, distance) + platter->turn / 2)),
			.max_ns = (__u64)(1e9 * (seek(platter, distance) + platter->turn)),
		};
	}
	return curve;
}

static int by_place(const void *one, const void *other)
{
	const struct visit *first = one, *second = other;

	return (first->place > second->place) - (first->place < second->place);
}

double time_sweep(const struct platter *platter, struct visit *visits, size_t count,
		  int interruptions)
{
	double time = 0, head;

	if (!count)
		return 0;
	qsort(visits, count, sizeof(*visits), by_place);
	head = visits[count - 1].place;
	for (const struct visit *visit = visits; visit < visits + count; visit++) {
		if (drand48() * count < interruptions)
			head = between(0, platter->capacity);
		time += seek(platter, fabs(visit->place - head)) + between(0, platter->turn) +
			transfer(platter, visit->place, visit->bytes);
		head = visit->place;
	}
	return time;
}
