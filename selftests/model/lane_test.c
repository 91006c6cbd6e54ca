// SPDX-License-Identifier: GPL-2.0
/* The choice of the next lane: a case for each rule in lane.c, and what holds for any state. */
// test: host
#include <kselftest_harness.h>

#include "example.h"
#include "model/lane.h"

#define OWED_MAX_NS 200000000
#define SLICE_NS 25000000

#define EXPECT_LANE(expected, lanes) EXPECT_EQ(expected, steady_choose_lane(&(lanes)).lane)

static void set_spare_time(struct steady_lanes *lanes, enum steady_lag least)
{
	for (unsigned int lag = 0; lag <= STEADY_LAG_MAX; lag++)
		lanes->has_time[lag] = lag >= least;
}

/* Every lane has a request, and the sweep is on its pace with time to spare. */
static struct steady_lanes all_waiting(void)
{
	struct steady_lanes lanes = {
		.startup = true,
		.journal = true,
		.journal_lag = STEADY_LAG_OWED,
		.sweep.waits = true,
		.slack.waits = true,
		.best_effort = STEADY_LANE_LIGHT,
		.owed_max_ns = OWED_MAX_NS,
		.slice_owed_ns = SLICE_NS,
		.slice_ahead_ns = SLICE_NS,
	};

	set_spare_time(&lanes, STEADY_LAG_NONE);
	return lanes;
}

static struct steady_lanes sweep_and_heavy(void)
{
	struct steady_lanes lanes = all_waiting();

	lanes.startup = false;
	lanes.journal = false;
	lanes.slack.waits = false;
	lanes.best_effort = STEADY_LANE_HEAVY;
	return lanes;
}

TEST(with_time_to_spare_the_lanes_go_in_the_order_of_the_rules)
{
	struct steady_lanes lanes = all_waiting();

	EXPECT_LANE(STEADY_LANE_STARTUP, lanes);
	lanes.startup = false;
	EXPECT_LANE(STEADY_LANE_JOURNAL, lanes);
	lanes.journal = false;
	EXPECT_LANE(STEADY_LANE_LIGHT, lanes);
	lanes.best_effort = STEADY_LANE_HEAVY;
	EXPECT_LANE(STEADY_LANE_SLACK, lanes);
	lanes.slack.waits = false;
	EXPECT_LANE(STEADY_LANE_SWEEP, lanes);
	lanes.sweep.waits = false;
	EXPECT_LANE(STEADY_LANE_HEAVY, lanes);
	lanes.best_effort = STEADY_LANE_NONE;
	EXPECT_LANE(STEADY_LANE_NONE, lanes);
}

TEST(without_spare_time_the_sweep_goes_until_another_lane_is_starved)
{
	static const enum steady_lane others[] = { STEADY_LANE_STARTUP, STEADY_LANE_JOURNAL,
						   STEADY_LANE_SLACK, STEADY_LANE_LIGHT };

	for (size_t i = 0; i < ARRAY_SIZE(others); i++) {
		struct steady_lanes lanes = all_waiting();

		memset(lanes.has_time, 0, sizeof(lanes.has_time));
		lanes.waited_ns[others[i]] = STEADY_NS_PER_S;
		EXPECT_LANE(STEADY_LANE_SWEEP, lanes);
		lanes.waited_ns[others[i]]++;
		EXPECT_LANE(others[i], lanes);
	}
}

TEST(a_commit_that_is_nearly_late_keeps_the_disk_idle_for_the_journal)
{
	struct steady_lanes lanes = all_waiting();

	lanes.commit_needs_disk = true;
	EXPECT_LANE(STEADY_LANE_JOURNAL, lanes);
	lanes.journal = false;
	EXPECT_LANE(STEADY_LANE_NONE, lanes);
}

TEST(first_bytes_interrupt_a_running_turn_unless_that_is_urgent)
{
	struct steady_lanes lanes = all_waiting();

	lanes.sweep.is_running = true;
	EXPECT_LANE(STEADY_LANE_STARTUP, lanes);
	lanes.sweep.is_urgent = true;
	EXPECT_LANE(STEADY_LANE_SWEEP, lanes);
	lanes.sweep.is_urgent = false;
	lanes.startup = false;
	EXPECT_LANE(STEADY_LANE_SWEEP, lanes);
}

TEST(a_newcomer_fills_its_buffer_before_the_next_gets_first_bytes)
{
	struct steady_lanes lanes = all_waiting();

	lanes.slack.is_running = true;
	EXPECT_LANE(STEADY_LANE_SLACK, lanes);
	lanes.startup_is_slacks = true;
	EXPECT_LANE(STEADY_LANE_STARTUP, lanes);
}

TEST(first_bytes_may_make_the_sweep_later_than_the_rest_of_a_buffer_may)
{
	struct steady_lanes lanes = all_waiting();

	lanes.slack.is_starting = true;
	set_spare_time(&lanes, STEADY_LAG_STARTUP);
	EXPECT_LANE(STEADY_LANE_STARTUP, lanes);
	lanes.startup = false;
	EXPECT_LANE(STEADY_LANE_SWEEP, lanes);
	lanes.slack.is_urgent = true;
	EXPECT_LANE(STEADY_LANE_SLACK, lanes);
}

TEST(a_crowd_of_newcomers_cannot_take_best_efforts_share)
{
	struct steady_lanes lanes = sweep_and_heavy();

	lanes.startup = true;
	lanes.owed_ns = OWED_MAX_NS - 1;
	EXPECT_LANE(STEADY_LANE_STARTUP, lanes);
	lanes.owed_ns = OWED_MAX_NS;
	EXPECT_LANE(STEADY_LANE_HEAVY, lanes);
}

TEST(the_journal_uses_its_budget_only_when_there_is_no_spare_time)
{
	struct steady_lanes lanes = sweep_and_heavy();

	lanes.journal = true;
	EXPECT_LANE(STEADY_LANE_JOURNAL, lanes);
	EXPECT_FALSE(steady_choose_lane(&lanes).on_budget);
	set_spare_time(&lanes, STEADY_LAG_MAX);
	EXPECT_LANE(STEADY_LANE_SWEEP, lanes);
	lanes.journal_is_paid = true;
	EXPECT_LANE(STEADY_LANE_JOURNAL, lanes);
	EXPECT_TRUE(steady_choose_lane(&lanes).on_budget);
}

TEST(a_slice_begins_when_one_is_owed_and_lasts_until_nothing_is)
{
	struct steady_lanes lanes = sweep_and_heavy();

	lanes.owed_ns = SLICE_NS - 1;
	EXPECT_LANE(STEADY_LANE_SWEEP, lanes);
	lanes.owed_ns = SLICE_NS;
	EXPECT_LANE(STEADY_LANE_HEAVY, lanes);
	lanes.last = steady_choose_lane(&lanes);
	lanes.owed_ns = 1;
	EXPECT_LANE(STEADY_LANE_HEAVY, lanes);
	lanes.in_flight_ns = 1;
	EXPECT_LANE(STEADY_LANE_SWEEP, lanes);
	EXPECT_FALSE(steady_choose_lane(&lanes).in_slice);
}

TEST(a_sweep_that_is_ahead_gives_a_slice_unless_a_stream_needs_the_time)
{
	struct steady_lanes lanes = sweep_and_heavy();

	lanes.ahead_ns = SLICE_NS + 1;
	EXPECT_LANE(STEADY_LANE_HEAVY, lanes);
	lanes.slack.waits = true;
	EXPECT_LANE(STEADY_LANE_SLACK, lanes);
	lanes.sweep_is_waited_for = true;
	EXPECT_LANE(STEADY_LANE_SWEEP, lanes);
}

TEST(a_light_request_needs_the_share_beside_a_late_sweep_or_an_urgent_stream)
{
	struct steady_lanes lanes = sweep_and_heavy();

	lanes.best_effort = STEADY_LANE_LIGHT;
	EXPECT_LANE(STEADY_LANE_LIGHT, lanes);
	lanes.sweep_is_urgent = true;
	EXPECT_LANE(STEADY_LANE_SWEEP, lanes);
	lanes.sweep_is_urgent = false;
	lanes.ahead_ns = -OWED_MAX_NS;
	EXPECT_LANE(STEADY_LANE_SWEEP, lanes);
	lanes.owed_ns = 1;
	EXPECT_LANE(STEADY_LANE_LIGHT, lanes);
}

TEST(a_disk_that_catches_up_serves_only_overdue_best_effort)
{
	struct steady_lanes lanes = sweep_and_heavy();

	lanes.catching_up = true;
	lanes.owed_ns = SLICE_NS;
	lanes.waited_ns[STEADY_LANE_LIGHT] = 2 * STEADY_NS_PER_S;
	EXPECT_LANE(STEADY_LANE_SWEEP, lanes);
	lanes.overdue = true;
	EXPECT_LANE(STEADY_LANE_HEAVY, lanes);
	lanes.waited_ns[STEADY_LANE_LIGHT] = 0;
	EXPECT_LANE(STEADY_LANE_HEAVY, lanes);
	lanes.owed_ns = 0;
	lanes.ahead_ns = OWED_MAX_NS;
	EXPECT_LANE(STEADY_LANE_SWEEP, lanes);
}

static bool take_bit(unsigned int *bits)
{
	bool bit = *bits & 1;

	*bits >>= 1;
	return bit;
}

static struct steady_next_stream take_stream(unsigned int *bits)
{
	struct steady_next_stream stream = { .waits = take_bit(bits) };

	stream.is_running = take_bit(bits) && stream.waits;
	stream.is_urgent = take_bit(bits) && stream.waits;
	stream.is_starting = stream.is_urgent;
	return stream;
}

TEST(the_chosen_lane_has_a_request_and_the_disk_idles_only_for_a_commit)
{
	for (unsigned int state = 0; state < 1U << 18; state++) {
		struct steady_lanes lanes = all_waiting();
		bool waits[STEADY_LANES] = { 0 };
		unsigned int bits = state;

		lanes.sweep = take_stream(&bits);
		lanes.slack = take_stream(&bits);
		lanes.startup = take_bit(&bits);
		lanes.journal = take_bit(&bits);
		lanes.commit_needs_disk = take_bit(&bits);
		lanes.catching_up = take_bit(&bits);
		lanes.overdue = take_bit(&bits);
		lanes.last.in_slice = take_bit(&bits);
		lanes.sweep_is_waited_for = take_bit(&bits);
		lanes.owed_ns = take_bit(&bits) ? OWED_MAX_NS : 0;
		lanes.best_effort = take_bit(&bits) ? STEADY_LANE_HEAVY : STEADY_LANE_NONE;
		set_spare_time(&lanes, bits);

		waits[STEADY_LANE_STARTUP] = lanes.startup;
		waits[STEADY_LANE_JOURNAL] = lanes.journal;
		waits[STEADY_LANE_SWEEP] = lanes.sweep.waits;
		waits[STEADY_LANE_SLACK] = lanes.slack.waits;
		waits[STEADY_LANE_HEAVY] = lanes.best_effort;
		waits[STEADY_LANE_NONE] = !memchr(waits, true, sizeof(waits)) ||
					  (lanes.commit_needs_disk && !lanes.journal);
		ASSERT_TRUE(waits[steady_choose_lane(&lanes).lane])
		TH_LOG("in state %#x", state);
	}
}

TEST_HARNESS_MAIN
