// SPDX-License-Identifier: GPL-2.0
/* Nothing stalls an admitted stream, and streams starve nothing. */
#include <linux/fs.h>
#include <sys/ioctl.h>
#include <sys/param.h>

#include "../rig/fixture.h"

FIXED_DISK_FIXTURE(isolation);

#define CROWD_RATE (200 * KB)

/* The longest that a small direct read takes, among a few each second. */
static int64_t probe_worst_ns(const struct disk *disk, int reads)
{
	static char block[PAGE] __attribute__((aligned(PAGE)));
	int device = must_open(disk_volume(disk), O_RDONLY | O_DIRECT);
	int64_t worst_ns = 0;

	for (int i = 0; i < reads; i++) {
		int64_t start = clock_now_ns(), ns;

		if (pread(device, block, PAGE, i * 7919LL % 15000 * MIB) != PAGE)
			return INT64_MAX;
		ns = clock_now_ns() - start;
		worst_ns = MAX(worst_ns, ns);
		sleep_ms(370);
	}
	return worst_ns;
}

TEST_F(isolation, a_full_disk_stalls_no_stream_and_best_effort_gets_its_share)
{
	int64_t start, best_effort_us;
	struct crowd crowd;
	pid_t prober;

	open_blank(self->disk, 0);
	busy_start(self->disk);
	crowd_start(&crowd, self->disk, BLANKS, CROWD_RATE, 8500);
	EXPECT_RANGE(70, BLANKS - 1, crowd.count);
	/* So many starts at once put the sweep behind for a cycle or two. */
	sleep_ms(2500);

	start = clock_now_ns();
	best_effort_us = get(self->disk, "best_effort_time_us");
	/* The share is spread through the cycle, and a task that asks for little goes first. */
	prober = spawn();
	if (!prober) {
		EXPECT_RANGE(0, 500 * NS_PER_MS, probe_worst_ns(self->disk, 7));
		_exit(0);
	}
	EXPECT_TRUE(succeeds(prober));
	best_effort_us = get(self->disk, "best_effort_time_us") - best_effort_us;
	EXPECT_RANGE(10, 50, 100 * best_effort_us * NS_PER_US / (clock_now_ns() - start));
	EXPECT_EQ(0, crowd_join(&crowd));
}

TEST_F(isolation, a_newcomer_to_a_nearly_full_disk_does_not_wait_for_the_cycle)
{
	struct crowd crowd;

	open_blank(self->disk, 0);
	busy_start(self->disk);
	crowd_start(&crowd, self->disk, 70, CROWD_RATE, 4500);
	EXPECT_EQ(70, crowd.count);

	for (int i = 0; i < FILMS; i++) {
		struct player player = film_player(self->disk, i, MB);

		play(&player, 1300);
		EXPECT_SMOOTH(player);
		close(player.stream);
	}
	EXPECT_EQ(0, crowd_join(&crowd));
}

/* The seekers are new, so their requests count as light for a while. */
TEST_F(isolation, light_requests_do_not_starve_a_fast_newcomer)
{
	struct player player = { open_long_blank(self->disk, 0), .rate = 30 * MB, .blank = true };

	for (int i = 0; i < 2; i++)
		seeking_start(self->disk);
	player.stream = reserve(player.file, player.rate);
	play(&player, 1000);
	EXPECT_SMOOTH(player);
}

TEST_F(isolation, a_burst_of_newcomers_costs_no_playing_stream_its_deadline)
{
	struct crowd crowd;
	int count;

	crowd_start(&crowd, self->disk, 50, CROWD_RATE, 5000);
	sleep_ms(1500);
	for (count = crowd.count; count < BLANKS; count++)
		if (try_reserve(open_blank(self->disk, count), CROWD_RATE).result < 0)
			break;
	EXPECT_RANGE(70, BLANKS - 1, count);
	EXPECT_EQ(0, crowd_join(&crowd));
}

/* Opens the disk's first stream, and with it a cycle. Returns @ms before that cycle ends. */
static void await_end_of_first_cycle(const struct disk *disk, int ms)
{
	int file = open_blank(disk, 0);
	int64_t start = clock_now_ns();

	reserve(file, CROWD_RATE);
	sleep_until(start + (1000 - ms) * NS_PER_MS);
}

/* There are always QUEUED that wait for first bytes, which is some 200 ms of the disk's time. */
TEST_F(isolation, a_newcomer_whose_turn_begins_keeps_its_place_among_newcomers)
{
	enum {
		QUEUED = 10,
		NEWCOMERS = 50
	};
	int files[NEWCOMERS], streams[NEWCOMERS];
	int64_t came_ns[NEWCOMERS];

	for (int i = 0; i < NEWCOMERS; i++)
		files[i] = open_blank(self->disk, 1 + i);
	await_end_of_first_cycle(self->disk, 50);

	for (int came = 0, served = 0; served < NEWCOMERS; sleep_ms(1)) {
		served = 0;
		for (int i = 0; i < came; i++) {
			if (stream_info(streams[i]).disk_bytes)
				served++;
			else
				ASSERT_GT(400, (clock_now_ns() - came_ns[i]) / NS_PER_MS);
		}
		for (; came < MIN(served + QUEUED, NEWCOMERS); came++) {
			came_ns[came] = clock_now_ns();
			streams[came] = reserve(files[came], CROWD_RATE);
		}
	}
}

TEST_F(isolation, first_bytes_that_are_late_are_a_miss_though_a_cycle_began_meanwhile)
{
	int file = open_blank(self->disk, 1), stream;

	await_end_of_first_cycle(self->disk, 100);
	drive_set(self->disk, "pause_ms", 800);
	stream = reserve(file, CROWD_RATE);
	ASSERT_TRUE(is_buffered(stream, 2000));
	EXPECT_EQ(1, stream_info(stream).misses);
}

TEST_F(isolation, a_greedy_reader_gets_the_excess_as_best_effort_and_stalls_nobody)
{
	struct crowd crowd;
	struct player greedy;

	open_blank(self->disk, 0);
	busy_start(self->disk);
	greedy = film_player(self->disk, 0, 400 * KB);
	crowd_start(&crowd, self->disk, BLANKS, CROWD_RATE, 4000);

	greedy.rate *= 10;
	play(&greedy, 3000);
	EXPECT_EQ(0, crowd_join(&crowd));
	EXPECT_RIGHT_DATA(greedy);
	EXPECT_EQ(0, stream_info(greedy.stream).misses);
}

TEST_F(isolation, a_reader_that_jumps_all_the_time_stalls_nobody)
{
	struct crowd crowd;
	struct player restless;

	open_blank(self->disk, 0);
	restless = film_player(self->disk, 0, 500 * KB);
	crowd_start(&crowd, self->disk, BLANKS, CROWD_RATE, 5000);

	for (int64_t i = 1, end = clock_now_ns() + 4 * NS_PER_S; clock_now_ns() < end; i++) {
		player_seek(&restless, i * 5 % 13 * MIB);
		play(&restless, 100);
		posix_fadvise(restless.file, 0, 0, POSIX_FADV_DONTNEED);
	}
	EXPECT_EQ(0, crowd_join(&crowd));
	EXPECT_RIGHT_DATA(restless);
	EXPECT_LT(10, stream_info(restless.stream).jumps);
}

/* Each 32 KiB beyond the buffer moves to another place, so that a turn needs some 60 seeks. */
TEST_F(isolation, a_file_that_is_fragmented_after_admission_stalls_only_its_own_reader)
{
	const char *path = disk_path(self->disk, "victim0");
	struct file_clone_range piece = { .src_length = 32 * KIB, .dest_offset = 4 * MIB };
	struct player player = { .rate = 2 * MB, .blank = true };
	struct crowd crowd;
	int writer;

	open_blank(self->disk, 0);
	lay_out(self->disk, "", "victim", 1, 10 * MIB);
	player.file = must_open(path, O_RDONLY);
	player.stream = reserve(player.file, player.rate);
	writer = must_open(path, O_WRONLY);
	for (int i = 0; piece.dest_offset < 10 * MIB; i++, piece.dest_offset += piece.src_length) {
		piece.src_fd = open_blank(self->disk, i % BLANKS);
		ASSERT_EQ(0, ioctl(writer, FICLONERANGE, &piece));
	}

	crowd_start(&crowd, self->disk, BLANKS, CROWD_RATE, 8000);
	play(&player, 5000);
	EXPECT_EQ(0, crowd_join(&crowd));
	EXPECT_RIGHT_DATA(player);
	EXPECT_LT(0, player.pace.stalls);
	EXPECT_LT(0, stream_info(player.stream).misses);
}

TEST_F(isolation, a_bad_sector_fails_its_own_reader_and_stalls_nobody)
{
	struct player unlucky, other;

	unlucky = film_player(self->disk, 0, MB);
	other = film_player(self->disk, 1, MB);
	drive_spoil(self->disk, unlucky.file, 3 * MIB);
	player_start(&other, 6000);
	play(&unlucky, 6000);
	player_join(&other);
	drive_mend(self->disk);

	EXPECT_EQ(EIO, unlucky.error);
	EXPECT_EQ(0, unlucky.bad_pieces);
	EXPECT_RANGE(MIB, 3 * MIB, unlucky.position);
	EXPECT_SMOOTH(other);
	EXPECT_STREQ("running", get_text(self->disk, "state"));

	unlucky.error = 0;
	play(&unlucky, 1000);
	EXPECT_RIGHT_DATA(unlucky);
}

TEST_F(isolation, two_disks_are_admitted_and_served_each_for_itself)
{
	const struct disk *other = &ext4_disk;
	struct player here, there;
	uint64_t rate_fit;

	disk_prepare(other);
	open_film(other, 0);
	rate_fit = try_query(self->film, 1).verdict.rate_fit;
	ASSERT_EQ(0, try_set(other, "cycle_ms", 500));
	busy_start(self->disk);
	there = film_player(other, 0, 2 * MB);
	EXPECT_EQ(rate_fit, try_query(self->film, 1).verdict.rate_fit);
	here = film_player(self->disk, 0, 2 * MB);
	EXPECT_EQ(1, get(self->disk, "streams"));
	EXPECT_EQ(1, get(other, "streams"));

	player_start(&here, 5000);
	play(&there, 2000);
	EXPECT_SMOOTH(there);
	drive_set(other, "pause_ms", 2500);
	play(&there, 2500);
	disk_select(other, "none");
	player_join(&here);

	EXPECT_LT(0, there.pace.stalls);
	EXPECT_SMOOTH(here);
	EXPECT_EQ(0, stream_events(here.stream, 0));
	EXPECT_EQ(0, get(self->disk, "misses"));
}

/*
 * The sweep takes as long as the bound, and late writes use up the journal's time in each cycle.
 * All six are late at once. They and two commits must fit in the last three quarters of a cycle.
 */
static void record_behind_a_late_sweep(struct __test_metadata *_metadata, const struct disk *disk,
				       unsigned int cycle_ms, int (*sync)(int file))
{
	struct recorder *recorders[6];
	struct crowd crowd;

	set(disk, "admission", 0);
	open_blank(disk, 0);
	crowd_start(&crowd, disk, 95, CROWD_RATE, 7000);
	sleep_ms(1000);
	set(disk, "cycle_ms", cycle_ms);
	sleep_ms(2000);

	for (size_t i = 0; i < ARRAY_SIZE(recorders); i++) {
		recorders[i] = new_recorder(disk, 20 * KB, 0);
		recorders[i]->sync = sync;
		recorder_start(recorders[i], 3000);
		sleep_ms(50);
	}
	for (size_t i = 0; i < ARRAY_SIZE(recorders); i++) {
		recorder_join(recorders[i]);
		EXPECT_EQ(0, stream_info(recorders[i]->stream).misses);
	}
	EXPECT_LT(0, crowd_join(&crowd));
}

TEST_F(isolation, a_write_whose_turn_is_late_does_not_wait_for_spare_time)
{
	record_behind_a_late_sweep(_metadata, self->disk, 340, NULL);
}

static int start_writeback(int file)
{
	return sync_file_range(file, 0, 0, SYNC_FILE_RANGE_WRITE);
}

TEST_F(isolation, late_background_writeback_does_not_wait_for_spare_time)
{
	/* A page that was sent half full is written twice, which takes a longer cycle. */
	record_behind_a_late_sweep(_metadata, self->disk, 420, start_writeback);
}

TEST_HARNESS_MAIN
