// SPDX-License-Identifier: GPL-2.0
/* Limits on the memory of some streams, and giving memory back. */
// test: host
#include <kselftest_harness.h>

#include "simulation.h"

#define AMPLE (1000 * MB)
#define SETTLE_CYCLES 100

static struct simulation *busy_sim(void)
{
	struct simulation *sim = adaptive_sim(AMPLE);

	sim->env.best_effort_waits = true;
	return sim;
}

TEST(a_domain_admits_up_to_its_own_limit_and_its_parents)
{
	struct steady_domain parent = { .limit = 9 * MB };
	struct steady_domain one = { .parent = &parent, .limit = 5 * MB };
	struct steady_domain other = { .parent = &parent, .limit = AMPLE };
	struct simulation *sim = adaptive_sim(AMPLE);
	struct stream *first = arrive_in_domain(sim, MB, &one);

	EXPECT_NE(NULL, arrive_in_domain(sim, MB, &one));
	EXPECT_EQ(NULL, arrive_in_domain(sim, MB, &one));
	EXPECT_EQ(STEADY_REFUSAL_CGROUP_MEMORY, sim->verdict.refusal);
	EXPECT_NE(NULL, arrive_in_domain(sim, sim->verdict.rate_fit, &one));

	EXPECT_NE(NULL, arrive_in_domain(sim, MB, &other));
	EXPECT_EQ(NULL, arrive_in_domain(sim, MB, &other));
	depart(sim, first);
	EXPECT_NE(NULL, arrive_in_domain(sim, MB, &other));
	EXPECT_EQ(parent.memory, sim->admission.load.memory);
	EXPECT_NE(NULL, arrive_reader(sim, MB));
	EXPECT_SOUND(sim);
}

TEST(combination_leaves_half_of_a_domain_to_newcomers)
{
	struct steady_domain domain = { .limit = 20 * MB };
	struct simulation *sim = busy_sim();
	const struct stream *limited = arrive_in_domain(sim, MB, &domain);
	const struct stream *free = arrive_reader(sim, MB);

	run_cycles(sim, SETTLE_CYCLES);
	EXPECT_LT(4 * MB, domain.memory);
	EXPECT_GE(10 * MB, domain.memory);
	EXPECT_LT(period_of(limited), period_of(free));
	EXPECT_NE(NULL, arrive_in_domain(sim, 2 * MB, &domain));
	EXPECT_SOUND(sim);
}

TEST(a_stretched_cycle_gives_way_to_a_stream_whose_domain_needs_that)
{
	struct steady_domain domain = { .limit = 3 * MB };
	struct simulation *sim = busy_sim();

	arrive_reader(sim, MB);
	run_cycles(sim, SETTLE_CYCLES);
	ASSERT_EQ(2 * SECOND, sim->admission.length_ns);
	EXPECT_NE(NULL, arrive_in_domain(sim, MB, &domain));
	run_cycles(sim, SETTLE_CYCLES);
	EXPECT_EQ(SECOND, sim->admission.length_ns);
	EXPECT_SOUND(sim);
}

TEST(a_domain_gives_back_its_own_periods_and_the_stretch_of_the_cycle)
{
	struct steady_domain domain = { .limit = AMPLE };
	struct simulation *sim = busy_sim();
	const struct stream *limited = arrive_in_domain(sim, MB, &domain);
	const struct stream *free = arrive_reader(sim, MB);

	run_cycles(sim, SETTLE_CYCLES);
	ASSERT_EQ(8, period_of(limited));
	steady_model_give_back(&sim->admission, &sim->env, &domain, 0);
	EXPECT_EQ(1, period_of(limited));
	EXPECT_EQ(8, period_of(free));
	EXPECT_EQ(SECOND, sim->admission.length_ns);
}

TEST(a_disk_gives_memory_back_only_as_far_as_its_time_allows)
{
	struct simulation *sim = busy_sim();
	__u64 memory;

	for (int i = 0; i < 60; i++)
		ASSERT_NE(NULL, arrive_reader(sim, 500 * KB));
	run_cycles(sim, SETTLE_CYCLES);
	memory = sim->admission.budget.memory;

	steady_model_give_back(&sim->admission, &sim->env, NULL, memory / 2);
	EXPECT_GE(memory / 2, sim->admission.budget.memory);
	EXPECT_LT(memory / 3, sim->admission.budget.memory);

	steady_model_give_back(&sim->admission, &sim->env, NULL, 0);
	EXPECT_GT(memory / 4, sim->admission.budget.memory);
	EXPECT_TRUE(steady_model_leave_share(&sim->admission, sim->admission.params.share_percent));
	sim->env.memory_limit = sim->admission.budget.memory;
	run_cycles(sim, SETTLE_CYCLES);
	EXPECT_SOUND(sim);
}

TEST_HARNESS_MAIN
