// SPDX-License-Identifier: GPL-2.0
/* Periods and a cycle that follow the load. */
#include "../rig/fixture.h"
#include "../rig/trace.h"

/* A short cycle takes its steps soon, and few streams fill it. */
#define REST_MS 250
#define LONGEST_CYCLE_MS (2 * REST_MS)
#define LONGEST_PERIOD_NS (NS_PER_MS * 8 * LONGEST_CYCLE_MS)
#define SLOW (64 * KB)

static void prepare_brisk(const struct disk *disk)
{
	disk_prepare(disk);
	open_blank(disk, 0);
	set(disk, "cycle_min_ms", 100);
	set(disk, "cycle_max_ms", LONGEST_CYCLE_MS);
	disk_rest_at(disk, REST_MS);
	demand_buffers();
}

FIXTURE_PREPARED_BY(combination, prepare_brisk);

/* Waits a few seconds at most. */
static bool gets_period(int stream, uint64_t period_ns)
{
	for (int i = 0; i < 60 && stream_info(stream).period_ns != period_ns; i++)
		sleep_ms(100);
	return stream_info(stream).period_ns == period_ns;
}

TEST_F(combination, a_growing_load_gets_twice_what_the_fixed_cycle_carries_and_rests_when_it_goes)
{
	const struct disk *disk = self->disk;
	struct player players[48];
	const int count = ARRAY_SIZE(players);
	struct crowd fixed;

	set(disk, "cycle_ms", REST_MS);
	crowd_start(&fixed, disk, count, SLOW, 0);
	EXPECT_RANGE(1, count / 2, fixed.count);
	for (int i = 0; i < fixed.count; i++)
		close(fixed.players[i].stream);
	drop_caches();

	disk_rest_at(disk, REST_MS);
	for (int i = 0; i < count; i++) {
		players[i] = blank_player(disk, i * 37 % BLANKS, SLOW);
		player_start(&players[i], (count - i) * 150 + (i ? 4500 : 9000));
		sleep_ms(150);
	}
	EXPECT_LT(count / 2, get(disk, "combined_streams"));
	EXPECT_LT(0, get(disk, "stretches"));
	EXPECT_LT(REST_MS, get(disk, "cycle_ms"));

	for (int i = count - 1; i >= 0; i--) {
		player_join(&players[i]);
		EXPECT_SMOOTH(players[i]);
		if (i)
			close(players[i].stream);
	}
	EXPECT_EQ(REST_MS * NS_PER_MS, stream_info(players[0].stream).period_ns);
	EXPECT_EQ(0, get(disk, "combined_streams"));
	EXPECT_LT(0, get(disk, "shrinks"));
	EXPECT_EQ(1, get(disk, "adaptive"));
}

TEST_F(combination, best_effort_that_waits_gets_the_seeks_that_long_periods_save)
{
	const struct disk *disk = self->disk;
	const int count = 8, ms = LONGEST_PERIOD_NS / NS_PER_MS;
	int64_t single_us, combined_us;
	struct crowd crowd;

	crowd_start(&crowd, disk, count, SLOW / 2, 13000);
	sleep_ms(1000);
	single_us = get(disk, "stream_time_us");
	sleep_ms(1000);
	single_us = get(disk, "stream_time_us") - single_us;

	seeking_start(disk);
	for (int i = 0; i < count; i++)
		EXPECT_TRUE(gets_period(crowd.players[i].stream, LONGEST_PERIOD_NS));
	EXPECT_EQ(count, get(disk, "combined_streams"));
	EXPECT_EQ(3 * count, get(disk, "combines") - get(disk, "splits"));
	EXPECT_EQ(LONGEST_CYCLE_MS, get(disk, "cycle_ms"));

	sleep_ms(ms / 2);
	combined_us = get(disk, "stream_time_us");
	sleep_ms(ms);
	combined_us = (get(disk, "stream_time_us") - combined_us) * 1000 / ms;
	/* There are a sixteenth as many turns, but each now begins with a seek from best effort. */
	EXPECT_RANGE(1, single_us / 2, combined_us);
	EXPECT_EQ(0, crowd_join(&crowd));
	SKIP_UNLESS(combined_us <= single_us / 4,
		    "long periods take %jd%% of the time, not a quarter",
		    (intmax_t)(100 * combined_us / single_us));
}

TEST_F(combination, a_stray_read_in_a_full_cycle_is_no_reason_for_long_periods)
{
	const struct disk *disk = self->disk;
	int stray = open_blank(disk, BLANKS - 1), stream;
	struct crowd crowd;

	disk_checkpoint(disk);
	disk_rest_at(disk, LONGEST_CYCLE_MS);
	stream = reserve(self->film, SLOW);
	posix_fadvise(stray, 0, PAGE, POSIX_FADV_WILLNEED);
	/* Their starts take more than the cycle. */
	crowd_start(&crowd, disk, BLANKS, SLOW, 0);
	crowd_join(&crowd);
	for (int i = 0; i < crowd.count; i++)
		close(crowd.players[i].stream);

	sleep_ms(4000);
	EXPECT_EQ(LONGEST_CYCLE_MS * NS_PER_MS, stream_info(stream).period_ns);
}

TEST_F(combination, newcomers_that_need_memory_split_others_and_then_shrink_the_cycle)
{
	const struct disk *disk = self->disk;
	struct player first, second;
	struct crowd crowd;
	int64_t limit;

	seeking_start(disk);
	crowd_start(&crowd, disk, 6, 4 * SLOW, 9000);
	for (int i = 0; i < crowd.count; i++)
		ASSERT_TRUE(gets_period(crowd.players[i].stream, LONGEST_PERIOD_NS));
	sleep_ms(2000);
	limit = get(disk, "memory_reserved_bytes");
	set(disk, "memory_limit_bytes", limit);

	first = film_player(disk, 0, 2 * MB);
	player_start(&first, 4000);
	EXPECT_LT(0, get(disk, "splits"));
	EXPECT_EQ(0, get(disk, "shrinks"));
	sleep_ms(1100);

	second = film_player(disk, 1, 5 * MB);
	player_start(&second, 2500);
	EXPECT_LT(0, get(disk, "shrinks"));
	EXPECT_GT(LONGEST_CYCLE_MS, get(disk, "cycle_ms"));
	for (int i = 0; i < 20; i++) {
		sleep_ms(100);
		EXPECT_RANGE(limit / 2, limit, get(disk, "memory_reserved_bytes"));
		EXPECT_RANGE(1, limit + 2 * page_bytes() * get(disk, "streams"),
			     get(disk, "buffer_bytes"));
	}

	player_join(&first);
	player_join(&second);
	EXPECT_SMOOTH(first);
	EXPECT_SMOOTH(second);
	EXPECT_EQ(0, crowd_join(&crowd));
}

/* Whatever it does, its next turn may be seconds away. */
TEST_F(combination, a_combined_stream_can_jump_pause_speed_up_and_move)
{
	struct player player = film_player(self->disk, 0, SLOW);

	seeking_start(self->disk);
	ASSERT_TRUE(gets_period(player.stream, LONGEST_PERIOD_NS));
	play(&player, 4500);
	EXPECT_SMOOTH(player);

	player_seek(&player, 8 * MIB);
	play(&player, 4500);
	EXPECT_SMOOTH(player);

	sleep_ms(5000);
	play(&player, 4500);
	EXPECT_SMOOTH(player);

	player.rate = 8 * SLOW;
	ASSERT_EQ(0, try_set_rate(player.stream, player.rate).result);
	play(&player, 4500);
	EXPECT_SMOOTH(player);

	player.file = open_film(self->disk, 1);
	player.position = 0;
	ASSERT_EQ(0, try_move(player.stream, player.file).result);
	play(&player, 4500);
	EXPECT_SMOOTH(player);

	/* It has not been reading for itself. */
	EXPECT_RANGE(player.played_bytes * 9 / 10, 2 * FILM_BYTES,
		     stream_info(player.stream).disk_bytes);
	EXPECT_EQ(LONGEST_PERIOD_NS, stream_info(player.stream).period_ns);
}

/* Its buffer is nearly empty then, and has room for all that it goes back over. */
TEST_F(combination, a_combined_stream_that_goes_back_just_before_its_turn_is_buffered_there)
{
	struct player player = film_player(self->disk, 0, 8 * SLOW);
	struct steady_stream_info info;

	seeking_start(self->disk);
	ASSERT_TRUE(gets_period(player.stream, LONGEST_PERIOD_NS));
	play(&player, 4500);
	for (int i = 0; i < 50 && (int64_t)stream_info(player.stream).ahead_bytes > 2 * player.rate;
	     i++)
		play(&player, 100);

	drop_caches();
	player_seek(&player, player.position - 3 * player.rate);
	play(&player, 400);
	info = stream_info(player.stream);
	EXPECT_EQ(1, info.jumps);
	EXPECT_RANGE(player.rate, cached_bytes(player.file), info.ahead_bytes);
	EXPECT_SMOOTH(player);
}

TEST_F(combination, fixing_the_cycle_splits_every_stream_and_is_traced)
{
	const struct disk *disk = self->disk;
	struct player player = film_player(disk, 0, SLOW);
	int64_t combines;

	seeking_start(disk);
	player_start(&player, 6000);
	ASSERT_TRUE(gets_period(player.stream, LONGEST_PERIOD_NS));
	combines = get(disk, "combines");

	start_trace();
	set(disk, "cycle_ms", 300);
	EXPECT_EQ(300 * NS_PER_MS, stream_info(player.stream).period_ns);
	player_join(&player);
	stop_trace();
	EXPECT_SMOOTH(player);
	EXPECT_EQ(1, count_traced(disk, "period"));
	EXPECT_EQ(0, get(disk, "combined_streams"));
	EXPECT_EQ(combines, get(disk, "combines"));
	EXPECT_EQ(combines, get(disk, "splits"));
}

TEST_F(combination, a_direct_stream_keeps_its_period_while_others_are_combined)
{
	const struct disk *disk = self->disk;
	struct direct_client client = direct_reader(disk, 1, SLOW, BY_PLAIN_CALLS);
	struct player player = film_player(disk, 0, SLOW);

	seeking_start(disk);
	client_start(&client, 12);
	play(&player, 3000);
	client_join(&client);
	EXPECT_SMOOTH(player);
	EXPECT_EQ(NS_PER_MS * 8 * REST_MS, stream_info(player.stream).period_ns);
	EXPECT_EQ(REST_MS * NS_PER_MS, stream_info(client.stream).period_ns);
	EXPECT_EQ(0, stream_info(client.stream).misses);
	EXPECT_EQ(0, client.error + client.bad_pieces);

	close(client.stream);
	EXPECT_TRUE(gets_period(player.stream, LONGEST_PERIOD_NS));
}

TEST_F(combination, recorders_keep_their_rates_and_bounds_through_every_step)
{
	const struct disk *disk = self->disk;
	const int64_t loss_ns = 3000 * NS_PER_MS;
	struct recorder *recorders[8];
	const int count = ARRAY_SIZE(recorders);

	set(disk, "loss_ms", loss_ns / NS_PER_MS);
	set(disk, "cycle_max_ms", 600);
	/* Commits take most of a shorter cycle. */
	disk_rest_at(disk, 400);
	seeking_start(disk);
	for (int i = 0; i < count; i++) {
		recorders[i] = new_recorder(disk, SLOW, 0);
		recorder_start(recorders[i], 6500);
		sleep_ms(400);
	}
	sleep_ms(1500);
	EXPECT_LT(0, get(disk, "combined_streams"));
	EXPECT_LT(0, get(disk, "stretches"));
	for (int i = 0; i < count; i++) {
		struct steady_stream_info info = stream_info(recorders[i]->stream);

		EXPECT_SAME(loss_ns, info.loss_ns);
		EXPECT_RANGE(1, loss_ns - get(disk, "cycle_ms") * NS_PER_MS, info.period_ns);
	}

	/* This needs memory, and next to no disk time. */
	set(disk, "memory_limit_bytes", get(disk, "memory_reserved_bytes"));
	reserve_request((struct steady_reserve){ self->film, STEADY_RESERVE_STATISTICAL, 2 * SLOW,
						 .mean_rate = 1 });
	EXPECT_LT(0, get(disk, "splits") + get(disk, "shrinks"));
	for (int i = 0; i < count; i++) {
		recorder_join(recorders[i]);
		EXPECT_RECORDED_SMOOTHLY(recorders[i]);
	}
}

TEST_HARNESS_MAIN
