// SPDX-License-Identifier: GPL-2.0
// test: host
#include <kselftest_harness.h>

#include <stdlib.h>

#include "../../kernel/model/slowdown.h"

#define REQUEST_NS (12 * STEADY_NS_PER_MS)
#define ROTATION_NS (8 * STEADY_NS_PER_MS)

FIXTURE(slowdown)
{
	struct steady_slowdown slowdown;
	unsigned short seed[3];
	__u64 now_ns;
};

FIXTURE_SETUP(slowdown)
{
	steady_slowdown_init(&self->slowdown);
	self->seed[0] = 1;
}

FIXTURE_TEARDOWN(slowdown)
{
}

static __u32 take(FIXTURE_DATA(slowdown) * self, __u64 time_ns)
{
	self->now_ns += time_ns;
	steady_slowdown_add(&self->slowdown, (struct steady_reading){ time_ns, REQUEST_NS },
			    self->now_ns);
	return steady_slowdown_read(&self->slowdown, self->now_ns);
}

/* Requests take @percent of their prediction on average. Returns the highest slowness on the way. */
static __u32 work(FIXTURE_DATA(slowdown) * self, __u64 ms, unsigned int percent)
{
	const __u64 end_ns = self->now_ns + ms * STEADY_NS_PER_MS;
	__u32 highest = 0;

	while (self->now_ns < end_ns) {
		const __u64 time_ns =
			REQUEST_NS - ROTATION_NS / 2 + nrand48(self->seed) % ROTATION_NS;
		const __u32 slowness = take(self, time_ns * percent / 100);

		highest = steady_max(highest, slowness);
	}
	return highest;
}

static void fall_silent(FIXTURE_DATA(slowdown) * self)
{
	self->now_ns += 2 * STEADY_NS_PER_S;
	steady_slowdown_add_silence(&self->slowdown, 2 * STEADY_NS_PER_S, self->now_ns);
}

TEST_F(slowdown, chance_does_not_move_it_in_a_day)
{
	EXPECT_EQ(100, work(self, 86400000, 105));
}

TEST_F(slowdown, nor_does_one_long_request)
{
	work(self, 5000, 100);
	EXPECT_EQ(100, take(self, 500 * STEADY_NS_PER_MS));
	EXPECT_EQ(100, work(self, 5000, 100));
}

TEST_F(slowdown, half_speed_shows_within_a_second_and_so_does_mending)
{
	work(self, 5000, 100);
	EXPECT_LT(170, work(self, 1000, 200));
	EXPECT_GT(220, work(self, 60000, 200));
	work(self, 1000, 100);
	EXPECT_EQ(100, self->slowdown.slowness);
}

TEST_F(slowdown, the_batch_in_which_the_disk_changed_is_soon_forgotten)
{
	__u32 sum = 0;

	for (int ms = 5000; ms < 5400; ms += 4) {
		steady_slowdown_init(&self->slowdown);
		work(self, ms, 100);
		work(self, 1200, 200);
		sum += self->slowdown.slowness;
	}
	EXPECT_LT(196, sum / 100);
}

TEST_F(slowdown, a_small_loss_counts_once_it_lasts)
{
	work(self, 5000, 100);
	EXPECT_EQ(100, work(self, 1000, 130));
	EXPECT_LT(120, work(self, 10000, 130));
}

TEST_F(slowdown, on_a_full_disk_a_tenth_counts_and_chance_still_does_not)
{
	self->slowdown.is_full = true;
	EXPECT_EQ(100, work(self, 86400000, 100));
	work(self, 10000, 110);
	EXPECT_LT(105, self->slowdown.slowness);
	EXPECT_GT(115, work(self, 60000, 110));
	work(self, 10000, 100);
	EXPECT_EQ(100, self->slowdown.slowness);
}

TEST_F(slowdown, it_follows_a_disk_that_is_hundreds_of_times_slower)
{
	for (int i = 0; i < 1000; i++)
		steady_slowdown_add(&self->slowdown,
				    (struct steady_reading){ REQUEST_NS, REQUEST_NS / 500 },
				    self->now_ns += REQUEST_NS);
	EXPECT_LT(49000, self->slowdown.slowness);
	EXPECT_GT(51000, self->slowdown.slowness);

	/* Such a profile knows nothing of seeks, so requests that need few are no news. */
	for (int i = 0; i < 60; i++) {
		steady_slowdown_add(
			&self->slowdown,
			(struct steady_reading){ REQUEST_NS * 6 / 10, REQUEST_NS / 500 },
			self->now_ns += REQUEST_NS);
		EXPECT_LT(42000, self->slowdown.slowness);
	}
}

TEST_F(slowdown, silences_count_only_if_they_keep_coming)
{
	work(self, 5000, 100);
	for (int i = 0; i < 10; i++) {
		fall_silent(self);
		EXPECT_EQ(100, work(self, 30000, 100));
	}
	for (int i = 0; i < 4; i++) {
		fall_silent(self);
		work(self, 1000, 100);
	}
	EXPECT_LT(120, self->slowdown.slowness);
}

TEST_F(slowdown, a_disk_that_shows_nothing_is_trusted_again)
{
	work(self, 2000, 300);
	EXPECT_LT(250, steady_slowdown_read(&self->slowdown, self->now_ns + 10 * STEADY_NS_PER_S));
	EXPECT_EQ(100, steady_slowdown_read(&self->slowdown, self->now_ns + 16 * STEADY_NS_PER_S));
}

TEST_HARNESS_MAIN
