// SPDX-License-Identifier: GPL-2.0
// test: host
#include <kselftest_harness.h>

#include "simulation.h"

#define AMPLE (1000 * MB)
#define SETTLE_CYCLES 150

#define READER(bytes) ((struct steady_demand){ .rate = (bytes) })
#define WRITER(bytes, bound_ns) \
	((struct steady_demand){ .rate = (bytes), .writes = true, .loss_ns = (bound_ns) })

static void add(struct simulation *sim, int count, struct steady_demand demand)
{
	while (count--) {
		if (!arrive(sim, demand))
			abort();
		run_cycles(sim, 1);
	}
}

/* Only periods can change. */
static struct simulation *rigid_sim(__u64 memory_limit)
{
	struct simulation *sim = adaptive_sim(memory_limit);

	sim->admission.params.cycle_min_ns = SECOND;
	sim->admission.params.cycle_max_ns = SECOND;
	return sim;
}

/* Ten each of 50, 100, 200 and so on to 1600 kB/s, all at once. */
static void add_mixture(struct simulation *sim)
{
	for (int i = 0; i < 60; i++)
		if (!arrive_reader(sim, 50 * KB << i % 6))
			abort();
}

static bool slower_have_longer_periods(struct simulation *sim)
{
	struct stream *one, *other;

	for_each_stream(sim, one)
		for_each_stream(sim, other)
			if (one->reservation.demand.rate < other->reservation.demand.rate &&
			    period_of(one) < period_of(other))
				return false;
	return true;
}

TEST(a_light_load_rests_unless_best_effort_waits)
{
	struct simulation *sim = adaptive_sim(AMPLE);
	__u64 reserved_ns;

	add(sim, 8, READER(MB));
	run_cycles(sim, SETTLE_CYCLES);
	EXPECT_EQ(0, count_steps(sim));
	reserved_ns = sim->admission.budget.reserved_ns;

	sim->env.best_effort_waits = true;
	run_cycles(sim, SETTLE_CYCLES);
	EXPECT_EQ(2 * SECOND, sim->admission.length_ns);
	EXPECT_EQ(0, sim->admission.load.periods[0]);
	EXPECT_GT(reserved_ns * 2 / 3, sim->admission.budget.reserved_ns / 2);

	sim->env.best_effort_waits = false;
	run_cycles(sim, SETTLE_CYCLES);
	EXPECT_EQ(SECOND, sim->admission.length_ns);
	EXPECT_EQ(8, sim->admission.load.periods[0]);
	EXPECT_SOUND(sim);
}

TEST(a_fixed_cycle_takes_no_step)
{
	struct simulation *sim = fixed_sim(AMPLE, SECOND);

	sim->env.best_effort_waits = true;
	EXPECT_LT(50, ramp(sim, READER(100 * KB)));
	EXPECT_EQ(0, count_steps(sim));
	EXPECT_EQ(sim->admission.load.streams, sim->admission.load.periods[0]);
	EXPECT_SOUND(sim);
}

TEST(the_slowest_are_combined_first_and_furthest)
{
	struct simulation *sim = rigid_sim(100 * MB);

	add_mixture(sim);
	run_cycles(sim, 1);
	EXPECT_LT(0, sim->admission.steps.combines);
	EXPECT_TRUE(slower_have_longer_periods(sim));

	run_cycles(sim, SETTLE_CYCLES);
	EXPECT_TRUE(slower_have_longer_periods(sim));
	for (int shift = 0; shift < 3; shift++)
		EXPECT_LT(0, sim->admission.load.periods[shift]);
	EXPECT_SOUND(sim);
}

TEST(a_combined_stream_has_one_turn_in_each_period_and_cycles_are_level)
{
	struct simulation *sim = rigid_sim(AMPLE);
	int turns[SITE_STREAMS] = { 0 };
	struct stream *stream;

	sim->env.best_effort_waits = true;
	for (int i = 0; i < 64; i++)
		arrive_reader(sim, 100 * KB);
	run_cycles(sim, SETTLE_CYCLES);
	ASSERT_EQ(64, sim->admission.load.periods[3]);

	for (int cycle = 0; cycle < 80; cycle++) {
		int picked = 0;

		run_cycles(sim, 1);
		for_each_stream(sim, stream) {
			picked += stream->reservation.picked;
			turns[stream - sim->streams] += stream->reservation.picked;
		}
		EXPECT_TRUE(picked >= 7 && picked <= 9);
	}
	for (int i = 0; i < 64; i++)
		EXPECT_TRUE(turns[i] == 10 || turns[i] == 11);
	EXPECT_SOUND(sim);
}

TEST(a_newcomer_that_needs_memory_has_the_fastest_split_and_no_more_than_it_must)
{
	struct simulation *sim = rigid_sim(AMPLE);
	struct stream *stream;
	__u64 splits;

	sim->env.best_effort_waits = true;
	for (int i = 0; i < 20; i++)
		arrive_reader(sim, (100 + i) * KB);
	run_cycles(sim, SETTLE_CYCLES);
	ASSERT_EQ(20, sim->admission.load.periods[3]);

	/* Each split gives four cycles of a stream's rate. */
	sim->env.memory_limit = sim->admission.budget.memory;
	ASSERT_NE(NULL, arrive_reader(sim, MB));
	splits = sim->admission.steps.splits;
	EXPECT_LT(0, splits);
	EXPECT_GT(4 * (120 - splits) * KB, sim->env.memory_limit - sim->admission.budget.memory);
	for_each_stream(sim, stream)
		EXPECT_EQ(stream->reservation.demand.rate < (120 - splits) * KB,
			  period_of(stream) == 8);
	run_cycles(sim, 20);
	EXPECT_SOUND(sim);
}

TEST(the_cycle_stretches_and_shrinks_to_its_bounds_and_no_further)
{
	struct simulation *slow = adaptive_sim(4 * AMPLE), *fast = adaptive_sim(20 * MB);

	slow->admission.params.cycle_max_ns = 1700 * MS;
	ramp(slow, READER(MB));
	EXPECT_EQ(1700 * MS, slow->admission.length_ns);
	EXPECT_LT(0, slow->admission.steps.stretches);

	fast->admission.params.cycle_min_ns = 400 * MS;
	EXPECT_EQ(4, ramp(fast, READER(5 * MB)));
	EXPECT_EQ(STEADY_REFUSAL_MEMORY, fast->verdict.refusal);
	EXPECT_LE(400 * MS, fast->admission.length_ns);
	EXPECT_LT(0, fast->admission.steps.shrinks);
	EXPECT_SOUND(slow);
	EXPECT_SOUND(fast);
}

TEST(new_bounds_bring_the_cycle_within_them)
{
	struct simulation *sim = adaptive_sim(AMPLE);
	struct steady_params params;

	sim->env.best_effort_waits = true;
	add(sim, 20, READER(MB));
	params = sim->admission.params;
	ASSERT_EQ(2 * SECOND, params.cycle_ns);
	params.cycle_max_ns = 600 * MS;
	ASSERT_TRUE(steady_model_set_params(&sim->admission, &sim->env, &params));
	run_cycles(sim, 10);
	EXPECT_EQ(600 * MS, sim->admission.length_ns);
	EXPECT_SOUND(sim);
}

TEST(a_disk_that_empties_returns_to_rest)
{
	const __u64 rates[] = { 500 * KB, 10 * MB };

	for (size_t i = 0; i < ARRAY_SIZE(rates); i++) {
		struct simulation *sim = adaptive_sim(128 * MB);
		struct stream *stream;

		ramp(sim, READER(rates[i]));
		EXPECT_NE(SECOND, sim->admission.length_ns + sim->admission.steps.combines);
		for_each_stream(sim, stream) {
			if (stream != sim->streams)
				depart(sim, stream);
			run_cycles(sim, 1);
		}
		run_cycles(sim, SETTLE_CYCLES);
		EXPECT_EQ(SECOND, sim->admission.length_ns);
		EXPECT_EQ(1, period_of(sim->streams));
		EXPECT_SOUND(sim);
	}
}

TEST(a_direct_stream_pins_the_cycle_for_as_long_as_it_stays)
{
	struct simulation *sim = adaptive_sim(100 * MB);
	struct stream *direct = arrive(sim, (struct steady_demand){ .rate = KB, .direct = true });

	sim->env.best_effort_waits = true;
	add(sim, 20, READER(100 * KB));
	EXPECT_LT(0, sim->admission.steps.combines);
	EXPECT_EQ(NULL, arrive_reader(sim, 50 * MB));
	EXPECT_EQ(0, sim->admission.steps.stretches + sim->admission.steps.shrinks);

	depart(sim, direct);
	EXPECT_NE(NULL, arrive_reader(sim, 50 * MB));
	EXPECT_GT(SECOND, sim->admission.length_ns);
	EXPECT_SOUND(sim);
}

/* Turns for the longer cycle are taken in cycles of the old length. */
TEST(a_rush_during_a_stretch_is_admitted_only_as_far_as_the_old_cycle_carries_it)
{
	struct simulation *sim = adaptive_sim(AMPLE), *fixed = fixed_sim(AMPLE, SECOND);

	add(sim, 8, READER(MB));
	sim->env.best_effort_waits = true;
	run_cycles(sim, 1);
	ASSERT_LT(0, sim->admission.filling);
	while (arrive_reader(sim, MB))
		EXPECT_GE(sim->admission.length_ns * 9 / 10, sim->admission.budget.reserved_ns);
	EXPECT_LE(ramp(fixed, READER(MB)), sim->admission.load.streams);
	run_cycles(sim, 20);
	EXPECT_SOUND(sim);
}

/* Its program is told the period once. */
TEST(followers_alone_let_the_cycle_stretch)
{
	struct simulation *sim = adaptive_sim(AMPLE);

	add(sim, 50,
	    (struct steady_demand){ .rate = 500 * KB, .direct = true, .is_secondary = true });
	run_cycles(sim, SETTLE_CYCLES);
	EXPECT_LT(SECOND, sim->admission.params.cycle_ns);
	EXPECT_EQ(0, sim->admission.budget.memory);
	EXPECT_SOUND(sim);
}

TEST(a_direct_stream_that_arrives_during_a_stretch_is_told_the_period_that_it_gets)
{
	struct simulation *sim = adaptive_sim(AMPLE);
	__u64 period_ns;

	add(sim, 8, READER(MB));
	sim->env.best_effort_waits = true;
	run_cycles(sim, 1);
	ASSERT_LT(0, sim->admission.filling);
	ASSERT_NE(NULL, arrive(sim, (struct steady_demand){ .rate = MB, .direct = true }));
	period_ns = sim->verdict.period_ns;
	run_cycles(sim, 20);
	EXPECT_EQ(period_ns, sim->admission.length_ns);
	EXPECT_SOUND(sim);
}

TEST(a_direct_stream_that_asks_for_more_does_not_call_the_stretch_off)
{
	struct simulation *sim = adaptive_sim(AMPLE);
	struct steady_demand demand = { .rate = MB, .direct = true };
	struct steady_reservation *direct;
	struct steady_verdict verdict;

	add(sim, 8, READER(MB));
	sim->env.best_effort_waits = true;
	run_cycles(sim, 1);
	ASSERT_LT(0, sim->admission.filling);
	direct = &arrive(sim, demand)->reservation;
	do {
		demand.rate += MB;
		verdict = steady_model_modify(&sim->admission, &sim->env, direct, &demand,
					      &direct->layout);
		ASSERT_EQ(sim->verdict.period_ns, sim->admission.params.cycle_ns);
	} while (!verdict.refusal);
}

TEST(writers_are_combined_only_as_far_as_their_bounds_allow)
{
	struct simulation *sim = adaptive_sim(AMPLE);
	struct stream *strict = arrive(sim, WRITER(100 * KB, 2 * SECOND));

	EXPECT_EQ(2 * SECOND, sim->verdict.loss_ns);
	add(sim, 1, WRITER(100 * KB, 0));
	EXPECT_EQ(12 * SECOND, sim->verdict.loss_ns);
	ramp(sim, WRITER(500 * KB, 0));

	EXPECT_EQ(1, period_of(strict));
	EXPECT_FALSE(strict->reservation.cost.tight);
	EXPECT_EQ(8, period_of(strict + 1));
	EXPECT_EQ(SECOND, sim->admission.length_ns);
	EXPECT_SOUND(sim);
}

TEST(fixing_the_cycle_splits_every_stream_or_is_refused)
{
	struct simulation *sim = adaptive_sim(AMPLE);
	struct steady_params fixed = example_terms(&sim->curve);
	struct stream *stream;

	add(sim, 200, READER(100 * KB));
	EXPECT_FALSE(steady_model_set_params(&sim->admission, &sim->env, &fixed));
	EXPECT_TRUE(sim->admission.params.adaptive);

	for_each_stream(sim, stream)
		if (sim->admission.load.streams > 100)
			depart(sim, stream);
	ASSERT_EQ(0, sim->admission.load.periods[0]);
	EXPECT_TRUE(steady_model_set_params(&sim->admission, &sim->env, &fixed));
	EXPECT_EQ(100, sim->admission.load.periods[0]);
	run_cycles(sim, 20);
	EXPECT_SOUND(sim);
}

TEST(memory_that_another_disk_has_is_not_used)
{
	struct simulation *sim = adaptive_sim(AMPLE);

	sim->env.memory_elsewhere = AMPLE - 100 * MB;
	sim->env.best_effort_waits = true;
	sim->admission.params.cycle_min_ns = SECOND;
	EXPECT_EQ(NULL, arrive_reader(sim, 60 * MB));
	EXPECT_EQ(STEADY_REFUSAL_MEMORY, sim->verdict.refusal);
	EXPECT_LT(40, ramp(sim, READER(MB)));
	EXPECT_SOUND(sim);
}

static const __u64 capacity_rates[] = { 64 * KB, 256 * KB, MB, 4 * MB };
static const __u64 capacity_limits[] = { 32 * MB, 128 * MB, AMPLE };

TEST(it_carries_at_most_one_stream_less_than_the_best_fixed_cycle)
{
	for (size_t i = 0; i < ARRAY_SIZE(capacity_rates) * ARRAY_SIZE(capacity_limits); i++) {
		__u64 rate = capacity_rates[i % ARRAY_SIZE(capacity_rates)];
		__u64 limit = capacity_limits[i / ARRAY_SIZE(capacity_rates)];
		struct simulation *sim = adaptive_sim(limit);
		__u32 best = 0;

		for (__u64 cycle_ns = 250 * MS; cycle_ns <= 4 * SECOND; cycle_ns += 250 * MS) {
			struct simulation *fixed = fixed_sim(limit, cycle_ns);

			while (arrive_reader(fixed, rate))
				;
			best = steady_max(best, fixed->admission.load.streams);
			free(fixed);
		}
		EXPECT_LE(best - 1, ramp(sim, READER(rate)))
		TH_LOG("%llu B/s in %llu B", rate, limit);
		EXPECT_SOUND(sim) TH_LOG("%llu B/s in %llu B", rate, limit);
	}
}

/* Slow streams gain by a short cycle with long periods, for which a long cycle is not traded. */
TEST(the_starting_cycle_changes_the_capacity_by_one_stream_or_for_slow_ones_by_a_twelfth)
{
	const __u64 cycles_ms[] = { 250, 500, 1500, 2000, 5000 };

	for (size_t i = 0; i < ARRAY_SIZE(capacity_rates); i++) {
		struct steady_demand demand = READER(capacity_rates[i]);
		__u32 usual = ramp(adaptive_sim(128 * MB), demand);

		for (size_t j = 0; j < ARRAY_SIZE(cycles_ms); j++) {
			struct simulation *sim = fixed_sim(128 * MB, cycles_ms[j] * MS);
			__u32 count;

			sim->admission.params.adaptive = true;
			count = ramp(sim, demand);
			EXPECT_LE((__u32)abs((int)(count - usual)),
				  demand.rate < MB ? usual / 12 : 1)
			TH_LOG("%u against %u of %llu B/s from %llu ms", count, usual, demand.rate,
			       cycles_ms[j]);
			EXPECT_SOUND(sim);
		}
	}
}

TEST_HARNESS_MAIN
