// SPDX-License-Identifier: GPL-2.0
// test: host
#include "fixture.h"

/* Writes as measured at the disk's start, where each takes @slack_ns more than a read. */
static void measure_writes(struct steady_curve *curve, __u64 extra_ns, __u64 flush_ns)
{
	curve->writes.flush_ns = flush_ns;
	for (__u32 i = 0; i < curve->nr_sizes; i++) {
		__u64 size = curve->sizes[i];

		curve->writes.points[i].mean =
			size * STEADY_NS_PER_S /
			(steady_curve_io_ns(curve, STEADY_CASE_MEAN, size, 0, 0) + extra_ns);
		curve->writes.points[i].min =
			size * STEADY_NS_PER_S /
			(steady_curve_io_ns(curve, STEADY_CASE_WORST, size, 0, 0) + extra_ns);
	}
}

/* In tenths of a millisecond. */
static __u64 turn_time(FIXTURE_DATA(disk) * self)
{
	struct steady_cost cost = cost_at(self, MB);

	return (cost.time_ns - cost.journal_ns) / (MS / 10);
}

TEST_F(disk, a_write_costs_the_slowest_zone_and_what_was_measured)
{
	self->demand.writes = true;
	EXPECT_EQ(155, turn_time(self));
	measure_writes(&self->curve, 3 * MS, 0);
	EXPECT_EQ(NULL, steady_curve_check(&self->curve));
	EXPECT_EQ(180, turn_time(self));
}

TEST_F(disk, absurd_writes_are_named)
{
	self->curve.writes.flush_ns = MS;
	EXPECT_STREQ("a throughput is out of range", steady_curve_check(&self->curve) ?: "");
	measure_writes(&self->curve, 0, STEADY_CURVE_TIME_MAX_NS + 1);
	EXPECT_STREQ("a flush takes too long", steady_curve_check(&self->curve) ?: "");
	self->curve.writes.offset = CAPACITY;
	EXPECT_STREQ("the writes lie beyond the disk's end",
		     steady_curve_check(&self->curve) ?: "");
}

TEST_F(disk, commits_are_shared_and_pay_for_flushes)
{
	struct steady_cost cost = cost_at(self, MB);
	__u64 commit;

	steady_load_add(&self->load, &cost);
	EXPECT_EQ(0, budget(self).journal_ns);

	measure_writes(&self->curve, 0, 20 * MS);
	self->demand.writes = true;
	cost = cost_at(self, MB);
	steady_load_add(&self->load, &cost);
	commit = budget(self).commit_ns;
	EXPECT_GT(commit, 30 * MS);
	EXPECT_EQ((commit * 3 / 2 + cost.journal_ns) / MS, budget(self).journal_ns / MS);

	steady_load_add(&self->load, &cost);
	EXPECT_EQ((commit * 3 / 2 + 2 * cost.journal_ns) / MS, budget(self).journal_ns / MS);

	self->params.write_cache = true;
	EXPECT_EQ(commit + 40 * MS, budget(self).commit_ns);

	/* Slow commits must begin sooner, so there are more of them. */
	EXPECT_EQ(6 * budget(self).commit_ns, budget(self).commit_lead_ns);
	EXPECT_GT(budget(self).journal_ns, budget(self).commit_ns * 7 / 4);
}

TEST_F(disk, the_bound_on_loss_is_two_cycles_unless_a_tighter_one_is_paid_for)
{
	struct steady_verdict loose, tight;

	self->demand.writes = true;
	self->demand.loss_ns = 60000 * MS;
	loose = judge(self, MB);
	EXPECT_EQ(2000 * MS, loose.loss_ns);

	self->demand.loss_ns = 500 * MS;
	tight = judge(self, MB);
	EXPECT_EQ(STEADY_REFUSAL_NONE, tight.refusal);
	EXPECT_EQ(500 * MS, tight.loss_ns);
	EXPECT_GT(tight.time_ns, loose.time_ns + 4 * steady_commit_cost_ns(&self->params));
}

TEST_F(disk, a_refused_bound_comes_with_the_tightest_that_fits)
{
	struct steady_verdict verdict;

	self->demand.writes = true;
	self->demand.loss_ns = 1;
	verdict = judge(self, MB);
	ASSERT_EQ(STEADY_REFUSAL_LOSS_BOUND, verdict.refusal);

	self->demand.loss_ns = verdict.loss_ns;
	EXPECT_EQ(STEADY_REFUSAL_NONE, judge(self, MB).refusal);
	self->demand.loss_ns -= MS;
	EXPECT_EQ(STEADY_REFUSAL_LOSS_BOUND, judge(self, MB).refusal);
}

TEST_F(disk, a_full_disk_does_not_blame_the_bound)
{
	self->demand.writes = true;
	fill(self, MB);
	self->demand.loss_ns = 500 * MS;
	EXPECT_EQ(STEADY_REFUSAL_DISK_TIME, judge(self, MB).refusal);
}

TEST_F(disk, a_direct_stream_takes_no_memory_and_is_told_its_io)
{
	struct steady_verdict verdict;

	self->demand.direct = true;
	self->env.memory_limit = 0;
	verdict = judge(self, MB);
	EXPECT_EQ(STEADY_REFUSAL_NONE, verdict.refusal);
	EXPECT_EQ(245 * 4096ULL, verdict.io_bytes);
	EXPECT_EQ(1000 * MS, verdict.period_ns);
	EXPECT_EQ(8192, judge(self, 8192).io_bytes);
}

TEST_HARNESS_MAIN
