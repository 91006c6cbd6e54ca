/* SPDX-License-Identifier: GPL-2.0 */
#ifndef FIXTURE_H
#define FIXTURE_H

#include <kselftest_harness.h>

#include "example.h"

/* The example disk with a fixed cycle, empty, and a reader of a contiguous file at its start. */
FIXTURE(disk)
{
	struct steady_curve curve;
	struct steady_terms terms;
	struct steady_load load;
	struct steady_layout file;
	struct steady_demand demand;
	struct steady_scene scene;
};

FIXTURE_SETUP(disk)
{
	self->curve = example_curve();
	self->terms = example_terms(&self->curve);
	self->load = (struct steady_load){ 0 };
	self->file = example_file(0, 1, 100 * MB, 0);
	self->demand = (struct steady_demand){ 0 };
	self->scene = (struct steady_scene){ .memory_limit = 1ULL << 60 };
}

FIXTURE_TEARDOWN(disk)
{
}

static inline struct steady_cost cost_at(FIXTURE_DATA(disk) * self, __u64 rate)
{
	self->demand.rate = rate;
	return steady_stream_cost(&self->terms, &self->file, &self->demand);
}

static inline struct steady_budget budget(FIXTURE_DATA(disk) * self)
{
	return steady_load_budget(&self->terms, &self->load);
}

/* Under a fixed cycle the members matter only by their sum. */
static inline struct steady_verdict judge(FIXTURE_DATA(disk) * self, __u64 rate)
{
	struct steady_member member = { .demand = self->demand, .layout = self->file };
	struct steady_books books;

	member.demand.rate = rate;
	steady_books_init(&books, &self->terms);
	books.load = self->load;
	books.budget = budget(self);
	return steady_books_query(&books, &self->scene, &member);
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
