// SPDX-License-Identifier: GPL-2.0
// test: host
#include <kselftest_harness.h>

#include "example.h"

/* In tenths of a millisecond, since throughputs are rounded. */
static __u64 io_time(const struct steady_curve *curve, enum steady_case which, __u64 bytes,
		     __u64 first, __u64 last)
{
	return (steady_curve_io_ns(curve, which, bytes, first, last) + MS / 20) / (MS / 10);
}

TEST(a_sound_curve_passes)
{
	struct steady_curve curve = example_curve();

	EXPECT_EQ(NULL, steady_curve_check(&curve));
}

#define EXPECT_FAULT(field, value, phrase)                              \
	do {                                                            \
		struct steady_curve curve = example_curve();            \
                                                                        \
		curve.field = value;                                    \
		EXPECT_STREQ(phrase, steady_curve_check(&curve) ?: ""); \
	} while (0)

TEST(each_broken_rule_is_named)
{
	EXPECT_FAULT(reserved, 1, "a reserved field is not 0");
	EXPECT_FAULT(capacity, 0, "the capacity is 0");
	EXPECT_FAULT(nr_sizes, 1, "too few or too many IO sizes");
	EXPECT_FAULT(nr_sizes, STEADY_CURVE_SIZES + 1, "too few or too many IO sizes");
	EXPECT_FAULT(sizes[0], 511, "an IO size is out of range");
	EXPECT_FAULT(sizes[1], 4000, "the IO sizes do not rise");
	EXPECT_FAULT(nr_zones, 0, "too few or too many zones");
	EXPECT_FAULT(zones[1].offset, CAPACITY, "a zone lies beyond the disk's end");
	EXPECT_FAULT(zones[1].offset, 0, "the zones' offsets do not rise");
	EXPECT_FAULT(zones[1].points[2].mean, 5000, "a minimum throughput is above its mean");
	EXPECT_FAULT(zones[1].points[2].min, 0, "a throughput is out of range");
	EXPECT_FAULT(zones[0].points[0].mean, ~0ULL, "a throughput is out of range");
	EXPECT_FAULT(zones[0].points[2].min, 1000, "an IO takes too long");
	EXPECT_FAULT(nr_seeks, 0, "too few or too many seeks");
	EXPECT_FAULT(seeks[2].distance, CAPACITY + 1, "a seek's distance is out of range");
	EXPECT_FAULT(seeks[1].distance, 1, "the seeks' distances do not rise");
	EXPECT_FAULT(seeks[1].max_ns, 1, "a seek's mean time is above its longest");
	EXPECT_FAULT(seeks[0].mean_ns, 0, "a seek's time is out of range");
}

TEST(time_is_interpolated_between_sizes_and_zones)
{
	struct steady_curve curve = example_curve();

	EXPECT_EQ(100, io_time(&curve, STEADY_CASE_MEAN, MB, 0, 0));
	EXPECT_EQ(140, io_time(&curve, STEADY_CASE_WORST, MB, 0, 0));
	EXPECT_EQ(250, io_time(&curve, STEADY_CASE_MEAN, 4 * MB, 0, 0));
	EXPECT_EQ(125, io_time(&curve, STEADY_CASE_MEAN, MB, CAPACITY / 2, CAPACITY / 2));
}

TEST(sizes_beyond_the_curve_are_not_flattered)
{
	struct steady_curve curve = example_curve();

	EXPECT_EQ(50, io_time(&curve, STEADY_CASE_MEAN, 1, 0, 0));
	EXPECT_EQ(5500, io_time(&curve, STEADY_CASE_MEAN, 100 * MB, 0, 0));
}

TEST(a_range_costs_its_slowest_place_even_in_the_middle)
{
	struct steady_curve curve = example_curve();

	EXPECT_EQ(150, io_time(&curve, STEADY_CASE_MEAN, MB, 0, CAPACITY - 1));

	curve.nr_zones = 3;
	curve.zones[2] = curve.zones[0];
	curve.zones[2].offset = CAPACITY - 1;
	curve.zones[1].offset = CAPACITY / 2;
	EXPECT_EQ(150, io_time(&curve, STEADY_CASE_MEAN, MB, 0, CAPACITY - 1));
}

TEST(noise_never_makes_more_cost_less)
{
	struct steady_curve curve = example_curve();

	curve.zones[0].points[1].mean = 1000 * MB;
	curve.seeks[1].mean_ns = 4 * MS;
	EXPECT_EQ(50, io_time(&curve, STEADY_CASE_MEAN, MB, 0, 0));
	EXPECT_EQ(0, steady_curve_travel_ns(&curve, CAPACITY / 16));
}

TEST(travel_is_what_a_seek_takes_beyond_the_shortest)
{
	struct steady_curve curve = example_curve();

	EXPECT_EQ(0, steady_curve_travel_ns(&curve, 0));
	EXPECT_EQ(3 * MS, steady_curve_travel_ns(&curve, CAPACITY / 16));
	EXPECT_EQ(7 * MS, steady_curve_travel_ns(&curve, CAPACITY * 6 / 16));
	EXPECT_EQ(15 * MS, steady_curve_travel_ns(&curve, ~0ULL));
}

TEST(the_square_root_is_exact)
{
	EXPECT_EQ(0, steady_sqrt(0));
	EXPECT_EQ(999, steady_sqrt(999999));
	EXPECT_EQ(1000, steady_sqrt(1000000));
	EXPECT_EQ(0xffffffffULL, steady_sqrt(~0ULL));
}

TEST_HARNESS_MAIN
