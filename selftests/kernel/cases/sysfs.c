// SPDX-License-Identifier: GPL-2.0
/* The files in queue/iosched/. The watchdog's two move in lifetime.h. */
#include <sys/mount.h>
#include <sys/stat.h>

#include "../rig/fixture.h"

FIXED_DISK_FIXTURE(sysfs);

struct counter {
	const char *name;
	const char *fresh;
};

struct setting {
	const char *name;
	const char *fresh;
	const char *other;
};

static const struct setting settings[] = {
	{ "adaptive", "1", "0" },
	{ "cycle_ms", "1000", "500" },
	{ "cycle_min_ms", "250", "300" },
	{ "cycle_max_ms", "2000", "3000" },
	{ "loss_ms", "12000", "5000" },
	{ "admission", "1", "0" },
	{ "best_effort_percent", "10", "20" },
	{ "policy", "mean", "conservative" },
	{ "memory_limit_bytes", NULL, "100000000" },
	{ "user_time_percent", "75", "50" },
	{ "user_memory_percent", NULL, "75" },
	{ "user_streams", "12288", "10" },
};

static const struct counter counters[] = {
	{ "profiled", "0" },
	{ "streams", "0" },
	{ "combined_streams", "0" },
	{ "combines", "0" },
	{ "splits", "0" },
	{ "stretches", "0" },
	{ "shrinks", "0" },
	{ "read_ahead_ms", "0" },
	{ "reserved_us", "0" },
	{ "slack_last_us", "0" },
	{ "slack_least_us", "0" },
	{ "cycles", "0" },
	{ "misses", "0" },
	{ "commits", "0" },
	{ "refusals", "0" },
	{ "buffer_bytes", "0" },
	{ "buffer_reserved_bytes", "0" },
	{ "memory_reserved_bytes", "0" },
	{ "stream_time_us", "0" },
	{ "best_effort_time_us", "0" },
	{ "best_effort_wait_max_ms", "0" },
	{ "slowness_percent", "100" },
	{ "behind", "0" },
	{ "silences", "0" },
	{ "sheds", "0" },
	{ "state", "running" },
	{ "bypass_reason", "none" },
};

static int mode_of(const struct disk *disk, const char *name)
{
	struct stat status;

	return stat(iosched_path(disk, name), &status) ? -errno : (int)(status.st_mode & ALLPERMS);
}

#define EXPECT_TAKEN(name, value)                               \
	do {                                                    \
		EXPECT_EQ(0, try_set(self->disk, name, value)); \
		EXPECT_EQ(value, get(self->disk, name));        \
	} while (0)

TEST_F(sysfs, the_files_are_the_documented_ones_and_only_settings_are_writable)
{
	EXPECT_SAME(ARRAY_SIZE(settings) + ARRAY_SIZE(counters),
		    count_entries(iosched_path(self->disk, "")));
	for (size_t i = 0; i < ARRAY_SIZE(settings); i++)
		EXPECT_EQ_FOR(settings[i].name, 0644, mode_of(self->disk, settings[i].name));
	for (size_t i = 0; i < ARRAY_SIZE(counters); i++)
		EXPECT_EQ_FOR(counters[i].name, 0444, mode_of(self->disk, counters[i].name));
}

TEST_F(sysfs, all_but_the_memory_limit_start_afresh_with_the_scheduler)
{
	struct player player = film_player(self->disk, 0, MB);

	EXPECT_RANGE(ram_bytes() / 4 - MIB, ram_bytes() / 4 + MIB, self->memory_limit);
	EXPECT_EQ(-EBUSY, try_reserve(self->film, STEADY_RATE_MAX).result);
	play(&player, 2100);
	close(player.stream);
	for (size_t i = 0; i < ARRAY_SIZE(settings); i++) {
		EXPECT_EQ(0, try_set_text(self->disk, settings[i].name, settings[i].other));
		EXPECT_STREQ(settings[i].other, get_text(self->disk, settings[i].name));
	}

	disk_reselect(self->disk);
	for (size_t i = 0; i < ARRAY_SIZE(settings); i++)
		EXPECT_STREQ(settings[i].fresh ?: settings[i].other,
			     get_text(self->disk, settings[i].name));
	for (size_t i = 0; i < ARRAY_SIZE(counters); i++)
		EXPECT_EQ_FOR(counters[i].name, 0,
			      strcmp(counters[i].fresh, get_text(self->disk, counters[i].name)));
}

TEST_F(sysfs, a_setting_takes_both_ends_of_its_range_and_nothing_beyond)
{
	const struct {
		const char *name;
		int64_t least;
		int64_t most;
	} ranges[] = {
		{ "adaptive", 0, 1 },
		{ "cycle_ms", 100, 16000 },
		{ "loss_ms", 200, 150000 },
		{ "admission", 0, 1 },
		{ "best_effort_percent", 1, 90 },
		{ "memory_limit_bytes", 0, ram_bytes() },
		{ "user_time_percent", 0, 100 },
		{ "user_memory_percent", 0, 100 },
		{ "user_streams", 0, STEADY_STREAMS_MAX },
	};

	for (size_t i = 0; i < ARRAY_SIZE(ranges); i++) {
		const char *name = ranges[i].name;

		EXPECT_TAKEN(name, ranges[i].least);
		EXPECT_EQ_FOR(name, -EINVAL, try_set(self->disk, name, ranges[i].most + 1));
		EXPECT_EQ(ranges[i].least, get(self->disk, name));
		EXPECT_TAKEN(name, ranges[i].most);
		EXPECT_EQ_FOR(name, -EINVAL, try_set(self->disk, name, ranges[i].least - 1));
		EXPECT_EQ_FOR(name, -EINVAL,
			      try_set(self->disk, name, (1LL << 32) + ranges[i].least));
		EXPECT_EQ(ranges[i].most, get(self->disk, name));
	}

	EXPECT_EQ(0, try_set_text(self->disk, "policy", "conservative\n"));
	EXPECT_STREQ("conservative", get_text(self->disk, "policy"));
	EXPECT_EQ(0, try_set_text(self->disk, "policy", "mean"));
	EXPECT_STREQ("mean", get_text(self->disk, "policy"));
}

TEST_F(sysfs, the_bounds_of_the_cycle_have_its_range_and_do_not_cross)
{
	EXPECT_EQ(-EINVAL, try_set(self->disk, "cycle_min_ms", 2001));
	EXPECT_EQ(-EINVAL, try_set(self->disk, "cycle_max_ms", 249));
	EXPECT_EQ(-EINVAL, try_set(self->disk, "cycle_min_ms", 99));
	EXPECT_EQ(-EINVAL, try_set(self->disk, "cycle_max_ms", 16001));
	EXPECT_TAKEN("cycle_min_ms", 100);
	EXPECT_TAKEN("cycle_max_ms", 100);
	EXPECT_TAKEN("cycle_max_ms", 16000);
	EXPECT_TAKEN("cycle_min_ms", 16000);
}

TEST_F(sysfs, writing_the_cycle_fixes_it_unless_the_write_fails)
{
	EXPECT_TAKEN("adaptive", 1);
	EXPECT_EQ(-EINVAL, try_set(self->disk, "cycle_ms", 99));
	reserve(self->film, MB);
	EXPECT_TAKEN("memory_limit_bytes", 3 * MB);
	EXPECT_EQ(-EBUSY, try_set(self->disk, "cycle_ms", 1500));
	EXPECT_EQ(1, get(self->disk, "adaptive"));
	EXPECT_TAKEN("cycle_ms", 1000);
	EXPECT_EQ(0, get(self->disk, "adaptive"));
}

TEST_F(sysfs, with_admission_off_only_memory_refuses_and_the_overload_shows_as_misses)
{
	const struct disk *disk = &slow_disk;
	struct player players[2];

	disk_prepare(disk);
	set(disk, "cycle_ms", 250);
	for (int i = 0; i < 2; i++)
		players[i] =
			(struct player){ open_long_blank(disk, i), .rate = 20 * MB, .blank = true };
	players[0].stream = reserve(players[0].file, 20 * MB);
	EXPECT_REFUSAL(EBUSY, STEADY_REFUSAL_DISK_TIME, try_query(players[1].file, 20 * MB));

	set(disk, "admission", 0);
	players[1].stream = reserve(players[1].file, 20 * MB);
	EXPECT_REFUSAL(EBUSY, STEADY_REFUSAL_MEMORY, try_reserve(players[1].file, STEADY_RATE_MAX));
	EXPECT_EQ(-EBUSY, try_set(disk, "admission", 1));
	play_together(players, 2, 1200);
	EXPECT_RIGHT_DATA(players[0]);
	EXPECT_RIGHT_DATA(players[1]);
	EXPECT_LT(0, get(disk, "misses"));
	EXPECT_STREQ("running", get_text(disk, "state"));

	close(players[1].stream);
	EXPECT_EQ(0, try_set(disk, "admission", 1));
}

TEST_F(sysfs, a_malformed_value_is_EINVAL_and_changes_nothing)
{
	const char *const values[] = {
		"\n",
		"fast",
		"mea",
		"means",
		"20%",
		"500ms",
		"500 600",
		"50.5",
		"50,5",
		"1e3",
		"18446744073709551615",
		"18446744073709551666",
	};
	const char *state = disk_state(self->disk);

	for (size_t i = 0; i < ARRAY_SIZE(settings); i++)
		for (size_t j = 0; j < ARRAY_SIZE(values); j++)
			EXPECT_EQ_FOR(text("'%s' in %s", values[j], settings[i].name), -EINVAL,
				      try_set_text(self->disk, settings[i].name, values[j]));
	EXPECT_STREQ(state, disk_state(self->disk));
}

/* In the namespace the caller still owns the files, so only the module can say no. */
TEST_F(sysfs, only_an_administrator_of_the_machine_changes_a_setting)
{
	const char *state = disk_state(self->disk);

	enter_user_namespace();
	for (size_t i = 0; i < ARRAY_SIZE(settings); i++)
		EXPECT_EQ_FOR(settings[i].name, -EPERM,
			      try_set_text(self->disk, settings[i].name, settings[i].other));
	EXPECT_STREQ(state, disk_state(self->disk));
}

TEST_F(sysfs, a_setting_that_would_break_admitted_streams_is_EBUSY)
{
	struct crowd crowd;
	const char *state;
	int64_t memory;

	crowd_start(&crowd, self->disk, BLANKS, 100 * KB, 3000);
	ASSERT_GT(BLANKS, crowd.count);
	memory = get(self->disk, "memory_reserved_bytes");
	state = disk_state(self->disk);

	EXPECT_EQ(-EBUSY, try_set(self->disk, "cycle_ms", 900));
	EXPECT_EQ(-EBUSY, try_set(self->disk, "best_effort_percent", 15));
	EXPECT_EQ(-EBUSY, try_set_text(self->disk, "policy", "conservative"));
	EXPECT_EQ(-EBUSY, try_set(self->disk, "memory_limit_bytes", memory - 1));
	/* The streams would fit in this cycle, but their buffers cannot grow in time. */
	EXPECT_EQ(-EBUSY, try_set(self->disk, "cycle_ms", 16000));
	EXPECT_STREQ(state, disk_state(self->disk));
	EXPECT_EQ(0, crowd_join(&crowd));
}

TEST_F(sysfs, a_longer_cycle_needs_memory)
{
	reserve(self->film, MB);
	EXPECT_TAKEN("memory_limit_bytes", 3 * MB);
	EXPECT_EQ(-EBUSY, try_set(self->disk, "cycle_ms", 1500));
	EXPECT_TAKEN("cycle_ms", 1400);
	EXPECT_RANGE(2800 * KB, 3 * MB, get(self->disk, "memory_reserved_bytes"));
}

TEST_F(sysfs, harmless_changes_under_playing_streams_cause_no_miss)
{
	struct crowd crowd;
	struct player player;
	int64_t reserved_us;

	open_blank(self->disk, 0);
	busy_start(self->disk);
	player = film_player(self->disk, 0, MB);
	player_start(&player, 9000);
	crowd_start(&crowd, self->disk, 12, 250 * KB, 9000);

	sleep_ms(700);
	reserved_us = get(self->disk, "reserved_us");
	EXPECT_EQ(0, try_set_text(self->disk, "policy", "conservative"));
	EXPECT_LT(reserved_us, get(self->disk, "reserved_us"));
	EXPECT_TAKEN("best_effort_percent", 30);
	sleep_ms(700);
	EXPECT_TAKEN("cycle_ms", 2500);
	sleep_ms(4300);
	EXPECT_TAKEN("cycle_ms", 500);
	sleep_ms(1300);
	EXPECT_TAKEN("memory_limit_bytes", 20 * MB);
	write_text(queue_path(self->disk, "nr_requests"), "128");

	player_join(&player);
	EXPECT_SMOOTH(player);
	EXPECT_EQ(0, crowd_join(&crowd));
}

TEST_F(sysfs, all_disks_share_one_memory_limit)
{
	const struct disk *other = &ext4_disk;
	int64_t first_bytes, second_bytes;
	int first, file;

	disk_prepare_fixed(other);
	file = open_film(other, 0);
	EXPECT_TAKEN("memory_limit_bytes", 7 * MB);
	EXPECT_EQ(7 * MB, get(other, "memory_limit_bytes"));

	first = reserve(self->film, 2 * MB);
	first_bytes = stream_info(first).buffer_limit_bytes;
	EXPECT_REFUSAL(EBUSY, STEADY_REFUSAL_MEMORY, try_reserve(file, 2 * MB));
	EXPECT_EQ(-EBUSY, try_set(other, "memory_limit_bytes", MB));
	EXPECT_EQ(0, get(self->disk, "refusals"));
	EXPECT_EQ(1, get(other, "refusals"));

	second_bytes = stream_info(reserve(file, MB)).buffer_limit_bytes;
	EXPECT_EQ(first_bytes, get(self->disk, "buffer_reserved_bytes"));
	EXPECT_EQ(second_bytes, get(other, "buffer_reserved_bytes"));
	EXPECT_EQ(first_bytes + second_bytes, get(self->disk, "memory_reserved_bytes"));
	EXPECT_EQ(first_bytes + second_bytes, get(other, "memory_reserved_bytes"));

	close(first);
	EXPECT_LE(0, try_reserve(file, 2 * MB).result);
}

/* The states 1 and 2 are on, by default and by hand. */
static bool throttles_writeback(const struct disk *disk)
{
	return read_number(text("/sys/kernel/debug/block/%s/rqos/wbt/enabled", disk->name)) <= 2;
}

TEST_F(sysfs, writeback_throttling_is_off_for_as_long_as_steady_is_selected)
{
	const char *device = read_text(queue_path(self->disk, "../dev"));

	mount("none", "/sys/kernel/debug", "debugfs", 0, NULL);
	EXPECT_FALSE(throttles_writeback(self->disk));

	/* io.cost turns it off too, and then on again. */
	write_text("/sys/fs/cgroup/io.cost.qos", text("%s enable=1", device));
	write_text("/sys/fs/cgroup/io.cost.qos", text("%s enable=0", device));
	EXPECT_FALSE(throttles_writeback(self->disk));

	disk_select(self->disk, "mq-deadline");
	EXPECT_TRUE(throttles_writeback(self->disk));
}

TEST_F(sysfs, cycles_run_only_while_there_are_streams)
{
	int64_t cycles;
	int stream;

	EXPECT_TAKEN("cycle_ms", 200);
	shell("dd if=%s of=/dev/null bs=64k count=16 status=none", film_path(self->disk, 1));
	sleep_ms(1000);
	EXPECT_EQ(0, get(self->disk, "cycles"));
	EXPECT_EQ(0, get(self->disk, "best_effort_time_us"));

	stream = reserve(self->film, MB);
	sleep_ms(2100);
	close(stream);
	cycles = get(self->disk, "cycles");
	EXPECT_RANGE(10, 11, cycles);
	sleep_ms(1000);
	EXPECT_RANGE(cycles, cycles + 1, get(self->disk, "cycles"));
}

TEST_F(sysfs, the_counters_agree_with_the_streams_and_with_the_drive)
{
	struct player players[2];
	struct steady_stream_info infos[2];
	int64_t busy_us, best_effort_us, stream_us;

	busy_start(self->disk);
	busy_us = drive_get(self->disk, "busy_ns") / NS_PER_US;
	players[0] = film_player(self->disk, 0, 3 * MB);
	players[1] = film_player(self->disk, 1, MB);
	player_start(&players[1], 3500);
	play(&players[0], 3500);
	player_join(&players[1]);
	sleep_ms(1500);

	ASSERT_EQ(2, list_streams(0, infos, 2));
	busy_us = drive_get(self->disk, "busy_ns") / NS_PER_US - busy_us;
	best_effort_us = get(self->disk, "best_effort_time_us");
	stream_us = (infos[0].disk_time_ns + infos[1].disk_time_ns) / NS_PER_US;
	EXPECT_EQ(2, get(self->disk, "streams"));
	EXPECT_RANGE(100000, 400000, stream_us);
	EXPECT_RANGE(stream_us - 2, stream_us + 2, get(self->disk, "stream_time_us"));
	/* The head may be idle while the drive takes a write into its cache. */
	EXPECT_RANGE(busy_us * 95 / 100, busy_us * 112 / 100, stream_us + best_effort_us);
	EXPECT_RANGE(8 * MB, BUFFER_BYTES(3 * MB) + BUFFER_BYTES(MB),
		     get(self->disk, "buffer_bytes"));
	EXPECT_SAME(infos[0].buffer_bytes + infos[1].buffer_bytes, get(self->disk, "buffer_bytes"));
	EXPECT_RANGE((infos[0].time_ns + infos[1].time_ns) / NS_PER_US, 150000,
		     get(self->disk, "reserved_us"));
	EXPECT_RANGE(750000, 900000, get(self->disk, "slack_last_us"));
	EXPECT_RANGE(650000, 880000, get(self->disk, "slack_least_us"));
	EXPECT_EQ(0, get(self->disk, "misses"));
}

TEST_F(sysfs, slack_goes_negative_when_the_streams_take_more_than_the_cycle)
{
	struct player player = film_player(self->disk, 0, MB);

	player_start(&player, 9000);
	sleep_ms(1500);
	drive_set(self->disk, "pause_ms", 3500);
	player_join(&player);
	EXPECT_RANGE(-3500000, -1, get(self->disk, "slack_least_us"));
	EXPECT_RANGE(800000, 900000, get(self->disk, "slack_last_us"));
	EXPECT_LT(0, get(self->disk, "misses"));
}

TEST_HARNESS_MAIN
