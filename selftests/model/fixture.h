/* SPDX-License-Identifier: GPL-2.0 */
#ifndef FIXTURE_H
#define FIXTURE_H

#include <kselftest_harness.h>

#include "example.h"

/* The example disk with a fixed cycle, empty, and a reader of a contiguous file at its start. */
FIXTURE(disk)
{
	struct steady_curve curve;
	struct steady_params params;
	struct steady_load load;
	struct steady_layout file;
	struct steady_demand demand;
	struct steady_env env;
};

FIXTURE_SETUP(disk)
{
	self->curve = example_curve();
	self->params = example_terms(&self->curve);
	self->load = (struct steady_load){ 0 };
	self->file = example_file(0, 1, 100 * MB, 0);
	self->demand = (struct steady_demand){ 0 };
	self->env = (struct steady_env){ .memory_limit = 1ULL << 60 };
}

FIXTURE_TEARDOWN(disk)
{
}

static inline struct steady_cost cost_at(FIXTURE_DATA(disk) * self, __u64 rate)
{
	self->demand.rate = rate;
	return steady_stream_cost(&self->params, &self->file, &self->demand);
}

static inline struct steady_budget budget(FIXTURE_DATA(disk) * self)
{
	return steady_load_budget(&self->params, &self->load);
}

/* Under a fixed cycle the reservations matter only by their sum. */
static inline struct steady_verdict judge(FIXTURE_DATA(disk) * self, __u64 rate)
{
	struct steady_reservation reservation = { .demand = self->demand, .layout = self->file };
	struct steady_admission admission;

	reservation.demand.rate = rate;
	steady_model_init(&admission, &self->params);
	admission.load = self->load;
	admission.budget = budget(self);
	return steady_model_query(&admission, &self->env, &reservation);
}

/* Empties the disk and admits streams of @rate until one is refused. */
static inline __u32 fill(FIXTURE_DATA(disk) * self, __u64 rate)
{
	struct steady_cost cost = cost_at(self, rate);

	self->load = (struct steady_load){ 0 };
	while (!judge(self, rate).refusal)
		steady_load_add(&self->load, &cost);
	return self->load.streams;
}

#endif
