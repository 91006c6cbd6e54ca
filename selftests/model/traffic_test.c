// SPDX-License-Identifier: GPL-2.0
/* Random arrivals and departures, audited by the simulation in site.c. */
// test: host
#include <kselftest_harness.h>

#include "site.h"

#define ROUNDS 40
#define STAGES 6
#define STAGE_CYCLES 60

FIXTURE(traffic)
{
	struct site *site;
	unsigned short seed[3];
	/* The highest rate of this stage. */
	__u64 rate;
	int writers_percent;
};

FIXTURE_VARIANT(traffic)
{
	int writers_percent;
};

FIXTURE_VARIANT_ADD(traffic, readers){ 0 };
FIXTURE_VARIANT_ADD(traffic, writers){ 100 };
FIXTURE_VARIANT_ADD(traffic, both){ 30 };

FIXTURE_SETUP(traffic)
{
	self->site = NULL;
	self->writers_percent = variant->writers_percent;
}

FIXTURE_TEARDOWN(traffic)
{
}

static __u64 below(FIXTURE_DATA(traffic) * self, __u64 limit)
{
	return nrand48(self->seed) % limit;
}

static void begin_round(FIXTURE_DATA(traffic) * self, unsigned short round)
{
	free(self->site);
	self->seed[0] = self->seed[1] = self->seed[2] = round;
	self->site = adaptive_site(32 * MB << round % 6);
}

static struct steady_demand random_demand(FIXTURE_DATA(traffic) * self)
{
	struct steady_demand demand = {
		.rate = 10 * KB + below(self, self->rate),
		.writes = (int)below(self, 100) < self->writers_percent,
		.direct = !below(self, 300),
	};

	if (demand.writes && !below(self, 100))
		demand.loss_ns = (500 + below(self, 8000)) * MS;
	return demand;
}

/* Each stage has rates, a pace and a turnover of its own. */
static void run_stage(FIXTURE_DATA(traffic) * self)
{
	__u64 pace = 2 + below(self, 6), lifetime = 10 << below(self, 6);
	struct stream *stream;

	self->rate = 100 * KB << below(self, 8);
	self->site->scene.best_effort_waits = below(self, 2);
	for (int cycle = 0; cycle < STAGE_CYCLES; cycle++) {
		for (__u64 i = below(self, pace); i; i--)
			arrive(self->site, random_demand(self));
		for_each_stream(self->site, stream)
			if (!below(self, lifetime))
				depart(self->site, stream);
		run_cycles(self->site, 1);
	}
}

TEST_F(traffic, no_step_breaks_a_promise)
{
	struct steady_steps least = { 0 };

	for (int round = 0; round < ROUNDS; round++) {
		begin_round(self, round);
		for (int stage = 0; stage < STAGES; stage++)
			run_stage(self);
		EXPECT_SOUND(self->site) TH_LOG("in round %d", round);

		least.combines += !!self->site->books.steps.combines;
		least.splits += !!self->site->books.steps.splits;
		least.stretches += !!self->site->books.steps.stretches;
		least.shrinks += !!self->site->books.steps.shrinks;
	}
	EXPECT_LT(ROUNDS / 2, steady_min(least.combines, least.splits));
	EXPECT_LT(ROUNDS / 2, steady_min(least.stretches, least.shrinks));
}

TEST_F(traffic, a_load_that_stops_changing_comes_to_rest)
{
	for (int round = 0; round < ROUNDS; round++) {
		__u64 steps;

		begin_round(self, round);
		run_stage(self);
		run_stage(self);
		run_cycles(self->site, 200);
		steps = count_steps(self->site);
		run_cycles(self->site, 100);
		EXPECT_EQ(steps, count_steps(self->site)) TH_LOG("in round %d", round);
	}
}

/* The free places, where arrivals are prepared, do not count. */
static bool is_unchanged(const struct site *before, struct site *site)
{
	struct stream *stream;

	for_each_stream(site, stream)
		if (!IS_UNTOUCHED(before->streams[stream - site->streams], *stream))
			return false;
	return IS_UNTOUCHED(before->books, site->books);
}

TEST_F(traffic, a_query_foretells_a_refusal_changes_nothing_and_the_rate_that_fits_does)
{
	struct site *before = adaptive_site(0);

	for (int round = 0; round < 3 * ROUNDS; round++) {
		struct steady_member member = { .layout = example_file(0, 1, 100 * MB, 0) };
		struct steady_verdict foretold;
		struct site *site;

		begin_round(self, round);
		run_stage(self);
		site = self->site;
		site->spread = false;
		do {
			member.demand = random_demand(self);
			member.demand.rate *= 4;
			memcpy(&before->books, &site->books, sizeof(site->books));
			memcpy(before->streams, site->streams, sizeof(site->streams));
			foretold = steady_books_query(&site->books, &site->scene, &member);
			ASSERT_TRUE(is_unchanged(before, site));

			arrive(site, member.demand);
			ASSERT_EQ(foretold.refusal, site->verdict.refusal);
			ASSERT_EQ(foretold.buffer_bytes, site->verdict.buffer_bytes);
		} while (!foretold.refusal);

		EXPECT_TRUE(is_unchanged(before, site));
		member.demand.rate = site->verdict.rate_fit;
		EXPECT_TRUE(!member.demand.rate || arrive(site, member.demand))
		TH_LOG("in round %d", round);
	}
}

TEST_F(traffic, a_lower_rate_is_never_refused_and_releases_leave_empty_books)
{
	for (int round = 0; round < ROUNDS; round++) {
		static const struct steady_load empty;
		struct steady_books *books;
		struct stream *stream;

		begin_round(self, round);
		run_stage(self);
		books = &self->site->books;
		for_each_stream(self->site, stream) {
			struct steady_member *member = &stream->member;
			struct steady_demand demand = member->demand;

			demand.rate -= 1 + below(self, demand.rate - 1);
			EXPECT_EQ(0, steady_books_amend(books, &self->site->scene, member, &demand,
							&member->layout)
					     .refusal);
			EXPECT_EQ(demand.rate, member->demand.rate);
		}

		for_each_stream(self->site, stream)
			depart(self->site, stream);
		EXPECT_TRUE(IS_UNTOUCHED(empty, books->load));
		EXPECT_EQ(NULL, steady_books_next_change(books));
		EXPECT_EQ(SECOND, books->length_ns);
	}
}

TEST_HARNESS_MAIN
