/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_PROFILE_SAMPLES_H
#define STEADY_PROFILE_SAMPLES_H

#include <stdbool.h>
#include <stdint.h>

#include <linux/steady.h>

#define SERIES_SAMPLES_MAX 160

/* The times of reads of one kind, in rising order. */
struct series {
	uint64_t size;
	/* From the read before; 0 for reads close by in @zone. */
	uint64_t distance;
	unsigned int zone;
	unsigned int count;
	int64_t ns[SERIES_SAMPLES_MAX];
};

/* All that was measured on a disk. The shortest seek is the zones' smallest size. */
struct sample_set {
	uint64_t capacity;
	uint64_t close;
	unsigned int nr_zones;
	unsigned int nr_sizes;
	unsigned int nr_seeks;
	uint64_t offsets[STEADY_CURVE_ZONES];
	struct series zones[STEADY_CURVE_ZONES][STEADY_CURVE_SIZES];
	struct series seeks[STEADY_CURVE_SEEKS - 1];
};

void series_add(struct series *series, int64_t ns);
/* Of an even count, the lower: with two samples, one may be a hiccup. */
int64_t series_median(const struct series *series);
/* Whether the samples agree so well that more would tell nothing, as on solid state. */
bool series_is_settled(const struct series *series);

unsigned int samples_count(const struct sample_set *sample_set);
/* The series whose slowest read stands out most, or NULL if none does. */
struct series *samples_worst_outlier(struct sample_set *sample_set);
/* Every series must have a sample. */
void samples_to_curve(const struct sample_set *sample_set, struct steady_curve *curve);
/*
 * Adds the writes to a curve. @sample_set has one zone, of writes with their flushes,
 * and a series of bare flushes in place of seeks if the disk has a cache.
 */
void samples_to_writes(const struct sample_set *sample_set, struct steady_curve *curve);

#endif
