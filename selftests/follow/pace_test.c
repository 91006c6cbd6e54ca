// SPDX-License-Identifier: GPL-2.0
// test: host
#include <kselftest_harness.h>

#include "shared/follow/pace.h"

#define MB UINT64_C(1000000)
#define BASE (2 * MB)

/* Reads at @rate for so many @seconds, and is in a call for @busy_percent of that. */
static void go(struct pace *pace, uint64_t rate, int busy_percent, int seconds)
{
	while (seconds--) {
		struct pace_sample now = pace->last;

		now.at_ns += NSEC_PER_SEC;
		now.read_bytes += rate;
		now.passed_bytes += rate;
		now.busy_ns += NSEC_PER_SEC / 100 * busy_percent;
		pace_update(pace, &now, BASE);
	}
}

TEST(a_viewer_keeps_its_rate_through_a_quick_start_and_a_quiet_scene)
{
	struct pace pace = { 0 };

	go(&pace, 3 * BASE, 20, 2);
	EXPECT_EQ(BASE, pace_rate(&pace, BASE, BASE));
	go(&pace, BASE, 5, 1);
	EXPECT_EQ(BASE, pace_rate(&pace, BASE, BASE));
	go(&pace, BASE / 100, 1, 100);
	EXPECT_EQ(BASE, pace_rate(&pace, BASE, BASE));
	EXPECT_FALSE(pace_yields(&pace));
}

TEST(one_who_steadily_needs_more_gets_it_until_that_is_over)
{
	struct pace pace = { 0 };

	go(&pace, 3 * MB, 10, 3);
	EXPECT_EQ(3750000, pace_rate(&pace, BASE, BASE));
	go(&pace, 3 * MB, 10, 70);
	EXPECT_EQ(3750000, pace_rate(&pace, 3750000, BASE));
	go(&pace, MB, 10, 16);
	EXPECT_EQ(BASE, pace_rate(&pace, 3750000, BASE));
	go(&pace, 2100000, 10, 3);
	EXPECT_LT(2100000, pace_rate(&pace, BASE, BASE));
	go(&pace, 7 * MB, 10, 2);
	EXPECT_EQ(PACE_GROWTH_MAX * BASE, pace_rate(&pace, BASE, BASE));
}

TEST(a_copy_gets_no_more_and_gives_way_whether_the_disk_or_its_target_holds_it_back)
{
	struct pace waiting = { 0 }, fast = { 0 };

	go(&waiting, 3 * MB, 98, 3);
	EXPECT_EQ(BASE, pace_rate(&waiting, BASE, BASE));
	EXPECT_FALSE(pace_yields(&waiting));
	go(&waiting, 3 * MB, 98, 15);
	EXPECT_TRUE(pace_yields(&waiting));
	EXPECT_FALSE(pace_is_far_ahead(&waiting, BASE));

	go(&fast, 30 * MB, 10, 2);
	EXPECT_EQ(BASE, pace_rate(&fast, BASE, BASE));
	EXPECT_TRUE(pace_yields(&fast));
	EXPECT_TRUE(pace_is_far_ahead(&fast, BASE));
}

TEST(a_player_that_fills_its_own_buffer_is_a_viewer_before_and_after)
{
	struct pace pace = { 0 };

	go(&pace, 50 * MB, 98, 3);
	go(&pace, BASE, 5, 1);
	EXPECT_FALSE(pace_is_far_ahead(&pace, BASE) || pace_yields(&pace));
	go(&pace, 50 * MB, 98, 5);
	EXPECT_FALSE(pace_is_far_ahead(&pace, BASE) || pace_yields(&pace));
	EXPECT_EQ(BASE, pace_rate(&pace, BASE, BASE));
}

TEST(a_trickle_gets_a_rate_to_match_and_the_whole_once_it_plays)
{
	struct pace pace = { 0 };

	pace_add_gap(&pace, NSEC_PER_SEC * 7 / 10, 0, BASE);
	go(&pace, 50000, 1, 2);
	EXPECT_EQ(200000, pace_rate(&pace, 0, BASE));
	go(&pace, MB, 5, 1);
	EXPECT_EQ(BASE, pace_rate(&pace, 200000, BASE));
}

TEST(bursts_make_a_lead_and_a_pause_does_not)
{
	struct pace bursts = { 0 }, paused = { 0 };

	pace_add_gap(&bursts, 5900 * NSEC_PER_MSEC, 6 * BASE, BASE);
	EXPECT_EQ(6 * NSEC_PER_SEC, bursts.lead_ns);
	pace_add_gap(&paused, 8 * NSEC_PER_SEC, 600 * BASE, BASE);
	pace_add_gap(&paused, 8 * NSEC_PER_SEC, 700 * BASE, BASE);
	EXPECT_EQ(0, paused.lead_ns);
}

TEST(one_who_reads_here_and_there_does_not_read_on)
{
	const struct pace_sample start = { 0 };
	const struct pace_sample skips = { NSEC_PER_SEC, .read_bytes = MB, .passed_bytes = 5 * MB };
	const struct pace_sample repeats = { NSEC_PER_SEC, .read_bytes = MB };
	const struct pace_sample overlaps = { NSEC_PER_SEC, .read_bytes = 2 * MB,
					      .passed_bytes = MB };

	EXPECT_FALSE(pace_reads_on(&start, &skips));
	EXPECT_FALSE(pace_reads_on(&start, &repeats));
	EXPECT_TRUE(pace_reads_on(&start, &overlaps));
}

TEST_HARNESS_MAIN
