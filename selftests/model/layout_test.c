// SPDX-License-Identifier: GPL-2.0
// test: host
#include <kselftest_harness.h>

#include "example.h"

#define PIECES 200

TEST(a_contiguous_file_has_no_breaks)
{
	struct steady_layout layout = example_file(500 * MB, 1, 1000 * MB, 0);

	EXPECT_EQ(500 * MB, layout.first);
	EXPECT_EQ(1500 * MB - 1, layout.last);
	EXPECT_FALSE(layout.growing);
	EXPECT_EQ(0, steady_layout_breaks(&layout, ~0ULL).count);
}

TEST(an_empty_file_may_grow_anywhere)
{
	EXPECT_TRUE(example_file(0, 0, 0, 0).growing);
}

TEST(even_pieces_are_counted_closely_between_levels)
{
	struct steady_layout layout = example_file(0, 1000, 65536, 4096);
	struct steady_breaks breaks = steady_layout_breaks(&layout, 17 * 65536ULL);

	EXPECT_EQ(17, breaks.count);
	EXPECT_EQ(17 * 4096ULL, breaks.distance);
}

static struct steady_breaks count_by_hand(const struct steady_fragment *pieces, __u64 bytes)
{
	struct steady_breaks worst = { 0 };

	for (int from = 1; from < PIECES; from++) {
		struct steady_breaks seen = { 0 };

		for (int i = from; i < PIECES && pieces[i].position - pieces[from].position < bytes;
		     i++) {
			__u64 end = pieces[i - 1].offset + pieces[i - 1].length;

			seen.count++;
			seen.distance += steady_max(end, pieces[i].offset) -
					 steady_min(end, pieces[i].offset);
		}
		worst.count = steady_max(worst.count, seen.count);
		worst.distance = steady_max(worst.distance, seen.distance);
	}
	return worst;
}

TEST(no_window_of_a_random_file_has_more_than_the_bound)
{
	unsigned short seed[3] = { 1, 2, 3 };

	for (int round = 0; round < 500; round++) {
		struct steady_fragment pieces[PIECES];
		__u64 bytes = 16384 + nrand48(seed) % (16384 << round % 14);
		struct steady_breaks bound, truth;
		struct steady_layout layout;
		__u64 position = 0;

		for (int i = 0; i < PIECES; i++) {
			pieces[i].position = position;
			pieces[i].offset = nrand48(seed) * 16ULL;
			pieces[i].length = 4096ULL << nrand48(seed) % 12;
			position += pieces[i].length;
		}
		steady_layout_init(&layout, pieces, PIECES, false);

		bound = steady_layout_breaks(&layout, bytes);
		truth = count_by_hand(pieces, bytes);
		ASSERT_GE(bound.count, truth.count);
		ASSERT_GE(bound.distance, truth.distance);
		ASSERT_LE(bound.count, 2 * truth.count);
	}
}

TEST_HARNESS_MAIN
