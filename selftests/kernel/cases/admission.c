// SPDX-License-Identifier: GPL-2.0
/* What a stream costs. */
#include "../rig/fixture.h"

FIXED_DISK_FIXTURE(admission);

FIXTURE_VARIANT_ADD(admission, xfs){ &xfs_disk };
FIXTURE_VARIANT_ADD(admission, ext4){ &ext4_disk };

static int open_laid_out(const struct disk *disk, const char *options, const char *prefix)
{
	lay_out(disk, options, prefix, 1, 8 * MIB);
	return must_open(disk_path(disk, text("%s0", prefix)), O_RDONLY);
}

/* The stream's own disk time, without the sweep's. */
static int64_t cost_ns(int file, int64_t rate)
{
	int stream = reserve_at(file, rate, INT64_MAX);
	int64_t time_ns = stream_info(stream).time_ns;

	close(stream);
	return time_ns;
}

static int count_admitted(const struct disk *disk, int64_t rate)
{
	int streams[BLANKS], count = 0;

	while (count < BLANKS) {
		int file = open_blank(disk, count);

		lseek(file, 0, SEEK_END);
		streams[count] = try_reserve(file, rate).result;
		close(file);
		if (streams[count] < 0)
			break;
		count++;
	}
	for (int i = 0; i < count; i++)
		close(streams[i]);
	return count;
}

TEST_F(admission, a_query_answers_as_the_reservation_and_takes_nothing)
{
	const char *state = disk_state(self->disk);
	struct answer query = try_query(self->film, MB), reservation;

	EXPECT_EQ(0, query.result);
	EXPECT_EQ(STEADY_REFUSAL_NONE, query.verdict.refusal);
	EXPECT_RANGE(80 * MB, 220 * MB, query.verdict.rate_fit);
	sleep_ms(100);
	EXPECT_STREQ(state, disk_state(self->disk));
	EXPECT_EQ(0, cached_bytes(self->film));

	reservation = try_reserve(self->film, MB);
	ASSERT_LE(0, reservation.result);
	EXPECT_EQ(STEADY_REFUSAL_NONE, reservation.verdict.refusal);
	EXPECT_EQ(query.verdict.time_ns, reservation.verdict.time_ns);
	EXPECT_EQ(query.verdict.buffer_bytes, reservation.verdict.buffer_bytes);
	EXPECT_RANGE(query.verdict.time_ns / NS_PER_US, query.verdict.time_ns / NS_PER_US + 1,
		     get(self->disk, "reserved_us"));
	EXPECT_SAME(query.verdict.buffer_bytes, get(self->disk, "buffer_reserved_bytes"));
}

/* 20 MB take 80 ms at the outer edge and 167 ms at the inner. */
TEST_F(admission, a_file_in_a_slow_zone_costs_more_than_one_in_a_fast_zone)
{
	int outer = open_laid_out(self->disk, "-t 10", "outer");
	int inner = open_laid_out(self->disk, "-f 90", "inner");

	EXPECT_RANGE(80 * NS_PER_MS, 105 * NS_PER_MS, cost_ns(outer, 20 * MB));
	EXPECT_RANGE(155 * NS_PER_MS, 195 * NS_PER_MS, cost_ns(inner, 20 * MB));
	EXPECT_GT(try_query(outer, 1).verdict.rate_fit,
		  try_query(inner, 1).verdict.rate_fit * 3 / 2);
}

/* Each IO of 1 MB meets about eight breaks, and each break costs half a turn at least. */
TEST_F(admission, a_fragmented_file_pays_for_its_seeks_and_then_plays)
{
	int whole = open_laid_out(self->disk, "-t 10", "outer");
	int broken = open_laid_out(self->disk, "-t 10 -p 131072", "broken");
	struct player player = { .file = broken, .rate = MB, .blank = true };

	EXPECT_RANGE(30 * NS_PER_MS, 100 * NS_PER_MS, cost_ns(broken, MB) - cost_ns(whole, MB));

	player.rate = 2 * MB;
	busy_start(self->disk);
	player.stream = reserve(broken, player.rate);
	play(&player, 3000);
	EXPECT_SMOOTH(player);
}

/* The slowest read waits a whole turn of 8.3 ms, and the mean one half of that. */
TEST_F(admission, the_conservative_policy_charges_the_slowest_read_and_admits_fewer)
{
	int64_t mean_ns = cost_ns(self->film, MB);
	int mean_count = count_admitted(self->disk, MB);

	ASSERT_EQ(0, try_set_text(self->disk, "policy", "conservative"));
	EXPECT_RANGE(4 * NS_PER_MS, 5 * NS_PER_MS, cost_ns(self->film, MB) - mean_ns);
	EXPECT_RANGE(35, mean_count - 5, count_admitted(self->disk, MB));
}

/* A random read of 1 MB takes 19 ms, so no more than 47 would fit at that price. */
TEST_F(admission, streams_in_a_sweep_cost_less_than_random_reads)
{
	EXPECT_RANGE(50, 80, count_admitted(self->disk, MB));
}

TEST_F(admission, a_longer_cycle_admits_more_and_a_larger_share_fewer)
{
	int count = count_admitted(self->disk, MB);

	ASSERT_EQ(0, try_set(self->disk, "best_effort_percent", 55));
	EXPECT_RANGE(count / 3, count / 2, count_admitted(self->disk, MB));
	ASSERT_EQ(0, try_set(self->disk, "best_effort_percent", 10));
	ASSERT_EQ(0, try_set(self->disk, "cycle_ms", 2000));
	EXPECT_RANGE(count * 5 / 4, count * 2, count_admitted(self->disk, MB));
}

TEST_HARNESS_MAIN
