// SPDX-License-Identifier: GPL-2.0
// test: host
#include <kselftest_harness.h>

#include "example.h"

FIXTURE(disk)
{
	struct steady_curve curve;
	struct steady_terms terms;
	struct steady_load load;
	struct steady_layout file;
	struct steady_applicant applicant;
};

FIXTURE_SETUP(disk)
{
	self->curve = example_curve();
	self->terms = example_terms(&self->curve);
	self->load = (struct steady_load){ 0 };
	self->file = example_file(0, 1, 100 * MB, 0);
	self->applicant = (struct steady_applicant){
		.terms = &self->terms,
		.load = &self->load,
		.memory_free = ~0ULL,
		.layout = &self->file,
	};
}

FIXTURE_TEARDOWN(disk)
{
}

/* Empties the disk and admits streams of @rate until one is refused. */
static __u32 fill(FIXTURE_DATA(disk) * self, __u64 rate)
{
	struct steady_cost cost = steady_stream_cost(&self->terms, &self->file, rate);

	self->load = (struct steady_load){ 0 };
	while (!steady_judge(&self->applicant, rate).refusal)
		steady_load_add(&self->load, &cost);
	return self->load.streams;
}

static __u64 whole_ms(FIXTURE_DATA(disk) * self)
{
	return steady_stream_cost(&self->terms, &self->file, MB).time_ns / MS;
}

TEST_F(disk, a_stream_costs_its_zone_and_policy)
{
	EXPECT_EQ(10, whole_ms(self));
	self->file = example_file(CAPACITY - 100 * MB, 1, 100 * MB, 0);
	EXPECT_EQ(15, whole_ms(self));
	self->terms.policy = STEADY_POLICY_CONSERVATIVE;
	EXPECT_EQ(19, whole_ms(self));
}

TEST_F(disk, a_growing_file_costs_the_slowest_zone_and_a_break)
{
	self->file.growing = true;
	EXPECT_EQ(20, whole_ms(self));
}

TEST_F(disk, each_usual_break_costs_an_access)
{
	self->file = example_file(0, 1000, 125000, 4096);
	EXPECT_GE(whole_ms(self), 10 + 8 * 5);
	EXPECT_LT(whole_ms(self), 10 + 9 * 5);
}

TEST_F(disk, a_rare_break_is_not_charged_to_every_cycle)
{
	self->file = example_file(0, 3, 128 * MB, 4096);
	EXPECT_EQ(10, whole_ms(self));
	self->terms.policy = STEADY_POLICY_CONSERVATIVE;
	EXPECT_EQ(14 + 9, whole_ms(self));
}

TEST_F(disk, one_bad_patch_is_covered_by_the_margin)
{
	struct steady_cost cost;

	self->file = example_file(0, 41, 4096, 4096);
	cost = steady_stream_cost(&self->terms, &self->file, MB);
	steady_load_add(&self->load, &cost);
	EXPECT_LT(cost.time_ns, 40 * MS);
	EXPECT_GE(steady_load_budget(&self->terms, &self->load).reserved_ns, (10 + 40 * 5) * MS);
}

TEST_F(disk, a_sweeps_seeks_shorten_as_streams_are_added)
{
	struct steady_cost cost;

	for (int i = 0; i < 16; i++) {
		self->file = example_file(i * (CAPACITY - MB) / 15, 1, MB, 0);
		cost = steady_stream_cost(&self->terms, &self->file, MB);
		steady_load_add(&self->load, &cost);
	}
	EXPECT_EQ(3 * MS, steady_load_budget(&self->terms, &self->load).seek_ns);

	for (int i = 0; i < 16; i++)
		steady_load_add(&self->load, &cost);
	EXPECT_LT(steady_load_budget(&self->terms, &self->load).seek_ns, 2 * MS);
}

TEST_F(disk, a_full_disk_leaves_the_share_and_little_more)
{
	__u64 reserved;

	for (__u32 share = 10; share <= 50; share += 40) {
		self->terms.share_percent = share;
		fill(self, MB);
		reserved = steady_load_budget(&self->terms, &self->load).reserved_ns;
		EXPECT_LE(reserved, (100 - share) * 10 * MS);
		EXPECT_GE(reserved, (100 - share) * 10 * MS - 12 * MS);
		EXPECT_EQ(STEADY_REFUSAL_DISK_TIME, steady_judge(&self->applicant, MB).refusal);
	}
}

TEST_F(disk, the_mean_policy_and_a_longer_cycle_each_carry_more)
{
	__u32 mean = fill(self, MB);

	self->terms.policy = STEADY_POLICY_CONSERVATIVE;
	EXPECT_LT(fill(self, MB), mean * 0.85);
	self->terms.policy = STEADY_POLICY_MEAN;
	self->terms.cycle_ns *= 4;
	EXPECT_GT(fill(self, MB), mean * 1.5);
}

TEST_F(disk, the_rate_that_fits_is_the_highest)
{
	__u64 fit = steady_rate_fit(&self->applicant);

	EXPECT_GT(fit, 100 * MB);
	EXPECT_EQ(STEADY_REFUSAL_NONE, steady_judge(&self->applicant, fit).refusal);
	EXPECT_EQ(STEADY_REFUSAL_DISK_TIME, steady_judge(&self->applicant, fit + 1).refusal);

	fill(self, 1);
	EXPECT_EQ(0, steady_rate_fit(&self->applicant));
}

TEST_F(disk, memory_is_two_cycles_and_a_constant)
{
	self->applicant.memory_free = 6 * MB + 131072;
	EXPECT_EQ(3 * MB, steady_rate_fit(&self->applicant));
	EXPECT_EQ(STEADY_REFUSAL_MEMORY, steady_judge(&self->applicant, 3 * MB + 1).refusal);
}

TEST_F(disk, the_number_of_streams_is_limited)
{
	self->load.streams = STEADY_STREAMS_MAX;
	EXPECT_EQ(STEADY_REFUSAL_STREAMS, steady_judge(&self->applicant, 1).refusal);
}

TEST_F(disk, removing_undoes_adding)
{
	struct steady_cost cost;
	struct steady_load before;

	fill(self, 5 * MB);
	before = self->load;
	self->file = example_file(CAPACITY / 2, 100, 300000, MB);
	cost = steady_stream_cost(&self->terms, &self->file, 3 * MB);
	steady_load_add(&self->load, &cost);
	steady_load_remove(&self->load, &cost);

	EXPECT_EQ(before.memory, self->load.memory);
	EXPECT_EQ(before.peak_ns, self->load.peak_ns);
	EXPECT_EQ(steady_load_budget(&self->terms, &before).reserved_ns,
		  steady_load_budget(&self->terms, &self->load).reserved_ns);
}

TEST_F(disk, the_most_extreme_call_does_not_wrap_into_a_yes)
{
	self->terms.cycle_ns = STEADY_CYCLE_MAX_MS * MS;
	self->file = example_file(0, STEADY_FRAGMENTS_MAX, 512, 1ULL << 45);
	for (__u64 rate = STEADY_RATE_MAX; rate > MB; rate /= 2)
		EXPECT_EQ(STEADY_REFUSAL_DISK_TIME, steady_judge(&self->applicant, rate).refusal);
}

TEST_HARNESS_MAIN
