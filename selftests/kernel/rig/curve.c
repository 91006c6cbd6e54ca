// SPDX-License-Identifier: GPL-2.0
#include "curve.h"
#include "guest.h"

#define TURN_NS (NS_PER_S / 120)
#define STROKE_SEEK_NS (18 * NS_PER_MS)
#define CLOSE_BY (4 * MIB)

/* Straight lines between the entries cut the corners of the real curve. */
#define PESSIMISM_PERCENT 108

const struct drive usual_drive = { "7200", 250 * MB, 120 * MB, 1 * NS_PER_MS };
const struct drive old_drive = { "wd400bb", 31 * MB, 21 * MB, 2 * NS_PER_MS };

static struct steady_curve_zone make_zone(const struct drive *drive,
					  const struct steady_curve *curve, int index)
{
	int64_t rate = drive->outer_rate -
		       (drive->outer_rate - drive->inner_rate) * index / (curve->nr_zones - 1);
	struct steady_curve_zone zone = { .offset = curve->capacity / curve->nr_zones * index };

	for (uint32_t i = 0; i < curve->nr_sizes; i++) {
		int64_t size = curve->sizes[i];
		int64_t least_ns = drive->track_seek_ns + size * NS_PER_S / rate;

		zone.points[i].min = size * NS_PER_S / (least_ns + TURN_NS);
		zone.points[i].mean = size * NS_PER_S / (least_ns + TURN_NS / 2);
	}
	return zone;
}

/* A seek grows partly with the root of the distance, so the entries lie at even roots. */
static struct steady_curve_seek make_seek(const struct drive *drive,
					  const struct steady_curve *curve, int index)
{
	double root = (double)index / (curve->nr_seeks - 1);
	double stroke = 0.6 * root + 0.4 * root * root;
	int64_t ns =
		drive->track_seek_ns + (int64_t)(stroke * (STROKE_SEEK_NS - drive->track_seek_ns));

	return (struct steady_curve_seek){
		.distance = index ? (uint64_t)(root * root * curve->capacity) : CLOSE_BY,
		.mean_ns = ns + TURN_NS / 2,
		.max_ns = ns + TURN_NS,
	};
}

struct steady_curve synthetic_curve(const struct drive *drive, uint64_t capacity)
{
	struct steady_curve curve = {
		.capacity = capacity,
		.nr_sizes = STEADY_CURVE_SIZES,
		.nr_zones = STEADY_CURVE_ZONES,
		.nr_seeks = STEADY_CURVE_SEEKS,
	};

	for (int i = 0; i < STEADY_CURVE_SIZES; i++)
		curve.sizes[i] = 8 * KIB << i;
	for (int i = 0; i < STEADY_CURVE_ZONES; i++)
		curve.zones[i] = make_zone(drive, &curve, i);
	for (int i = 0; i < STEADY_CURVE_SEEKS; i++)
		curve.seeks[i] = make_seek(drive, &curve, i);
	scale_curve(&curve, PESSIMISM_PERCENT);
	return curve;
}

static void scale(__u64 *value, double factor)
{
	*value = (uint64_t)(factor * *value);
}

void scale_curve(struct steady_curve *curve, double percent)
{
	for (uint32_t i = 0; i < curve->nr_zones; i++) {
		for (uint32_t j = 0; j < curve->nr_sizes; j++) {
			scale(&curve->zones[i].points[j].min, 100 / percent);
			scale(&curve->zones[i].points[j].mean, 100 / percent);
		}
	}
	for (uint32_t i = 0; i < curve->nr_seeks; i++) {
		scale(&curve->seeks[i].mean_ns, percent / 100);
		scale(&curve->seeks[i].max_ns, percent / 100);
	}
}
