// SPDX-License-Identifier: GPL-2.0
/* The order of a fragment's frames, a client's clock, and drift. */
// test: host
#include "shared/title/layering.h"
#include "shared/util/drift.h"
#include "shared/util/util.h"
#include "src/steady-serve/pacing.h"

#include <kselftest_harness.h>

#define FRAMES_MAX 16

/*
 * @kinds has a letter for each frame as it is decoded: I is fresh and B disposable. @times has
 * a digit for when it is shown. Returns those digits in the chosen order, with a bar after the base.
 */
static const char *order_of(const char *kinds, const char *times, bool runs_on)
{
	static char text[FRAMES_MAX + 2];
	const size_t count = strlen(kinds);
	struct frame frames[FRAMES_MAX] = { 0 };
	size_t order[FRAMES_MAX], base;

	for (size_t i = 0; i < count; i++)
		frames[i] = (struct frame){ (times[i] - '0') * NSEC_PER_SEC, kinds[i] == 'I',
					    kinds[i] == 'B' };
	base = order_frames(frames, count, count * NSEC_PER_SEC, runs_on, order);

	memset(text, 0, sizeof(text));
	text[base] = '|';
	for (size_t i = 0; i < count; i++)
		text[i + (i >= base)] = times[order[i]];
	return text;
}

TEST(frames_that_stand_alone_halve_the_gaps)
{
	EXPECT_STREQ("0|4261357", order_of("IIIIIIII", "01234567", false));
}

TEST(a_frame_comes_after_all_that_it_may_refer_to)
{
	EXPECT_STREQ("0|1234", order_of("IPPPP", "01234", false));
	EXPECT_STREQ("0|361425", order_of("IPBBPBB", "0312645", false));
}

TEST(groups_of_pictures_take_turns)
{
	EXPECT_STREQ("0|4152637", order_of("IPPPIPPP", "01234567", false));
}

TEST(what_the_next_fragment_refers_to_is_in_the_base)
{
	EXPECT_STREQ("035|124", order_of("IPPIPB", "012354", true));
}

TEST(drift_is_summed_over_all_units_and_over_each_run_of_late_ones)
{
	static const int64_t lateness[] = { -5, 3, 4, 0, 6, -1, 1, 1 };
	struct drift drift = { 0 };

	for (size_t i = 0; i < ARRAY_SIZE(lateness); i++)
		drift_add(&drift, lateness[i]);
	EXPECT_EQ(8, drift.units);
	EXPECT_EQ(5, drift.late_units);
	EXPECT_EQ(6, drift.most_ns);
	EXPECT_EQ(15, drift.aggregate_ns);
	EXPECT_EQ(7, drift.consecutive_ns);
}

TEST(a_buffer_has_room_as_its_units_fall_due)
{
	struct pace pace = { .buffer_bytes = 250 };
	int64_t until_ns;

	for (int unit = 0; unit < 3; unit++) {
		pace.sent += 100;
		pace_mark(&pace, 40 * unit, 1000);
	}
	EXPECT_EQ(50, pace_room(&pace, 1039, &until_ns));
	pace.sent += 50;
	EXPECT_EQ(0, pace_room(&pace, 1039, &until_ns));
	EXPECT_EQ(1040, until_ns);
	EXPECT_EQ(100, pace_room(&pace, 1040, &until_ns));
	pace_restart(&pace);
}

TEST(a_unit_is_late_by_the_disk_and_not_by_a_pause)
{
	struct pace pace = { 0 };

	EXPECT_EQ(0, pace_mark(&pace, 500, 1000));
	EXPECT_EQ(260, pace_mark(&pace, 540, 1300));
	pace_note_wait(&pace, 9000);
	EXPECT_EQ(-40, pace_mark(&pace, 580, 9000));
}

TEST_HARNESS_MAIN
