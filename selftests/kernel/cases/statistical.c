// SPDX-License-Identifier: GPL-2.0
/* Streams that are reserved by peak and mean. */
#include "../rig/fixture.h"

DISK_FIXTURE(statistical);

FIXTURE_VARIANT_ADD(statistical, slow){ &slow_disk };

static struct steady_reserve statistical_request(int file, int64_t peak, int64_t mean)
{
	return (struct steady_reserve){ file, STEADY_RESERVE_STATISTICAL, peak, .mean_rate = mean };
}

/* It plays at its peak all the time. */
static struct player statistical_player(const struct disk *disk, int blank, int64_t peak,
					int64_t mean)
{
	struct player player = { open_long_blank(disk, blank), .rate = peak, .blank = true };

	player.stream = reserve_request(statistical_request(player.file, peak, mean));
	return player;
}

TEST_F(statistical, a_stream_is_charged_its_peak_unless_it_chooses_its_mean)
{
	struct steady_reserve request = statistical_request(self->film, 8 * MB, MB);
	uint64_t peak_ns = try_query(self->film, 8 * MB).verdict.time_ns;
	uint64_t mean_ns = try_query(self->film, MB).verdict.time_ns;

	for (int chooses = 0; chooses <= 1; chooses++) {
		struct steady_stream_info info;
		struct answer answer;

		request.flags = chooses ? STEADY_RESERVE_STATISTICAL : 0;
		answer = try_request(STEADY_IOC_RESERVE, request);
		EXPECT_EQ(chooses ? mean_ns : peak_ns, answer.verdict.time_ns);
		info = stream_info(answer.result);
		EXPECT_EQ(chooses ? STEADY_STREAM_STATISTICAL : 0, info.kind);
		EXPECT_EQ(8 * MB, info.rate);
		EXPECT_EQ(MB, info.mean_rate);
		close(answer.result);
	}
}

TEST_F(statistical, a_bad_request_has_its_own_error_and_changes_nothing)
{
	int writer = new_output(self->disk, O_WRONLY).file;
	int direct = must_open(film_path(self->disk, 0), O_RDONLY | O_DIRECT);
	int stream = reserve_request(statistical_request(self->film, MB, KB));
	int recording = new_recorder(self->disk, KB, 0)->stream;
	const char *state = disk_state(self->disk);
	const struct {
		const char *name;
		int error;
		struct steady_reserve request;
	} cases[] = {
		{ "mean above peak", EINVAL, statistical_request(self->film, MB, MB + 1) },
		{ "no mean", EINVAL, statistical_request(self->film, MB, 0) },
		{ "no peak", EINVAL, statistical_request(self->film, 0, MB) },
		{ "peak too high", ERANGE,
		  statistical_request(self->film, STEADY_RATE_MAX + 1, 1) },
		{ "a writer", EOPNOTSUPP, statistical_request(writer, MB, KB) },
		{ "a writer's mean", EOPNOTSUPP, { writer, .rate = MB, .mean_rate = KB } },
		{ "O_DIRECT", EOPNOTSUPP, statistical_request(direct, MB, KB) },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++)
		EXPECT_REFUSAL(cases[i].error,
			       cases[i].error == EOPNOTSUPP ? STEADY_REFUSAL_OPEN_MODE : 0U,
			       try_request(STEADY_IOC_RESERVE, cases[i].request));
	EXPECT_EQ(-EINVAL, try_set_rate(stream, MB).result);
	EXPECT_EQ(-EINVAL, try_set_variable_rate(stream, MB, MB + 1).result);
	EXPECT_GT(0, try_set_variable_rate(recording, MB, KB).result);
	EXPECT_STREQ(state, disk_state(self->disk));
}

TEST_F(statistical, a_new_mean_is_judged_and_a_new_peak_costs_no_disk_time)
{
	int stream = reserve_request(statistical_request(self->film, 2 * MB, MB));
	uint64_t time_ns = stream_info(stream).time_ns;

	EXPECT_EQ(0, try_set_variable_rate(stream, 40 * MB, MB).result);
	EXPECT_EQ(time_ns, stream_info(stream).time_ns);
	EXPECT_REFUSAL(EBUSY, STEADY_REFUSAL_DISK_TIME,
		       try_set_variable_rate(stream, 40 * MB, 40 * MB));
	EXPECT_EQ(MB, stream_info(stream).mean_rate);
	EXPECT_EQ(0, try_set_variable_rate(stream, 40 * MB, 2 * MB).result);
	EXPECT_LT(time_ns, stream_info(stream).time_ns);
	EXPECT_EQ(2 * MB, stream_info(stream).mean_rate);
}

TEST_F(statistical, peaks_come_out_of_slack_before_best_effort)
{
	struct player player;

	open_long_blank(self->disk, 0);
	busy_start(self->disk);
	player = statistical_player(self->disk, 0, 8 * MB, 400 * KB);
	play(&player, 4000);
	EXPECT_SMOOTH(player);
	EXPECT_RANGE(player.played_bytes * 9 / 10, LONG_BLANK_BYTES,
		     stream_info(player.stream).disk_bytes);
}

/* Their peaks and the guaranteed stream ask for 46 MB/s. */
TEST_F(statistical, an_overload_falls_on_them_and_they_keep_their_means)
{
	const int64_t mean = MB;
	struct player players[LONG_BLANKS] = {
		{ open_long_blank(self->disk, 0), .rate = 10 * MB, .blank = true },
	};
	int64_t start, elapsed_ms, best_effort_us;

	set(self->disk, "cycle_ms", SHORT_CYCLE_MS);
	seeking_start(self->disk);
	players[0].stream = reserve(players[0].file, players[0].rate);
	ASSERT_TRUE(is_buffered(players[0].stream, 2000));
	player_start(&players[0], 3000);

	start = clock_now_ns();
	best_effort_us = get(self->disk, "best_effort_time_us");
	for (int i = 1; i < LONG_BLANKS; i++) {
		players[i] = statistical_player(self->disk, i, 12 * MB, mean);
		player_start(&players[i], 2000);
	}
	player_join(&players[0]);
	elapsed_ms = (clock_now_ns() - start) / NS_PER_MS;
	best_effort_us = get(self->disk, "best_effort_time_us") - best_effort_us;
	for (int i = 1; i < LONG_BLANKS; i++)
		EXPECT_LE(mean * elapsed_ms / 1000, players[i].played_bytes);

	EXPECT_SMOOTH(players[0]);
	EXPECT_RANGE(9, 40, best_effort_us / 10 / elapsed_ms);
	for (int i = 1; i < LONG_BLANKS; i++) {
		player_join(&players[i]);
		EXPECT_RIGHT_DATA(players[i]);
		EXPECT_LT(0, players[i].pace.stalls);
	}
}

TEST_HARNESS_MAIN
