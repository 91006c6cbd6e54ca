// SPDX-License-Identifier: GPL-2.0
/* Random arrivals and departures, audited by the simulation in part.c. */
// test: host
#include <kselftest_harness.h>

#include "simulation.h"

#define ROUNDS 40
#define STAGES 6
#define STAGE_CYCLES 60

FIXTURE(traffic)
{
	struct simulation *sim;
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
	self->sim = NULL;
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
	free(self->sim);
	self->seed[0] = self->seed[1] = self->seed[2] = round;
	self->sim = adaptive_sim(32 * MB << round % 6);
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
	self->sim->env.best_effort_waits = below(self, 2);
	for (int cycle = 0; cycle < STAGE_CYCLES; cycle++) {
		for (__u64 i = below(self, pace); i; i--)
			arrive(self->sim, random_demand(self));
		for_each_stream(self->sim, stream)
			if (!below(self, lifetime))
				depart(self->sim, stream);
		run_cycles(self->sim, 1);
	}
}

TEST_F(traffic, no_step_breaks_a_promise)
{
	struct steady_steps least = { 0 };

	for (int round = 0; round < ROUNDS; round++) {
		begin_round(self, round);
		for (int stage = 0; stage < STAGES; stage++)
			run_stage(self);
		EXPECT_SOUND(self->sim) TH_LOG("in round %d", round);

		least.combines += !!self->sim->admission.steps.combines;
		least.splits += !!self->sim->admission.steps.splits;
		least.stretches += !!self->sim->admission.steps.stretches;
		least.shrinks += !!self->sim->admission.steps.shrinks;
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
		run_cycles(self->sim, 200);
		steps = count_steps(self->sim);
		run_cycles(self->sim, 100);
		EXPECT_EQ(steps, count_steps(self->sim)) TH_LOG("in round %d", round);
	}
}

/* The free places, where arrivals are prepared, do not count. */
static bool is_unchanged(const struct simulation *before, struct simulation *sim)
{
	struct stream *stream;

	for_each_stream(sim, stream)
		if (!IS_UNTOUCHED(before->streams[stream - sim->streams], *stream))
			return false;
	return IS_UNTOUCHED(before->admission, sim->admission);
}

TEST_F(traffic, a_query_foretells_a_refusal_changes_nothing_and_the_rate_that_fits_does)
{
	struct simulation *before = adaptive_sim(0);

	for (int round = 0; round < 3 * ROUNDS; round++) {
		struct steady_reservation reservation = { .layout =
								  example_file(0, 1, 100 * MB, 0) };
		struct steady_verdict foretold;
		struct simulation *sim;

		begin_round(self, round);
		run_stage(self);
		sim = self->sim;
		sim->spread = false;
		do {
			reservation.demand = random_demand(self);
			reservation.demand.rate *= 4;
			memcpy(&before->admission, &sim->admission, sizeof(sim->admission));
			memcpy(before->streams, sim->streams, sizeof(sim->streams));
			foretold = steady_model_query(&sim->admission, &sim->env, &reservation);
			ASSERT_TRUE(is_unchanged(before, sim));

			arrive(sim, reservation.demand);
			ASSERT_EQ(foretold.refusal, sim->verdict.refusal);
			ASSERT_EQ(foretold.buffer_bytes, sim->verdict.buffer_bytes);
		} while (!foretold.refusal);

		EXPECT_TRUE(is_unchanged(before, sim));
		reservation.demand.rate = sim->verdict.rate_fit;
		EXPECT_TRUE(!reservation.demand.rate || arrive(sim, reservation.demand))
		TH_LOG("in round %d", round);
	}
}

TEST_F(traffic, a_lower_rate_is_never_refused_and_releases_leave_empty_books)
{
	for (int round = 0; round < ROUNDS; round++) {
		static const struct steady_load empty;
		struct steady_admission *admission;
		struct stream *stream;

		begin_round(self, round);
		run_stage(self);
		admission = &self->sim->admission;
		for_each_stream(self->sim, stream) {
			struct steady_reservation *reservation = &stream->reservation;
			struct steady_demand demand = reservation->demand;

			demand.rate -= 1 + below(self, demand.rate - 1);
			EXPECT_EQ(0, steady_model_modify(admission, &self->sim->env, reservation,
							 &demand, &reservation->layout)
					     .refusal);
			EXPECT_EQ(demand.rate, reservation->demand.rate);
		}

		for_each_stream(self->sim, stream)
			depart(self->sim, stream);
		EXPECT_TRUE(IS_UNTOUCHED(empty, admission->load));
		EXPECT_EQ(NULL, steady_model_next_change(admission));
		EXPECT_EQ(SECOND, admission->length_ns);
	}
}

TEST_HARNESS_MAIN
