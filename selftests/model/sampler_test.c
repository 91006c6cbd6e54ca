// SPDX-License-Identifier: GPL-2.0
// test: host
#include <stdint.h>

#include <kselftest_harness.h>

#include "example.h"

#define HOUR (3600 * SECOND)
#define LONGEST STEADY_SCHEDULE_SECONDS_MAX

TEST(a_length_is_rounded_up_and_is_zero_past_any_limit)
{
	EXPECT_EQ(1, steady_schedule_seconds(1, MS));
	EXPECT_EQ(1, steady_schedule_seconds(25, 40 * MS));
	EXPECT_EQ(2, steady_schedule_seconds(26, 40 * MS));
	EXPECT_EQ(LONGEST, steady_schedule_seconds(36, HOUR));
	EXPECT_EQ(8389, steady_schedule_seconds(STEADY_SCHEDULE_SLOTS_MAX, MS));
	/* A day of 60 frames a second. */
	EXPECT_EQ(86400, steady_schedule_seconds(86400 * 60ULL, SECOND / 60));

	EXPECT_EQ(0, steady_schedule_seconds(0, SECOND));
	EXPECT_EQ(0, steady_schedule_seconds(1, 0));
	EXPECT_EQ(0, steady_schedule_seconds(1, MS - 1));
	EXPECT_EQ(0, steady_schedule_seconds(1, HOUR + 1));
	EXPECT_EQ(0, steady_schedule_seconds(LONGEST + 1, SECOND));
	EXPECT_EQ(0, steady_schedule_seconds(LONGEST, SECOND + 1));
	EXPECT_EQ(0, steady_schedule_seconds(STEADY_SCHEDULE_SLOTS_MAX + 1, MS));
	/* These products wrap to a second or so. */
	EXPECT_EQ(0, steady_schedule_seconds((1ULL << 55) + 1, SECOND));
	EXPECT_EQ(0, steady_schedule_seconds(1ULL << 23, (1ULL << 41) + 128));
}

TEST(a_slot_that_straddles_seconds_is_shared_by_time)
{
	const __u64 slots[] = { 1500, 0, 6000 };
	const __u64 offsets[] = { 0, 1000, 1500, 1500, 5500, 7500 };
	const struct steady_schedule *schedule = example_schedule(slots, 3, 1500 * MS);

	ASSERT_EQ(5, schedule->seconds);
	EXPECT_EQ(0, memcmp(offsets, schedule->offsets, sizeof(offsets)));
	EXPECT_EQ(4000, schedule->peak_rate);
	EXPECT_EQ(1500, schedule->mean_rate);
}

/* In real numbers. */
static double offset_by_hand(const __u64 *slots, __u32 count, __u64 slot_ns, __u64 time_ns)
{
	double offset = 0;

	for (__u64 i = 0; i < count && i * slot_ns < time_ns; i++)
		offset += (double)slots[i] * steady_min(time_ns - i * slot_ns, slot_ns) / slot_ns;
	return offset;
}

TEST(odd_slots_in_batches_of_any_size_lose_no_byte_and_write_no_more_than_promised)
{
	const __u64 lengths[] = { MS,	      1000003,	  33366667,	 41708333,
				  SECOND - 1, SECOND + 1, 7 * SECOND / 3 };
	unsigned short seed[3] = { 1, 2, 3 };

	for (unsigned int round = 0; round < 70; round++) {
		__u64 slot_ns = lengths[round % ARRAY_SIZE(lengths)], slots[1500], offsets[4000];
		__u32 count = 1 + nrand48(seed) % ARRAY_SIZE(slots), batch = 1 + round * 3;
		__u32 seconds = steady_schedule_seconds(count, slot_ns);
		struct steady_schedule schedule;
		struct steady_sampler sampler = steady_sampler_begin(&schedule, offsets, slot_ns);

		offsets[seconds + 1] = ~0ULL;
		for (__u32 i = 0; i < count; i++)
			slots[i] = i % 3 ? 0 : 1 + nrand48(seed) % MB;
		for (__u32 i = 0; i < count; i += batch)
			ASSERT_TRUE(steady_sampler_add(&sampler, slots + i,
						       steady_min(batch, count - i)));
		ASSERT_TRUE(steady_sampler_end(&sampler));

		ASSERT_EQ(seconds, schedule.seconds);
		ASSERT_EQ(~0ULL, offsets[seconds + 1]);
		for (__u32 i = 0; i <= seconds; i++) {
			double error =
				offsets[i] - offset_by_hand(slots, count, slot_ns, i * SECOND);

			ASSERT_TRUE(error > -0.01 && error < 1);
		}
	}
}

static bool is_accepted(__u64 bytes, __u64 slot_ns)
{
	static __u64 offsets[3601];
	struct steady_schedule schedule;
	struct steady_sampler sampler = steady_sampler_begin(&schedule, offsets, slot_ns);

	return steady_sampler_add(&sampler, &bytes, 1) && steady_sampler_end(&sampler);
}

TEST(a_slot_above_the_highest_rate_and_a_schedule_of_nothing_are_refused)
{
	EXPECT_TRUE(is_accepted(STEADY_RATE_MAX / 1000, MS));
	EXPECT_FALSE(is_accepted(STEADY_RATE_MAX / 1000 + 1, MS));
	EXPECT_TRUE(is_accepted(STEADY_RATE_MAX * 3600, HOUR));
	EXPECT_FALSE(is_accepted(STEADY_RATE_MAX * 3600 + 1, HOUR));
	EXPECT_FALSE(is_accepted(~0ULL, SECOND));
	EXPECT_FALSE(is_accepted(0, SECOND));
}

TEST(the_largest_and_the_smallest_schedule_keep_their_rates)
{
	__u64 slots[36] = { 1 };
	const struct steady_schedule *schedule = example_schedule(slots, 36, HOUR);

	EXPECT_EQ(1, schedule->mean_rate);
	EXPECT_EQ(1, schedule->peak_rate);
	EXPECT_LE(LONGEST * SECOND, steady_schedule_time_ns(schedule, INT64_MAX));

	for (int i = 0; i < 36; i++)
		slots[i] = STEADY_RATE_MAX * 3600;
	schedule = example_schedule(slots, 36, HOUR);
	EXPECT_EQ(STEADY_RATE_MAX, schedule->mean_rate);
	EXPECT_EQ(STEADY_RATE_MAX, schedule->peak_rate);
	EXPECT_EQ(STEADY_RATE_MAX * LONGEST, steady_schedule_offset(schedule, LONGEST * SECOND));
	EXPECT_LE(LONGEST * SECOND, steady_schedule_time_ns(schedule, INT64_MAX));
}

TEST(a_reader_goes_evenly_within_a_second_waits_in_a_gap_and_ends_at_the_mean)
{
	const __u64 slots[] = { 1000, 0, 0, 7000 };
	const struct steady_schedule *schedule = example_schedule(slots, 4, SECOND);

	EXPECT_EQ(250, steady_schedule_offset(schedule, 250 * MS));
	EXPECT_EQ(1000, steady_schedule_offset(schedule, 2500 * MS));
	EXPECT_EQ(4500, steady_schedule_offset(schedule, 3500 * MS));
	EXPECT_EQ(13000, steady_schedule_offset(schedule, 6500 * MS));

	EXPECT_EQ(0, steady_schedule_time_ns(schedule, 0));
	EXPECT_EQ(250 * MS, steady_schedule_time_ns(schedule, 250));
	EXPECT_EQ(SECOND, steady_schedule_time_ns(schedule, 1000));
	EXPECT_EQ(3500 * MS, steady_schedule_time_ns(schedule, 4500));
	EXPECT_EQ(6500 * MS, steady_schedule_time_ns(schedule, 13000));
}

TEST_HARNESS_MAIN
