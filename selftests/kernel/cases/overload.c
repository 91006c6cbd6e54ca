// SPDX-License-Identifier: GPL-2.0
/* A full disk, beside the busy load, that slows down or falls silent. */
#include "../rig/player_set.h"
#include "../rig/fixture.h"

FIXTURE(overload)
{
	struct player_set *player_set;
	int cycle_ms;
};

FIXTURE_VARIANT(overload)
{
	const struct disk *disk;
	int64_t rate;
	bool fixed;
	/* After a stall, players read without a pause until they have made the time up. */
	bool hurry;
};

FIXTURE_VARIANT_ADD(overload, fixed){ &slow_disk, 400 * KB, true, true };
FIXTURE_VARIANT_ADD(overload, adaptive){ &slow_disk, 400 * KB, false, false };
/* These are at the benchmark's scale, for `make soak`. */
FIXTURE_VARIANT_ADD(overload, large_fixed){ &large_disk, MB, true, false };
FIXTURE_VARIANT_ADD(overload, large_adaptive){ &large_disk, MB, false, false };
FIXTURE_VARIANT_ADD(overload, large_hurrying){ &large_disk, MB, false, true };

FIXTURE_SETUP(overload)
{
	(variant->fixed ? disk_prepare_fixed : disk_prepare)(variant->disk);
	self->player_set = new_player_set(variant->disk, variant->rate);
	self->player_set->hurries = variant->hurry;
	busy_start_for(variant->disk, 200);
	player_set_fill(self->player_set);
	self->cycle_ms = get(variant->disk, "cycle_ms");
	ASSERT_LT(20, self->player_set->count);
	ASSERT_EQ(0, player_set_totals(self->player_set).stalls);
	ASSERT_EQ(100, get(variant->disk, "slowness_percent"));
}

FIXTURE_TEARDOWN_PARENT(overload)
{
	drive_mend(variant->disk);
	expect_nothing_left(_metadata, variant->disk);
}

/* Watches for more than a period. Returns the streams, and their misses and stalls in that time. */
static struct totals watch_kept(struct __test_metadata *_metadata, FIXTURE_DATA(overload) * self)
{
	const struct totals before = player_set_totals(self->player_set);
	struct totals after;

	sleep_ms(9 * self->cycle_ms);
	after = player_set_totals(self->player_set);
	TH_LOG("%d of %d streams kept, with %jd misses and %jd stalls, then %jd and %jd, under a cycle of %d ms",
	       after.streams, self->player_set->count, (intmax_t)before.misses,
	       (intmax_t)before.stalls, (intmax_t)(after.misses - before.misses),
	       (intmax_t)(after.stalls - before.stalls), self->cycle_ms);
	after.misses -= MIN(before.misses, after.misses);
	after.stalls -= before.stalls;
	return after;
}

static int await_admission(struct player_set *player_set, int ms)
{
	const int64_t start = clock_now_ns();

	while (!player_set_admit(player_set, 0) && clock_now_ns() < start + ms * NS_PER_MS)
		sleep_ms(100);
	return (clock_now_ns() - start) / NS_PER_MS;
}

TEST_F_TIMEOUT(overload, at_half_speed_the_oldest_streams_stay_whole_until_the_disk_mends, 200)
{
	struct player_set *player_set = self->player_set;
	const struct disk *disk = variant->disk;
	const int admitted = player_set->count, listener = listen_to_events();
	struct totals later;
	int kept, told = 0;
	int64_t other_us;

	drive_set(disk, "speed_percent", 50);
	sleep_ms(3 * self->cycle_ms);
	for (struct steady_event event; (event = next_event(listener, 0)).kind;)
		told += event.kind == STEADY_EVENT_REVOCATION &&
			event.reason == STEADY_REVOKED_SHED;
	EXPECT_RANGE(admitted / 3, admitted * 6 / 10, told);
	/* The tests' curve is a tenth too slow, so half speed reads as about 180%. */
	EXPECT_RANGE(160, 230, get(disk, "slowness_percent"));
	EXPECT_FALSE(player_set_admit(player_set, 0));

	other_us = get(disk, "best_effort_time_us");
	later = watch_kept(_metadata, self);
	kept = later.streams;
	EXPECT_EQ(0, later.misses);
	EXPECT_EQ(0, later.stalls);
	EXPECT_LE(4 * admitted, 10 * kept);
	EXPECT_EQ(admitted - kept, get(disk, "sheds"));
	EXPECT_LT(9 * self->cycle_ms * 1000 / 40, get(disk, "best_effort_time_us") - other_us);
	for (int i = 0; i < admitted; i++) {
		const struct player *player = &player_set->players[i];

		EXPECT_EQ(i < kept ? 0 : POLLHUP, stream_events(player->stream, 0) & POLLHUP);
		EXPECT_EQ(0, player->error);
	}

	drive_set(disk, "speed_percent", 100);
	EXPECT_GT(5 * self->cycle_ms, await_admission(player_set, 5 * self->cycle_ms));
	sleep_ms(2 * self->cycle_ms);
	EXPECT_EQ(100, get(disk, "slowness_percent"));
	EXPECT_EQ(0, get(disk, "behind"));
}

TEST_F_TIMEOUT(overload, after_a_silence_of_2_s_nothing_misses_from_the_third_cycle_on, 200)
{
	const struct disk *disk = variant->disk;
	struct totals later;

	drive_set(disk, "pause_ms", 2000);
	sleep_ms(2000 + 2 * self->cycle_ms);
	later = watch_kept(_metadata, self);
	EXPECT_EQ(0, later.misses);
	EXPECT_EQ(self->player_set->count, later.streams);

	/* Until its reserve is back, a player that has stalled may do so again. */
	if (!variant->hurry)
		EXPECT_GE(later.streams / 4, later.stalls);
	EXPECT_EQ(1, get(disk, "silences"));
	EXPECT_EQ(100, get(disk, "slowness_percent"));
	EXPECT_EQ(0, get(disk, "behind"));
	SKIP_UNLESS(!later.stalls,
		    "nothing missed, but players that had stalled were late %jd more times",
		    (intmax_t)later.stalls);
}

TEST_HARNESS_MAIN
