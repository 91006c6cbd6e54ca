// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "shared/util/util.h"
#include "model/curve.h"
#include "shared/profile/measure.h"

/* A measured mean is believed over the estimate beyond this many standard errors. */
#define SIGNIFICANT_ERRORS 4

/* A write that is quicker than a read is charged as a read, so more would tell nothing. */
#define WRITE_SPEEDUP_MAX 16

#define SETTLED_SAMPLES 6
#define SETTLED_PERCENT 3

/* A mean time, and the number of samples behind it. */
struct mean {
	double ns;
	double count;
};

void series_add(struct series *series, int64_t ns)
{
	unsigned int i = series->count++;

	for (; i && series->ns[i - 1] > ns; i--)
		series->ns[i] = series->ns[i - 1];
	series->ns[i] = ns;
}

int64_t series_median(const struct series *series)
{
	return series->ns[(series->count - 1) / 2];
}

static int64_t series_max(const struct series *series)
{
	return series->ns[series->count - 1];
}

bool series_is_settled(const struct series *series)
{
	return series->count >= SETTLED_SAMPLES &&
	       (series_max(series) - series->ns[0]) * 100 < series->ns[0] * SETTLED_PERCENT;
}

/* The interquartile range. */
static int64_t series_spread(const struct series *series)
{
	return series->ns[(series->count - 1) * 3 / 4] - series->ns[(series->count - 1) / 4];
}

static struct mean series_mean(const struct series *series)
{
	double sum = 0;

	for (unsigned int i = 0; i < series->count; i++)
		sum += (double)series->ns[i];
	return (struct mean){ .ns = sum / series->count, .count = series->count };
}

unsigned int samples_count(const struct sample_set *sample_set)
{
	unsigned int count = 0;

	for (unsigned int zone = 0; zone < sample_set->nr_zones; zone++)
		for (unsigned int size = 0; size < sample_set->nr_sizes; size++)
			count += sample_set->zones[zone][size].count;
	for (unsigned int seek = 0; seek < sample_set->nr_seeks; seek++)
		count += sample_set->seeks[seek].count;
	return count;
}

/* The spread of the smallest reads: on a hard disk, half a revolution. */
static int64_t samples_spread(const struct sample_set *sample_set)
{
	struct series spreads = { 0 };

	for (unsigned int zone = 0; zone < sample_set->nr_zones; zone++)
		series_add(&spreads, series_spread(&sample_set->zones[zone][0]));
	return spreads.ns[spreads.count / 2];
}

/*
 * Rotational delay is uniform, so its longest is one spread above the median.
 * Returns by how much the slowest read passes that and a margin for chance.
 */
static int64_t excess(const struct series *series, int64_t disk_spread)
{
	int64_t median = series_median(series);
	int64_t spread = MAX(disk_spread, series_spread(series));

	return series_max(series) - median - MAX(spread * 3 / 2, median / 4);
}

struct series *samples_worst_outlier(struct sample_set *sample_set)
{
	const unsigned int nr_points = sample_set->nr_zones * sample_set->nr_sizes;
	const int64_t spread = samples_spread(sample_set);
	struct series *worst = NULL;

	for (unsigned int i = 0; i < nr_points + sample_set->nr_seeks; i++) {
		struct series *series = i < nr_points ?
						&sample_set->zones[i / sample_set->nr_sizes]
								  [i % sample_set->nr_sizes] :
						&sample_set->seeks[i - nr_points];

		if (excess(series, spread) > (worst ? excess(worst, spread) : 0))
			worst = series;
	}
	return worst;
}

static struct mean pool(struct mean a, struct mean b)
{
	double count = a.count + b.count;

	return (struct mean){ .ns = (a.ns * a.count + b.ns * b.count) / count, .count = count };
}

/*
 * A longer seek or a larger read is never quicker, so neighbours that say
 * otherwise differ by chance, and share their mean (isotonic regression).
 */
static void make_rising(struct mean *means, unsigned int count)
{
	for (unsigned int last = 1; last < count; last++) {
		struct mean shared = means[last];
		unsigned int first = last;

		while (first && means[first - 1].ns > shared.ns)
			shared = pool(shared, means[--first]);
		for (unsigned int i = first; i <= last; i++)
			means[i].ns = shared.ns;
	}
}

/* Every zone weighs the same, so that each size describes the same average place. */
static struct mean mean_over_zones(const struct sample_set *sample_set, unsigned int size)
{
	struct mean all = { 0 };

	for (unsigned int zone = 0; zone < sample_set->nr_zones; zone++) {
		struct mean one = series_mean(&sample_set->zones[zone][size]);

		all.ns += one.ns / sample_set->nr_zones;
		all.count += one.count;
	}
	return all;
}

/* What a byte costs in this zone beyond the disk's average, by least squares. */
static double extra_ns_per_byte(const struct series *zone, const struct mean *average,
				unsigned int nr_sizes)
{
	double products = 0, squares = 0;

	for (unsigned int size = 0; size < nr_sizes; size++) {
		struct mean measured = series_mean(&zone[size]);
		double bytes = (double)zone[size].size;

		products += measured.count * bytes * (measured.ns - average[size].ns);
		squares += measured.count * bytes * bytes;
	}
	return products / squares;
}

static uint64_t throughput(uint64_t bytes, double ns)
{
	return (uint64_t)((double)bytes * NSEC_PER_SEC / ns);
}

/*
 * One point has too few samples to average the rotation out: 50 leave an error
 * of 0.35 ms. But zones differ only in what a byte costs, so @estimate_ns draws
 * on all of them. It stands unless the point's own samples contradict it.
 */
static struct steady_curve_point point(const struct series *series, double estimate_ns,
				       int64_t spread)
{
	/* A uniform distribution's variance is a third of its spread squared. */
	const double variance = (double)spread * (double)spread / 3;
	struct mean measured = series_mean(series);
	double gap = measured.ns - estimate_ns;

	if (estimate_ns <= 0 ||
	    gap * gap * measured.count > SIGNIFICANT_ERRORS * SIGNIFICANT_ERRORS * variance)
		estimate_ns = measured.ns;
	return (struct steady_curve_point){
		.min = throughput(series->size, MAX(estimate_ns, (double)series_max(series))),
		.mean = throughput(series->size, estimate_ns),
	};
}

static void fill_zones(const struct sample_set *sample_set, struct steady_curve *curve)
{
	const int64_t spread = samples_spread(sample_set);
	struct mean average[STEADY_CURVE_SIZES];

	for (unsigned int size = 0; size < sample_set->nr_sizes; size++) {
		curve->sizes[size] = sample_set->zones[0][size].size;
		average[size] = mean_over_zones(sample_set, size);
	}
	make_rising(average, sample_set->nr_sizes);

	for (unsigned int zone = 0; zone < sample_set->nr_zones; zone++) {
		const struct series *series = sample_set->zones[zone];
		double extra = extra_ns_per_byte(series, average, sample_set->nr_sizes);

		curve->zones[zone].offset = sample_set->offsets[zone];
		for (unsigned int size = 0; size < sample_set->nr_sizes; size++)
			curve->zones[zone].points[size] =
				point(&series[size],
				      average[size].ns + extra * (double)series[size].size, spread);
	}
}

static void fill_seeks(const struct sample_set *sample_set, struct steady_curve *curve)
{
	struct mean means[STEADY_CURVE_SEEKS] = { mean_over_zones(sample_set, 0) };
	struct steady_curve_seek *seeks = curve->seeks;

	seeks[0].distance = sample_set->close;
	for (unsigned int zone = 0; zone < sample_set->nr_zones; zone++)
		seeks[0].max_ns =
			MAX(seeks[0].max_ns, (uint64_t)series_max(&sample_set->zones[zone][0]));

	for (unsigned int i = 0; i < sample_set->nr_seeks; i++) {
		seeks[i + 1].distance = sample_set->seeks[i].distance;
		seeks[i + 1].max_ns = series_max(&sample_set->seeks[i]);
		means[i + 1] = series_mean(&sample_set->seeks[i]);
	}
	make_rising(means, curve->nr_seeks);

	for (unsigned int i = 0; i < curve->nr_seeks; i++) {
		seeks[i].mean_ns = (uint64_t)means[i].ns;
		seeks[i].max_ns = MAX(seeks[i].max_ns, seeks[i].mean_ns);
	}
}

void samples_to_curve(const struct sample_set *sample_set, struct steady_curve *curve)
{
	memset(curve, 0, sizeof(*curve));
	curve->capacity = sample_set->capacity;
	curve->nr_sizes = sample_set->nr_sizes;
	curve->nr_zones = sample_set->nr_zones;
	curve->nr_seeks = sample_set->nr_seeks + 1;
	fill_zones(sample_set, curve);
	fill_seeks(sample_set, curve);
}

/* A straight line through weighted points, by least squares. */
struct line {
	double weight, x, y, xx, xy;
};

static void line_add(struct line *line, double x, double y, double weight)
{
	line->weight += weight;
	line->x += weight * x;
	line->y += weight * y;
	line->xx += weight * x * x;
	line->xy += weight * x * y;
}

static double line_at(const struct line *line, double x)
{
	const double slope = (line->weight * line->xy - line->x * line->y) /
			     (line->weight * line->xx - line->x * line->x);

	return (line->y + slope * (line->weight * x - line->x)) / line->weight;
}

/*
 * Admission charges what a write takes beyond a read, which is small beside the
 * noise of either. So all sizes share one estimate of it: a time for each write
 * and a time for each byte.
 */
void samples_to_writes(const struct sample_set *sample_set, struct steady_curve *curve)
{
	const int64_t flush_ns =
		sample_set->nr_seeks ? (int64_t)series_mean(sample_set->seeks).ns : 0;
	const uint64_t offset = sample_set->offsets[0];
	struct series net[STEADY_CURVE_SIZES];
	double read_ns[STEADY_CURVE_SIZES];
	struct line extra = { 0 };

	for (unsigned int size = 0; size < sample_set->nr_sizes; size++) {
		struct series *series = &net[size];

		*series = sample_set->zones[0][size];
		read_ns[size] = (double)steady_curve_io_ns(curve, STEADY_CASE_MEAN, series->size,
							   offset, offset);
		/* A write can hide in its flush, but must stay believable. */
		for (unsigned int i = 0; i < series->count; i++)
			series->ns[i] = MAX(series->ns[i] - flush_ns,
					    (int64_t)read_ns[size] / WRITE_SPEEDUP_MAX + 1);
		line_add(&extra, (double)series->size, series_mean(series).ns - read_ns[size],
			 series->count);
	}

	curve->writes.offset = offset;
	curve->writes.flush_ns = flush_ns;
	for (unsigned int size = 0; size < sample_set->nr_sizes; size++)
		curve->writes.points[size] =
			point(&net[size], read_ns[size] + line_at(&extra, (double)net[size].size),
			      samples_spread(sample_set));
}
