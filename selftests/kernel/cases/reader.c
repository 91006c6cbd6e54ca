// SPDX-License-Identifier: GPL-2.0
/* steady follows a reader wherever it goes, beside the busy load. */
#include <sched.h>

#include "../rig/fixture.h"

DISK_FIXTURE(reader);

/* A reader may be ahead of steady for a moment after it starts or jumps. */
#define HEAD_START (256 * KIB)

/* Best effort alone might keep one reader fed, so its data must have come under the reservation. */
#define EXPECT_FOLLOWED(player, nr_jumps)                                                      \
	do {                                                                                   \
		struct steady_stream_info followed = stream_info((player).stream);             \
                                                                                               \
		EXPECT_SMOOTH(player);                                                         \
		EXPECT_EQ(nr_jumps, followed.jumps);                                           \
		EXPECT_RANGE((player).played_bytes - ((nr_jumps) + 1) * HEAD_START,            \
			     (player).played_bytes +                                           \
				     ((nr_jumps) + 1) *                                        \
					     (followed.buffer_limit_bytes + 2 * page_bytes()), \
			     followed.disk_bytes);                                             \
	} while (0)

FIXTURE_VARIANT_ADD(reader, xfs){ &xfs_disk };
FIXTURE_VARIANT_ADD(reader, ext4_partition){ &partitioned_disk };

/* One player of each method, each with a film of its own. */
static void open_each_method(struct player players[FILMS], const struct disk *disk, int64_t rate)
{
	const enum method methods[FILMS] = { BY_READ, BY_PREAD, BY_SENDFILE };

	for (int i = 0; i < FILMS; i++) {
		players[i] = film_player(disk, i, rate);
		players[i].method = methods[i];
	}
}

TEST_F(reader, read_pread_and_sendfile_are_followed_also_forward_and_back)
{
	struct player players[FILMS];

	/* With a long period, the first of these places would be in the buffer. */
	set(self->disk, "cycle_ms", 1000);
	busy_start(self->disk);
	open_each_method(players, self->disk, MB);
	play_together(players, FILMS, 2600);
	for (int i = 0; i < FILMS; i++)
		EXPECT_FOLLOWED(players[i], 0);

	for (int i = 0; i < FILMS; i++)
		player_seek(&players[i], 11 * MB);
	play_together(players, FILMS, 1700);
	for (int i = 0; i < FILMS; i++)
		player_seek(&players[i], 6 * MB);
	play_together(players, FILMS, 1700);
	for (int i = 0; i < FILMS; i++)
		EXPECT_FOLLOWED(players[i], 2);
}

TEST_F(reader, reads_of_any_size_are_followed)
{
	const size_t sizes[FILMS] = { 376, 64 * KIB, 2 * MB };
	const int64_t rates[FILMS] = { 40 * KB, 4 * MB, 2 * MB };
	struct player players[FILMS];

	busy_start(self->disk);
	for (int i = 0; i < FILMS; i++) {
		players[i] = film_player(self->disk, i, rates[i]);
		players[i].call_bytes = sizes[i];
	}
	play_together(players, FILMS, 3500);
	for (int i = 0; i < FILMS; i++)
		EXPECT_FOLLOWED(players[i], 0);
}

/* Deadlines come from the same number, so if it dipped a stream could be told of a false miss. */
TEST_F(reader, what_is_ready_never_shrinks_while_a_turn_is_sent)
{
	const struct sched_param ahead_of_the_worker = { .sched_priority = 1 };
	struct player player = film_player(self->disk, 0, 2 * MB);
	uint64_t ready = 0, most_lost = 0;
	int64_t until_ns;

	player_start(&player, 4000);
	sleep_ms(1000);
	ASSERT_EQ(0, sched_setscheduler(0, SCHED_FIFO, &ahead_of_the_worker));
	for (until_ns = clock_now_ns() + 2000 * NS_PER_MS; clock_now_ns() < until_ns; usleep(100)) {
		uint64_t end = stream_info(player.stream).ahead_end;

		ready = MAX(ready, end);
		most_lost = MAX(most_lost, ready - end);
	}
	player_join(&player);
	EXPECT_SMOOTH(player);
	EXPECT_LT(6 * MB, ready);
	EXPECT_EQ(0, most_lost);
}

/* Advice given after the reservation brings the open file's own read-ahead back. */
TEST_F(reader, a_large_read_ahead_setting_and_advice_do_not_stall_the_reader)
{
	const int advice[FILMS] = { POSIX_FADV_NOREUSE, POSIX_FADV_SEQUENTIAL, POSIX_FADV_RANDOM };
	const char *setting = queue_path(self->disk, "read_ahead_kb");
	const char *usual = read_text(setting);
	struct player players[FILMS];

	busy_start(self->disk);
	write_text(setting, "4096");
	open_each_method(players, self->disk, MB);
	for (int i = 0; i < FILMS; i++)
		EXPECT_EQ(0, posix_fadvise(players[i].file, 0, 0, advice[i]));
	write_text(setting, usual);

	play_together(players, FILMS, 3500);
	for (int i = 0; i < FILMS; i++)
		EXPECT_SMOOTH(players[i]);
}

TEST_F(reader, a_stream_starts_at_the_files_position_or_at_its_offset)
{
	struct player players[] = {
		{ .file = self->film, .rate = MB, .method = BY_READ },
		{ .file = open_film(self->disk, 1), .rate = MB, .method = BY_PREAD },
	};

	busy_start(self->disk);
	player_seek(&players[0], 5 * MB);
	players[0].stream = reserve(players[0].file, MB);
	player_seek(&players[1], 9 * MB);
	players[1].stream = reserve_at(players[1].file, MB, 9 * MB);
	EXPECT_EQ(5 * MB, stream_info(players[0].stream).position);
	EXPECT_EQ(9 * MB, stream_info(players[1].stream).position);

	play_together(players, 2, 1500);
	EXPECT_FOLLOWED(players[0], 0);
	EXPECT_FOLLOWED(players[1], 0);
}

/* As the block layer counts them. */
static int64_t count_reads(const struct disk *disk)
{
	return strtoll(read_text(text("/sys/block/%s/stat", disk->name)), NULL, 10);
}

TEST_F(reader, a_pause_costs_no_disk_time_and_the_reader_resumes)
{
	struct player player = film_player(self->disk, 0, 2 * MB);
	int64_t reads, disk_time_ns;

	play(&player, 1300);
	sleep_ms(2500);
	reads = count_reads(self->disk);
	disk_time_ns = stream_info(player.stream).disk_time_ns;
	sleep_ms(10000);
	EXPECT_EQ(reads, count_reads(self->disk));
	EXPECT_SAME(disk_time_ns, stream_info(player.stream).disk_time_ns);

	busy_start(self->disk);
	play(&player, 3000);
	EXPECT_FOLLOWED(player, 0);
}

TEST_F(reader, the_end_of_the_file_is_no_miss_and_the_reader_may_start_over)
{
	struct player player = { .file = self->film, .rate = MB };

	player_seek(&player, FILM_BYTES - 1500 * KB);
	player.stream = reserve(player.file, player.rate);
	play(&player, 3000);
	EXPECT_TRUE(player.ended);
	EXPECT_EQ(1500 * KB, player.played_bytes);
	sleep_ms(3000);
	EXPECT_EQ(0, stream_info(player.stream).ahead_bytes);
	EXPECT_RANGE(0, 64 * KIB + 2 * page_bytes(), stream_info(player.stream).buffer_bytes);
	EXPECT_FOLLOWED(player, 0);

	busy_start(self->disk);
	player_seek(&player, 0);
	play(&player, 1500);
	EXPECT_FOLLOWED(player, 1);
}

/* The writer bypasses the page cache, so that the new data has to come from the disk. */
TEST_F(reader, a_growing_file_is_followed_from_empty)
{
	const char *path = disk_path(self->disk, "recording");
	int writer = must_open(path, O_WRONLY | O_CREAT | O_TRUNC | O_DIRECT);
	struct player player = { .file = must_open(path, O_RDONLY), .rate = 500 * KB };
	size_t size = 0;

	player.stream = reserve(player.file, player.rate);
	play(&player, 100);
	EXPECT_TRUE(player.ended);
	for (; size < 3 * MIB / 2; size += MIB / 2)
		write_film(writer, size, MIB / 2);
	sleep_ms(1100);

	busy_start(self->disk);
	player_start(&player, 4000);
	for (; size < 3 * MIB; size += MIB / 2) {
		write_film(writer, size, MIB / 2);
		sleep_ms(500);
	}
	player_join(&player);
	EXPECT_EQ(2 * MB, player.played_bytes);
	EXPECT_FOLLOWED(player, 0);
}

TEST_F(reader, a_file_that_changes_under_its_buffer_reads_as_it_now_is)
{
	const char *path = disk_path(self->disk, "draft");
	int writer = must_open(path, O_WRONLY | O_CREAT | O_TRUNC | O_DIRECT);
	struct player player = { .file = must_open(path, O_RDONLY), .rate = MB };

	ASSERT_EQ(0, ftruncate(writer, 4 * MIB));
	player.stream = reserve(player.file, player.rate);
	sleep_ms(1500);
	write_film(writer, 0, 4 * MIB);
	play(&player, 1000);

	ASSERT_EQ(0, ftruncate(writer, 3 * MIB / 2));
	ASSERT_EQ(0, unlink(path));
	play(&player, 2000);
	EXPECT_TRUE(player.ended);
	EXPECT_EQ(3 * MIB / 2, player.played_bytes);
	sleep_ms(2000);
	EXPECT_SMOOTH(player);
	EXPECT_EQ(0, stream_info(player.stream).ahead_bytes);
}

/*
 * ext4 empties the cache over a hole, reads the block in which the hole ends, and only then
 * frees the others. The drive is silent, so the stream jumps there just between those steps.
 */
TEST_F(reader, a_hole_that_is_punched_as_a_stream_comes_to_it_reads_as_zeros)
{
	const char *path = disk_path(self->disk, "punched");
	int writer = must_open(path, O_WRONLY | O_CREAT | O_TRUNC | O_DIRECT);
	int file = must_open(path, O_RDONLY);
	static const char zeros[MIB];
	static char data[MIB];
	pid_t puncher;

	write_film(writer, 0, 4 * MIB);
	ASSERT_EQ(0, fsync(writer));
	posix_fadvise(file, 0, 0, POSIX_FADV_RANDOM);
	ASSERT_EQ(16, pread(file, data, 16, MIB - 16));
	reserve_at(file, MB, 3 * MIB + 512 * KIB);
	sleep_ms(500);

	drive_set(self->disk, "pause_ms", 1000);
	puncher = spawn();
	if (!puncher)
		_exit(!!fallocate(writer, FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE, MIB,
				  2 * MIB + 8));
	sleep_ms(100);
	ASSERT_EQ(8, pread(file, data, 8, MIB - 16));

	ASSERT_TRUE(succeeds(puncher));
	ASSERT_EQ(MIB, pread(file, data, MIB, MIB));
	EXPECT_EQ(0, memcmp(zeros, data, MIB));
}

TEST_F(reader, streams_of_one_file_keep_their_own_places_and_outlive_each_other)
{
	struct player players[3];

	busy_start(self->disk);
	players[0] = film_player(self->disk, 0, MB);
	players[1] = film_player(self->disk, 0, MB);
	players[2] = (struct player){ .file = self->film, .rate = 2 * MB };
	player_seek(&players[2], 7 * MB);
	players[2].stream = reserve(players[2].file, players[2].rate);

	play_together(players, 3, 1500);
	EXPECT_SMOOTH(players[0]);
	close(players[0].stream);
	drop_caches();
	play_together(players + 1, 2, 2000);
	EXPECT_SMOOTH(players[1]);
	EXPECT_EQ(0, stream_info(players[1].stream).jumps);
	EXPECT_FOLLOWED(players[2], 0);
}

/* The copier's reads are best effort, and it throws what it has read out of the cache. */
TEST_F(reader, a_copier_of_the_same_file_neither_stalls_the_stream_nor_rides_on_it)
{
	struct player player,
		copier = { .file = self->film, .rate = 100 * MB, .call_bytes = 128 * KIB };
	int64_t end;

	busy_start(self->disk);
	player = film_player(self->disk, 0, MB);
	player_start(&player, 4000);
	for (end = clock_now_ns() + 4 * NS_PER_S; clock_now_ns() < end; player_seek(&copier, 0)) {
		play(&copier, 100);
		posix_fadvise(copier.file, 0, 0, POSIX_FADV_DONTNEED);
	}
	player_join(&player);
	EXPECT_RIGHT_DATA(copier);
	EXPECT_SMOOTH(player);
	EXPECT_EQ(0, stream_info(player.stream).jumps);
	/* Its start, and each cached stretch that it skips, looks like a jump and is served so. */
	EXPECT_RANGE(0,
		     player.played_bytes + stream_info(player.stream).buffer_limit_bytes +
			     copier.played_bytes / 3,
		     stream_info(player.stream).disk_bytes);
}

TEST_F(reader, a_new_rate_holds_at_once)
{
	const int64_t rates[] = { 3 * MB, 500 * KB };
	struct player player;

	busy_start(self->disk);
	player = film_player(self->disk, 0, 250 * KB);
	play(&player, 1300);
	for (size_t i = 0; i < ARRAY_SIZE(rates); i++) {
		ASSERT_EQ(0, try_set_rate(player.stream, rates[i]).result);
		player.rate = rates[i];
		play(&player, 2200);
	}
	EXPECT_SMOOTH(player);
	EXPECT_RANGE(player.played_bytes - HEAD_START, FILM_BYTES,
		     stream_info(player.stream).disk_bytes);
}

TEST_HARNESS_MAIN
