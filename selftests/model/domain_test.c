// SPDX-License-Identifier: GPL-2.0
/* Limits on the memory of some streams, and giving memory back. */
// test: host
#include <kselftest_harness.h>

#include "site.h"

#define AMPLE (1000 * MB)
#define SETTLE_CYCLES 100

static struct site *busy_site(void)
{
	struct site *site = adaptive_site(AMPLE);

	site->scene.best_effort_waits = true;
	return site;
}

TEST(a_domain_admits_up_to_its_own_limit_and_its_parents)
{
	struct steady_domain parent = { .limit = 9 * MB };
	struct steady_domain one = { .parent = &parent, .limit = 5 * MB };
	struct steady_domain other = { .parent = &parent, .limit = AMPLE };
	struct site *site = adaptive_site(AMPLE);
	struct stream *first = arrive_in_domain(site, MB, &one);

	EXPECT_NE(NULL, arrive_in_domain(site, MB, &one));
	EXPECT_EQ(NULL, arrive_in_domain(site, MB, &one));
	EXPECT_EQ(STEADY_REFUSAL_CGROUP_MEMORY, site->verdict.refusal);
	EXPECT_NE(NULL, arrive_in_domain(site, site->verdict.rate_fit, &one));

	EXPECT_NE(NULL, arrive_in_domain(site, MB, &other));
	EXPECT_EQ(NULL, arrive_in_domain(site, MB, &other));
	depart(site, first);
	EXPECT_NE(NULL, arrive_in_domain(site, MB, &other));
	EXPECT_EQ(parent.memory, site->books.load.memory);
	EXPECT_NE(NULL, arrive_reader(site, MB));
	EXPECT_SOUND(site);
}

TEST(combination_leaves_half_of_a_domain_to_newcomers)
{
	struct steady_domain domain = { .limit = 20 * MB };
	struct site *site = busy_site();
	const struct stream *limited = arrive_in_domain(site, MB, &domain);
	const struct stream *free = arrive_reader(site, MB);

	run_cycles(site, SETTLE_CYCLES);
	EXPECT_LT(4 * MB, domain.memory);
	EXPECT_GE(10 * MB, domain.memory);
	EXPECT_LT(period_of(limited), period_of(free));
	EXPECT_NE(NULL, arrive_in_domain(site, 2 * MB, &domain));
	EXPECT_SOUND(site);
}

TEST(a_stretched_cycle_gives_way_to_a_stream_whose_domain_needs_that)
{
	struct steady_domain domain = { .limit = 3 * MB };
	struct site *site = busy_site();

	arrive_reader(site, MB);
	run_cycles(site, SETTLE_CYCLES);
	ASSERT_EQ(2 * SECOND, site->books.length_ns);
	EXPECT_NE(NULL, arrive_in_domain(site, MB, &domain));
	run_cycles(site, SETTLE_CYCLES);
	EXPECT_EQ(SECOND, site->books.length_ns);
	EXPECT_SOUND(site);
}

TEST(a_domain_gives_back_its_own_periods_and_the_stretch_of_the_cycle)
{
	struct steady_domain domain = { .limit = AMPLE };
	struct site *site = busy_site();
	const struct stream *limited = arrive_in_domain(site, MB, &domain);
	const struct stream *free = arrive_reader(site, MB);

	run_cycles(site, SETTLE_CYCLES);
	ASSERT_EQ(8, period_of(limited));
	steady_books_give_back(&site->books, &site->scene, &domain, 0);
	EXPECT_EQ(1, period_of(limited));
	EXPECT_EQ(8, period_of(free));
	EXPECT_EQ(SECOND, site->books.length_ns);
}

TEST(a_disk_gives_memory_back_only_as_far_as_its_time_allows)
{
	struct site *site = busy_site();
	__u64 memory;

	for (int i = 0; i < 60; i++)
		ASSERT_NE(NULL, arrive_reader(site, 500 * KB));
	run_cycles(site, SETTLE_CYCLES);
	memory = site->books.budget.memory;

	steady_books_give_back(&site->books, &site->scene, NULL, memory / 2);
	EXPECT_GE(memory / 2, site->books.budget.memory);
	EXPECT_LT(memory / 3, site->books.budget.memory);

	steady_books_give_back(&site->books, &site->scene, NULL, 0);
	EXPECT_GT(memory / 4, site->books.budget.memory);
	EXPECT_TRUE(steady_books_leave_share(&site->books, site->books.terms.share_percent));
	site->scene.memory_limit = site->books.budget.memory;
	run_cycles(site, SETTLE_CYCLES);
	EXPECT_SOUND(site);
}

TEST_HARNESS_MAIN
