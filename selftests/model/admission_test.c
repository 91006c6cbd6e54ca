// SPDX-License-Identifier: GPL-2.0
// test: host
#include "fixture.h"

static __u64 whole_ms(FIXTURE_DATA(disk) * self)
{
	return cost_at(self, MB).time_ns / MS;
}

TEST_F(disk, a_stream_costs_its_zone_and_policy)
{
	EXPECT_EQ(10, whole_ms(self));
	self->file = example_file(CAPACITY - 100 * MB, 1, 100 * MB, 0);
	EXPECT_EQ(15, whole_ms(self));
	self->params.policy = STEADY_POLICY_CONSERVATIVE;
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
	self->params.policy = STEADY_POLICY_CONSERVATIVE;
	EXPECT_EQ(14 + 9, whole_ms(self));
}

TEST_F(disk, one_bad_patch_is_covered_by_the_margin)
{
	struct steady_cost cost;

	self->file = example_file(0, 41, 4096, 4096);
	cost = cost_at(self, MB);
	steady_load_add(&self->load, &cost);
	EXPECT_LT(cost.time_ns, 40 * MS);
	EXPECT_GE(budget(self).reserved_ns, (10 + 40 * 5) * MS);
}

TEST_F(disk, a_sweeps_seeks_shorten_as_streams_are_added)
{
	struct steady_cost cost;

	for (int i = 0; i < 16; i++) {
		self->file = example_file(i * (CAPACITY - MB) / 15, 1, MB, 0);
		cost = cost_at(self, MB);
		steady_load_add(&self->load, &cost);
	}
	EXPECT_EQ(3 * MS, budget(self).seek_ns);

	for (int i = 0; i < 16; i++)
		steady_load_add(&self->load, &cost);
	EXPECT_LT(budget(self).seek_ns, 2 * MS);
}

TEST_F(disk, a_full_disk_leaves_the_share_and_little_more)
{
	__u64 reserved;

	for (__u32 share = 10; share <= 50; share += 40) {
		self->params.share_percent = share;
		fill(self, MB);
		reserved = budget(self).reserved_ns;
		EXPECT_LE(reserved, (100 - share) * 10 * MS);
		EXPECT_GE(reserved, (100 - share) * 10 * MS - 12 * MS);
		EXPECT_EQ(STEADY_REFUSAL_DISK_TIME, judge(self, MB).refusal);
	}
}

TEST_F(disk, the_mean_policy_and_a_longer_cycle_each_carry_more)
{
	__u32 mean = fill(self, MB);

	self->params.policy = STEADY_POLICY_CONSERVATIVE;
	EXPECT_LT(fill(self, MB), mean * 0.85);
	self->params.policy = STEADY_POLICY_MEAN;
	self->params.cycle_ns *= 4;
	EXPECT_GT(fill(self, MB), mean * 1.5);
}

TEST_F(disk, the_rate_that_fits_is_the_highest)
{
	__u64 fit = judge(self, 1).rate_fit;

	EXPECT_GT(fit, 100 * MB);
	EXPECT_EQ(STEADY_REFUSAL_NONE, judge(self, fit).refusal);
	EXPECT_EQ(STEADY_REFUSAL_DISK_TIME, judge(self, fit + 1).refusal);

	fill(self, 1);
	EXPECT_EQ(0, judge(self, 1).rate_fit);
}

TEST_F(disk, memory_is_two_cycles_and_a_constant)
{
	self->env.memory_limit = 6 * MB + 131072;
	EXPECT_EQ(3 * MB, judge(self, 1).rate_fit);
	EXPECT_EQ(STEADY_REFUSAL_MEMORY, judge(self, 3 * MB + 1).refusal);
}

TEST_F(disk, the_number_of_streams_is_limited)
{
	struct steady_cost cost = cost_at(self, 1);

	self->params.unchecked = true;
	while (self->load.streams < STEADY_STREAMS_MAX - 1)
		steady_load_add(&self->load, &cost);
	EXPECT_EQ(STEADY_REFUSAL_NONE, judge(self, 1).refusal);
	steady_load_add(&self->load, &cost);
	EXPECT_EQ(STEADY_REFUSAL_STREAMS, judge(self, 1).refusal);
}

TEST_F(disk, removing_undoes_adding)
{
	struct steady_cost cost;
	struct steady_load before;

	fill(self, 5 * MB);
	before = self->load;
	self->file = example_file(CAPACITY / 2, 100, 300000, MB);
	cost = cost_at(self, 3 * MB);
	steady_load_add(&self->load, &cost);
	steady_load_remove(&self->load, &cost);

	EXPECT_EQ(before.memory, self->load.memory);
	EXPECT_EQ(before.peak_ns, self->load.peak_ns);
	EXPECT_EQ(steady_load_budget(&self->params, &before).reserved_ns, budget(self).reserved_ns);
}

TEST_F(disk, the_most_extreme_call_does_not_wrap_into_a_yes)
{
	self->params.cycle_ns = STEADY_CYCLE_MAX_MS * MS;
	self->file = example_file(0, STEADY_FRAGMENTS_MAX, 512, 1ULL << 45);
	for (__u64 rate = STEADY_RATE_MAX; rate > MB; rate /= 2)
		EXPECT_EQ(STEADY_REFUSAL_DISK_TIME, judge(self, rate).refusal);
}

TEST_F(disk, a_variable_rate_costs_its_peak_unless_it_is_statistical)
{
	struct steady_cost mean = cost_at(self, MB), peak = cost_at(self, 8 * MB);

	self->demand.mean_rate = MB;
	EXPECT_EQ(peak.time_ns, cost_at(self, 8 * MB).time_ns);

	/* It needs room to keep what slack brings. */
	self->demand.statistical = true;
	EXPECT_EQ(mean.time_ns, cost_at(self, 8 * MB).time_ns);
	EXPECT_EQ(peak.memory, cost_at(self, 8 * MB).memory);

	self->params.policy = STEADY_POLICY_CONSERVATIVE;
	EXPECT_EQ(mean.time_ns, cost_at(self, 8 * MB).time_ns);
}

/* A turn of 8 MB is an access of 5 ms and a transfer of 40 ms. */
TEST_F(disk, a_longer_period_shares_one_access_and_takes_a_cycle_more_of_memory)
{
	self->demand.shift = 3;
	EXPECT_EQ(45 * MS / 8 / 100000, cost_at(self, MB).time_ns / 100000);
	EXPECT_EQ(9 * MB + 131072, cost_at(self, MB).memory);
	EXPECT_EQ(1954 * 4096ULL, cost_at(self, MB).io_bytes);
}

TEST_F(disk, with_admission_off_only_memory_refuses)
{
	__u32 checked = fill(self, MB);

	self->params.unchecked = true;
	self->env.memory_limit = 3 * checked * cost_at(self, MB).memory;
	EXPECT_EQ(3 * checked, fill(self, MB));
	EXPECT_EQ(STEADY_REFUSAL_MEMORY, judge(self, MB).refusal);
}

TEST_HARNESS_MAIN
