// SPDX-License-Identifier: GPL-2.0
// test: host
#include <kselftest_harness.h>

#include "simulation.h"

#define SECONDS 240
#define BURST (2 * MB)

/* @count bursts, one in each @every seconds from the second @first on. */
static const struct steady_schedule *bursts(int first, int every, int count, __u64 bytes)
{
	struct steady_schedule *schedule = malloc(sizeof(*schedule));
	__u64 slots[SECONDS] = { 0 };

	for (int i = 0; i < count; i++)
		slots[first + i * every] = bytes;
	*schedule = *example_schedule(slots, SECONDS, SECOND);
	steady_schedule_make_bursts(schedule, &(struct steady_range_map){ 0 });
	return schedule;
}

/* Streams that come in each @every seconds, at even phases, until the disk is full. */
static int fill_evenly(int every)
{
	struct simulation *sim = fixed_sim(100000 * MB, SECOND);
	int count = 0;

	while (arrive_scheduled(sim, bursts(count % every, every, SECONDS / every, BURST), 0))
		count++;
	return count;
}

TEST(a_disk_carries_as_many_more_as_their_bursts_are_rarer)
{
	const int often = fill_evenly(2), seldom = fill_evenly(6);

	EXPECT_LT(40, often);
	EXPECT_LE(29 * often, 10 * seldom);
	EXPECT_GE(31 * often, 10 * seldom);
}

TEST(small_bursts_that_come_together_are_refused_for_their_seeks)
{
	struct simulation *sim = fixed_sim(100000 * MB, SECOND);
	const struct steady_schedule *flurry = bursts(0, 1, 10, 4096);
	int count = 0;

	/* Each takes over 5 ms of the first ten seconds, and next to nothing as a mean. */
	while (count < 1000 && arrive_scheduled(sim, flurry, 0))
		count++;
	EXPECT_LT(100, count);
	EXPECT_GT(180, count);
	EXPECT_EQ(STEADY_REFUSAL_DISK_TIME, sim->verdict.refusal);
}

TEST(only_gaps_within_a_burst_are_further_accesses)
{
	struct steady_fragment runs[] = { { 0, 0, BURST },
					  { BURST, 5 * BURST, BURST / 2 },
					  { 3 * BURST / 2, 9 * BURST, 3 * BURST / 2 } };
	struct steady_schedule schedule = *bursts(1, 3, 3, BURST);

	steady_schedule_make_bursts(&schedule,
				    &(struct steady_range_map){ runs, ARRAY_SIZE(runs) });
	EXPECT_EQ(3, schedule.bursts);
	EXPECT_EQ(4, schedule.accesses);
}

TEST_HARNESS_MAIN
