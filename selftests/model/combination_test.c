// SPDX-License-Identifier: GPL-2.0
// test: host
#include <kselftest_harness.h>

#include "site.h"

#define AMPLE (1000 * MB)
#define SETTLE_CYCLES 150

#define READER(bytes) ((struct steady_demand){ .rate = (bytes) })
#define WRITER(bytes, bound_ns) \
	((struct steady_demand){ .rate = (bytes), .writes = true, .loss_ns = (bound_ns) })

static void add(struct site *site, int count, struct steady_demand demand)
{
	while (count--) {
		if (!arrive(site, demand))
			abort();
		run_cycles(site, 1);
	}
}

/* Only periods can change. */
static struct site *rigid_site(__u64 memory_limit)
{
	struct site *site = adaptive_site(memory_limit);

	site->books.terms.cycle_min_ns = SECOND;
	site->books.terms.cycle_max_ns = SECOND;
	return site;
}

/* Ten each of 50, 100, 200 and so on to 1600 kB/s, all at once. */
static void add_mixture(struct site *site)
{
	for (int i = 0; i < 60; i++)
		if (!arrive_reader(site, 50 * KB << i % 6))
			abort();
}

static bool slower_have_longer_periods(struct site *site)
{
	struct stream *one, *other;

	for_each_stream(site, one)
		for_each_stream(site, other)
			if (one->member.demand.rate < other->member.demand.rate &&
			    period_of(one) < period_of(other))
				return false;
	return true;
}

TEST(a_light_load_rests_unless_best_effort_waits)
{
	struct site *site = adaptive_site(AMPLE);
	__u64 reserved_ns;

	add(site, 8, READER(MB));
	run_cycles(site, SETTLE_CYCLES);
	EXPECT_EQ(0, count_steps(site));
	reserved_ns = site->books.budget.reserved_ns;

	site->scene.best_effort_waits = true;
	run_cycles(site, SETTLE_CYCLES);
	EXPECT_EQ(2 * SECOND, site->books.length_ns);
	EXPECT_EQ(0, site->books.load.periods[0]);
	EXPECT_GT(reserved_ns * 2 / 3, site->books.budget.reserved_ns / 2);

	site->scene.best_effort_waits = false;
	run_cycles(site, SETTLE_CYCLES);
	EXPECT_EQ(SECOND, site->books.length_ns);
	EXPECT_EQ(8, site->books.load.periods[0]);
	EXPECT_SOUND(site);
}

TEST(a_fixed_cycle_takes_no_step)
{
	struct site *site = fixed_site(AMPLE, SECOND);

	site->scene.best_effort_waits = true;
	EXPECT_LT(50, ramp(site, READER(100 * KB)));
	EXPECT_EQ(0, count_steps(site));
	EXPECT_EQ(site->books.load.streams, site->books.load.periods[0]);
	EXPECT_SOUND(site);
}

TEST(the_slowest_are_combined_first_and_furthest)
{
	struct site *site = rigid_site(100 * MB);

	add_mixture(site);
	run_cycles(site, 1);
	EXPECT_LT(0, site->books.steps.combines);
	EXPECT_TRUE(slower_have_longer_periods(site));

	run_cycles(site, SETTLE_CYCLES);
	EXPECT_TRUE(slower_have_longer_periods(site));
	for (int shift = 0; shift < 3; shift++)
		EXPECT_LT(0, site->books.load.periods[shift]);
	EXPECT_SOUND(site);
}

TEST(a_combined_stream_has_one_turn_in_each_period_and_cycles_are_level)
{
	struct site *site = rigid_site(AMPLE);
	int turns[SITE_STREAMS] = { 0 };
	struct stream *stream;

	site->scene.best_effort_waits = true;
	for (int i = 0; i < 64; i++)
		arrive_reader(site, 100 * KB);
	run_cycles(site, SETTLE_CYCLES);
	ASSERT_EQ(64, site->books.load.periods[3]);

	for (int cycle = 0; cycle < 80; cycle++) {
		int picked = 0;

		run_cycles(site, 1);
		for_each_stream(site, stream) {
			picked += stream->member.picked;
			turns[stream - site->streams] += stream->member.picked;
		}
		EXPECT_TRUE(picked >= 7 && picked <= 9);
	}
	for (int i = 0; i < 64; i++)
		EXPECT_TRUE(turns[i] == 10 || turns[i] == 11);
	EXPECT_SOUND(site);
}

TEST(a_newcomer_that_needs_memory_has_the_fastest_split_and_no_more_than_it_must)
{
	struct site *site = rigid_site(AMPLE);
	struct stream *stream;
	__u64 splits;

	site->scene.best_effort_waits = true;
	for (int i = 0; i < 20; i++)
		arrive_reader(site, (100 + i) * KB);
	run_cycles(site, SETTLE_CYCLES);
	ASSERT_EQ(20, site->books.load.periods[3]);

	/* Each split gives four cycles of a stream's rate. */
	site->scene.memory_limit = site->books.budget.memory;
	ASSERT_NE(NULL, arrive_reader(site, MB));
	splits = site->books.steps.splits;
	EXPECT_LT(0, splits);
	EXPECT_GT(4 * (120 - splits) * KB, site->scene.memory_limit - site->books.budget.memory);
	for_each_stream(site, stream)
		EXPECT_EQ(stream->member.demand.rate < (120 - splits) * KB, period_of(stream) == 8);
	run_cycles(site, 20);
	EXPECT_SOUND(site);
}

TEST(the_cycle_stretches_and_shrinks_to_its_bounds_and_no_further)
{
	struct site *slow = adaptive_site(4 * AMPLE), *fast = adaptive_site(20 * MB);

	slow->books.terms.cycle_max_ns = 1700 * MS;
	ramp(slow, READER(MB));
	EXPECT_EQ(1700 * MS, slow->books.length_ns);
	EXPECT_LT(0, slow->books.steps.stretches);

	fast->books.terms.cycle_min_ns = 400 * MS;
	EXPECT_EQ(4, ramp(fast, READER(5 * MB)));
	EXPECT_EQ(STEADY_REFUSAL_MEMORY, fast->verdict.refusal);
	EXPECT_LE(400 * MS, fast->books.length_ns);
	EXPECT_LT(0, fast->books.steps.shrinks);
	EXPECT_SOUND(slow);
	EXPECT_SOUND(fast);
}

TEST(new_bounds_bring_the_cycle_within_them)
{
	struct site *site = adaptive_site(AMPLE);
	struct steady_terms terms;

	site->scene.best_effort_waits = true;
	add(site, 20, READER(MB));
	terms = site->books.terms;
	ASSERT_EQ(2 * SECOND, terms.cycle_ns);
	terms.cycle_max_ns = 600 * MS;
	ASSERT_TRUE(steady_books_set_terms(&site->books, &site->scene, &terms));
	run_cycles(site, 10);
	EXPECT_EQ(600 * MS, site->books.length_ns);
	EXPECT_SOUND(site);
}

TEST(a_disk_that_empties_returns_to_rest)
{
	const __u64 rates[] = { 500 * KB, 10 * MB };

	for (size_t i = 0; i < ARRAY_SIZE(rates); i++) {
		struct site *site = adaptive_site(128 * MB);
		struct stream *stream;

		ramp(site, READER(rates[i]));
		EXPECT_NE(SECOND, site->books.length_ns + site->books.steps.combines);
		for_each_stream(site, stream) {
			if (stream != site->streams)
				depart(site, stream);
			run_cycles(site, 1);
		}
		run_cycles(site, SETTLE_CYCLES);
		EXPECT_EQ(SECOND, site->books.length_ns);
		EXPECT_EQ(1, period_of(site->streams));
		EXPECT_SOUND(site);
	}
}

TEST(a_direct_stream_pins_the_cycle_for_as_long_as_it_stays)
{
	struct site *site = adaptive_site(100 * MB);
	struct stream *direct = arrive(site, (struct steady_demand){ .rate = KB, .direct = true });

	site->scene.best_effort_waits = true;
	add(site, 20, READER(100 * KB));
	EXPECT_LT(0, site->books.steps.combines);
	EXPECT_EQ(NULL, arrive_reader(site, 50 * MB));
	EXPECT_EQ(0, site->books.steps.stretches + site->books.steps.shrinks);

	depart(site, direct);
	EXPECT_NE(NULL, arrive_reader(site, 50 * MB));
	EXPECT_GT(SECOND, site->books.length_ns);
	EXPECT_SOUND(site);
}

/* Turns for the longer cycle are taken in cycles of the old length. */
TEST(a_rush_during_a_stretch_is_admitted_only_as_far_as_the_old_cycle_carries_it)
{
	struct site *site = adaptive_site(AMPLE), *fixed = fixed_site(AMPLE, SECOND);

	add(site, 8, READER(MB));
	site->scene.best_effort_waits = true;
	run_cycles(site, 1);
	ASSERT_LT(0, site->books.filling);
	while (arrive_reader(site, MB))
		EXPECT_GE(site->books.length_ns * 9 / 10, site->books.budget.reserved_ns);
	EXPECT_LE(ramp(fixed, READER(MB)), site->books.load.streams);
	run_cycles(site, 20);
	EXPECT_SOUND(site);
}

/* Its program is told the period once. */
TEST(followers_alone_let_the_cycle_stretch)
{
	struct site *site = adaptive_site(AMPLE);

	add(site, 50, (struct steady_demand){ .rate = 500 * KB, .direct = true, .follows = true });
	run_cycles(site, SETTLE_CYCLES);
	EXPECT_LT(SECOND, site->books.terms.cycle_ns);
	EXPECT_EQ(0, site->books.budget.memory);
	EXPECT_SOUND(site);
}

TEST(a_direct_stream_that_arrives_during_a_stretch_is_told_the_period_that_it_gets)
{
	struct site *site = adaptive_site(AMPLE);
	__u64 period_ns;

	add(site, 8, READER(MB));
	site->scene.best_effort_waits = true;
	run_cycles(site, 1);
	ASSERT_LT(0, site->books.filling);
	ASSERT_NE(NULL, arrive(site, (struct steady_demand){ .rate = MB, .direct = true }));
	period_ns = site->verdict.period_ns;
	run_cycles(site, 20);
	EXPECT_EQ(period_ns, site->books.length_ns);
	EXPECT_SOUND(site);
}

TEST(a_direct_stream_that_asks_for_more_does_not_call_the_stretch_off)
{
	struct site *site = adaptive_site(AMPLE);
	struct steady_demand demand = { .rate = MB, .direct = true };
	struct steady_member *direct;
	struct steady_verdict verdict;

	add(site, 8, READER(MB));
	site->scene.best_effort_waits = true;
	run_cycles(site, 1);
	ASSERT_LT(0, site->books.filling);
	direct = &arrive(site, demand)->member;
	do {
		demand.rate += MB;
		verdict = steady_books_amend(&site->books, &site->scene, direct, &demand,
					     &direct->layout);
		ASSERT_EQ(site->verdict.period_ns, site->books.terms.cycle_ns);
	} while (!verdict.refusal);
}

TEST(writers_are_combined_only_as_far_as_their_bounds_allow)
{
	struct site *site = adaptive_site(AMPLE);
	struct stream *strict = arrive(site, WRITER(100 * KB, 2 * SECOND));

	EXPECT_EQ(2 * SECOND, site->verdict.loss_ns);
	add(site, 1, WRITER(100 * KB, 0));
	EXPECT_EQ(12 * SECOND, site->verdict.loss_ns);
	ramp(site, WRITER(500 * KB, 0));

	EXPECT_EQ(1, period_of(strict));
	EXPECT_FALSE(strict->member.cost.tight);
	EXPECT_EQ(8, period_of(strict + 1));
	EXPECT_EQ(SECOND, site->books.length_ns);
	EXPECT_SOUND(site);
}

TEST(fixing_the_cycle_splits_every_stream_or_is_refused)
{
	struct site *site = adaptive_site(AMPLE);
	struct steady_terms fixed = example_terms(&site->curve);
	struct stream *stream;

	add(site, 200, READER(100 * KB));
	EXPECT_FALSE(steady_books_set_terms(&site->books, &site->scene, &fixed));
	EXPECT_TRUE(site->books.terms.adaptive);

	for_each_stream(site, stream)
		if (site->books.load.streams > 100)
			depart(site, stream);
	ASSERT_EQ(0, site->books.load.periods[0]);
	EXPECT_TRUE(steady_books_set_terms(&site->books, &site->scene, &fixed));
	EXPECT_EQ(100, site->books.load.periods[0]);
	run_cycles(site, 20);
	EXPECT_SOUND(site);
}

TEST(memory_that_another_disk_has_is_not_used)
{
	struct site *site = adaptive_site(AMPLE);

	site->scene.memory_elsewhere = AMPLE - 100 * MB;
	site->scene.best_effort_waits = true;
	site->books.terms.cycle_min_ns = SECOND;
	EXPECT_EQ(NULL, arrive_reader(site, 60 * MB));
	EXPECT_EQ(STEADY_REFUSAL_MEMORY, site->verdict.refusal);
	EXPECT_LT(40, ramp(site, READER(MB)));
	EXPECT_SOUND(site);
}

static const __u64 capacity_rates[] = { 64 * KB, 256 * KB, MB, 4 * MB };
static const __u64 capacity_limits[] = { 32 * MB, 128 * MB, AMPLE };

TEST(it_carries_at_most_one_stream_less_than_the_best_fixed_cycle)
{
	for (size_t i = 0; i < ARRAY_SIZE(capacity_rates) * ARRAY_SIZE(capacity_limits); i++) {
		__u64 rate = capacity_rates[i % ARRAY_SIZE(capacity_rates)];
		__u64 limit = capacity_limits[i / ARRAY_SIZE(capacity_rates)];
		struct site *site = adaptive_site(limit);
		__u32 best = 0;

		for (__u64 cycle_ns = 250 * MS; cycle_ns <= 4 * SECOND; cycle_ns += 250 * MS) {
			struct site *fixed = fixed_site(limit, cycle_ns);

			while (arrive_reader(fixed, rate))
				;
			best = steady_max(best, fixed->books.load.streams);
			free(fixed);
		}
		EXPECT_LE(best - 1, ramp(site, READER(rate)))
		TH_LOG("%llu B/s in %llu B", rate, limit);
		EXPECT_SOUND(site) TH_LOG("%llu B/s in %llu B", rate, limit);
	}
}

/* Slow streams gain by a short cycle with long periods, for which a long cycle is not traded. */
TEST(the_starting_cycle_changes_the_capacity_by_one_stream_or_for_slow_ones_by_a_twelfth)
{
	const __u64 cycles_ms[] = { 250, 500, 1500, 2000, 5000 };

	for (size_t i = 0; i < ARRAY_SIZE(capacity_rates); i++) {
		struct steady_demand demand = READER(capacity_rates[i]);
		__u32 usual = ramp(adaptive_site(128 * MB), demand);

		for (size_t j = 0; j < ARRAY_SIZE(cycles_ms); j++) {
			struct site *site = fixed_site(128 * MB, cycles_ms[j] * MS);
			__u32 count;

			site->books.terms.adaptive = true;
			count = ramp(site, demand);
			EXPECT_LE((__u32)abs((int)(count - usual)),
				  demand.rate < MB ? usual / 12 : 1)
			TH_LOG("%u against %u of %llu B/s from %llu ms", count, usual, demand.rate,
			       cycles_ms[j]);
			EXPECT_SOUND(site);
		}
	}
}

TEST_HARNESS_MAIN
