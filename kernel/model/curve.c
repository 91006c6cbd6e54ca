// SPDX-License-Identifier: GPL-2.0
/*
 * The curve: what the profiler measured, read back as times.
 *
 * Measurements are noisy, and a larger IO or a longer seek may have come out
 * faster than a smaller one. Lookups take the running maximum, so that cost
 * never falls as the rate rises and admission can search by halving.
 */
#include "curve.h"

static const char *check_sizes(const struct steady_curve *curve)
{
	if (curve->nr_sizes < 2 || curve->nr_sizes > STEADY_CURVE_SIZES)
		return "too few or too many IO sizes";

	for (__u32 i = 0; i < curve->nr_sizes; i++) {
		if (curve->sizes[i] < STEADY_CURVE_SIZE_MIN ||
		    curve->sizes[i] > STEADY_CURVE_SIZE_MAX)
			return "an IO size is out of range";
		if (i && curve->sizes[i] <= curve->sizes[i - 1])
			return "the IO sizes do not rise";
	}
	return NULL;
}

static const char *check_points(const struct steady_curve *curve,
				const struct steady_curve_point *points)
{
	for (__u32 i = 0; i < curve->nr_sizes; i++) {
		__u64 min = points[i].min, mean = points[i].mean;

		if (min > mean)
			return "a minimum throughput is above its mean";
		if (min < STEADY_CURVE_THROUGHPUT_MIN || mean > STEADY_CURVE_THROUGHPUT_MAX)
			return "a throughput is out of range";
		if (steady_scale(curve->sizes[i], STEADY_NS_PER_S, min) > STEADY_CURVE_TIME_MAX_NS)
			return "an IO takes too long";
	}
	return NULL;
}

static const char *check_zones(const struct steady_curve *curve)
{
	if (!curve->nr_zones || curve->nr_zones > STEADY_CURVE_ZONES)
		return "too few or too many zones";

	for (__u32 i = 0; i < curve->nr_zones; i++) {
		const struct steady_curve_zone *zone = &curve->zones[i];
		const char *fault = check_points(curve, zone->points);

		if (zone->offset >= curve->capacity)
			return "a zone lies beyond the disk's end";
		if (i && zone->offset <= curve->zones[i - 1].offset)
			return "the zones' offsets do not rise";
		if (fault)
			return fault;
	}
	return NULL;
}

static const char *check_seeks(const struct steady_curve *curve)
{
	if (!curve->nr_seeks || curve->nr_seeks > STEADY_CURVE_SEEKS)
		return "too few or too many seeks";

	for (__u32 i = 0; i < curve->nr_seeks; i++) {
		const struct steady_curve_seek *seek = &curve->seeks[i];

		if (!seek->distance || seek->distance > curve->capacity)
			return "a seek's distance is out of range";
		if (i && seek->distance <= curve->seeks[i - 1].distance)
			return "the seeks' distances do not rise";
		if (seek->mean_ns > seek->max_ns)
			return "a seek's mean time is above its longest";
		if (!seek->mean_ns || seek->max_ns > STEADY_CURVE_TIME_MAX_NS)
			return "a seek's time is out of range";
	}
	return NULL;
}

static bool has_writes(const struct steady_curve *curve)
{
	return curve->writes.points[0].mean;
}

static const char *check_writes(const struct steady_curve *curve)
{
	const struct steady_curve_writes *writes = &curve->writes;
	__u64 any = writes->offset | writes->flush_ns;

	for (__u32 i = 0; i < curve->nr_sizes; i++)
		any |= writes->points[i].min | writes->points[i].mean;
	if (!any)
		return NULL;

	if (writes->offset >= curve->capacity)
		return "the writes lie beyond the disk's end";
	if (writes->flush_ns > STEADY_CURVE_TIME_MAX_NS)
		return "a flush takes too long";
	return check_points(curve, writes->points);
}

const char *steady_curve_check(const struct steady_curve *curve)
{
	const char *fault;

	if (curve->reserved)
		return "a reserved field is not 0";
	if (!curve->capacity)
		return "the capacity is 0";

	fault = check_sizes(curve);
	if (!fault)
		fault = check_zones(curve);
	if (!fault)
		fault = check_seeks(curve);
	if (!fault)
		fault = check_writes(curve);
	return fault;
}

static __u64 slow_ns(__u64 time_ns, __u32 slowness)
{
	return steady_min(steady_scale(time_ns, slowness, STEADY_AS_PROFILED),
			  STEADY_CURVE_TIME_MAX_NS);
}

static __u64 slow_throughput(__u64 throughput, __u64 bytes, __u32 slowness)
{
	__u64 least = steady_scale(bytes, STEADY_NS_PER_S, STEADY_CURVE_TIME_MAX_NS) + 1;

	least = steady_min(steady_max(least, STEADY_CURVE_THROUGHPUT_MIN), throughput);
	return steady_max(steady_scale(throughput, STEADY_AS_PROFILED, slowness), least);
}

static void slow_points(const struct steady_curve *curve, struct steady_curve_point *points,
			__u32 slowness)
{
	for (__u32 i = 0; i < curve->nr_sizes; i++) {
		points[i].min = slow_throughput(points[i].min, curve->sizes[i], slowness);
		points[i].mean = slow_throughput(points[i].mean, curve->sizes[i], slowness);
	}
}

void steady_curve_slow_down(struct steady_curve *slow, const struct steady_curve *curve,
			    __u32 slowness)
{
	*slow = *curve;
	for (__u32 i = 0; i < curve->nr_zones; i++)
		slow_points(curve, slow->zones[i].points, slowness);
	for (__u32 i = 0; i < curve->nr_seeks; i++) {
		slow->seeks[i].mean_ns = slow_ns(curve->seeks[i].mean_ns, slowness);
		slow->seeks[i].max_ns = slow_ns(curve->seeks[i].max_ns, slowness);
	}
	slow_points(curve, slow->writes.points, slowness);
	slow->writes.flush_ns = slow_ns(curve->writes.flush_ns, slowness);
}

static __u64 points_ns(const struct steady_curve *curve, const struct steady_curve_point *points,
		       enum steady_case which, __u64 bytes)
{
	__u64 size = 0, time = 0;

	for (__u32 i = 0; i < curve->nr_sizes; i++) {
		__u64 throughput = which == STEADY_CASE_WORST ? points[i].min : points[i].mean;
		__u64 next = steady_scale(curve->sizes[i], STEADY_NS_PER_S, throughput);

		next = steady_max(next, time);
		if (bytes <= curve->sizes[i])
			return i ? steady_between(bytes, size, time, curve->sizes[i], next) : next;
		size = curve->sizes[i];
		time = next;
	}
	return steady_scale(time, bytes, size);
}

static __u64 zone_io_ns(const struct steady_curve *curve, __u32 zone, enum steady_case which,
			__u64 bytes)
{
	return points_ns(curve, curve->zones[zone].points, which, bytes);
}

static __u64 place_io_ns(const struct steady_curve *curve, __u64 offset, enum steady_case which,
			 __u64 bytes)
{
	const struct steady_curve_zone *zones = curve->zones;
	__u32 i = 0;

	while (i + 1 < curve->nr_zones && zones[i + 1].offset <= offset)
		i++;
	if (i + 1 == curve->nr_zones || offset <= zones[i].offset)
		return zone_io_ns(curve, i, which, bytes);

	return steady_between(offset, zones[i].offset, zone_io_ns(curve, i, which, bytes),
			      zones[i + 1].offset, zone_io_ns(curve, i + 1, which, bytes));
}

__u64 steady_curve_io_ns(const struct steady_curve *curve, enum steady_case which, __u64 bytes,
			 __u64 first, __u64 last)
{
	__u64 time = steady_max(place_io_ns(curve, first, which, bytes),
				place_io_ns(curve, last, which, bytes));

	for (__u32 i = 0; i < curve->nr_zones; i++) {
		if (curve->zones[i].offset > first && curve->zones[i].offset < last)
			time = steady_max(time, zone_io_ns(curve, i, which, bytes));
	}
	return time;
}

__u64 steady_curve_write_extra_ns(const struct steady_curve *curve, enum steady_case which,
				  __u64 bytes)
{
	const struct steady_curve_writes *writes = &curve->writes;

	/* A head must settle more closely on its track to write than to read. */
	if (!has_writes(curve))
		return steady_div(curve->seeks[0].mean_ns, 10);

	return steady_excess(points_ns(curve, writes->points, which, bytes),
			     place_io_ns(curve, writes->offset, which, bytes));
}

__u64 steady_curve_flush_ns(const struct steady_curve *curve)
{
	return has_writes(curve) ? curve->writes.flush_ns : curve->seeks[0].max_ns;
}

__u64 steady_curve_access_ns(const struct steady_curve *curve, enum steady_case which,
			     __u64 distance)
{
	__u64 reached = 0, time = 0;

	for (__u32 i = 0; i < curve->nr_seeks; i++) {
		const struct steady_curve_seek *seek = &curve->seeks[i];
		__u64 next = which == STEADY_CASE_WORST ? seek->max_ns : seek->mean_ns;

		next = steady_max(next, time);
		if (distance <= seek->distance)
			return i ? steady_between(distance, reached, time, seek->distance, next) :
				   next;
		reached = seek->distance;
		time = next;
	}
	return time;
}

__u64 steady_curve_travel_ns(const struct steady_curve *curve, __u64 distance)
{
	return steady_curve_access_ns(curve, STEADY_CASE_MEAN, distance) - curve->seeks[0].mean_ns;
}

__u64 steady_curve_random_travel_ns(const struct steady_curve *curve)
{
	/* On average they are a third of the disk apart. */
	return steady_curve_travel_ns(curve, steady_div(curve->capacity, 3));
}
