// SPDX-License-Identifier: GPL-2.0
/* A stream's buffer: held, bounded, charged and given back. */
#include <err.h>
#include <sys/param.h>

#include "../rig/fixture.h"

FIXED_DISK_FIXTURE(buffer);

#define CGROUPS "/sys/fs/cgroup"
#define RATE (2 * MB)
/* A full buffer is more than one cycle. */
#define FILL_MS 2500

FIXTURE_VARIANT_ADD(buffer, xfs){ &xfs_disk };
FIXTURE_VARIANT_ADD(buffer, ext4){ &ext4_disk };

static const char *join_new_cgroup(const char *memory_max)
{
	const char *cgroup = make_cgroup("owner");

	write_text(text("%s/memory.max", cgroup), memory_max);
	join_cgroup(cgroup);
	return cgroup;
}

/* The kernel adds the figures up every two seconds. */
static int64_t charged_bytes(const char *cgroup)
{
	sleep_ms(2100);
	return read_field(text("%s/memory.stat", cgroup), "file");
}

TEST_F(buffer, a_buffer_survives_every_way_of_emptying_the_cache)
{
	struct player player = film_player(self->disk, 0, RATE);
	int64_t disk_bytes;

	sleep_ms(FILL_MS);
	disk_bytes = stream_info(player.stream).disk_bytes;
	drop_caches();
	posix_fadvise(player.file, 0, 0, POSIX_FADV_DONTNEED);
	EXPECT_EQ(-EAGAIN, try_write_text(CGROUPS "/memory.reclaim", "1G"));
	EXPECT_RANGE(2 * RATE, BUFFER_BYTES(RATE), cached_bytes(player.file));
	EXPECT_SAME(disk_bytes, stream_info(player.stream).disk_bytes);

	drive_set(self->disk, "pause_ms", 1500);
	play(&player, 1500);
	EXPECT_SMOOTH(player);
}

TEST_F(buffer, a_stream_plays_in_a_cgroup_that_is_short_of_memory)
{
	const char *cgroup;
	struct player player;

	open_blank(self->disk, 0);
	cgroup = join_new_cgroup("12M");
	player = film_player(self->disk, 0, RATE);
	player_start(&player, 4000);
	for (int i = 0; i < 16; i++) {
		struct player copier = { open_blank(self->disk, i), .rate = 16 * MB, .blank = true,
					 .call_bytes = 64 * KIB };

		play(&copier, 250);
	}
	player_join(&player);

	EXPECT_LT(0, read_field(text("%s/memory.events", cgroup), "max"));
	EXPECT_SMOOTH(player);
	EXPECT_RANGE(player.played_bytes, player.played_bytes + BUFFER_BYTES(RATE),
		     stream_info(player.stream).disk_bytes);
}

/* steady knows a disk only by its curve. */
static void call_it_fast(const struct disk *disk)
{
	struct steady_load_curve request = disk_curve(disk);

	scale_curve(&request.curve, 25);
	if (try_load_curve(request))
		errx(1, "the faster curve was refused");
}

/* A page cannot be dropped out of a large folio. */
static bool is_in_large_folio(int file, int64_t position)
{
	int64_t cached = cached_bytes(file);

	posix_fadvise(file, position, page_bytes(), POSIX_FADV_DONTNEED);
	return cached_bytes(file) == cached;
}

/* XFS always has them. An ext4 that has them also uses them for a large write. */
static bool has_large_folios(const struct disk *disk)
{
	int file = must_open(disk_path(disk, ""), O_RDWR | O_TMPFILE | O_SYNC);

	write_film(file, 0, MIB);
	return disk == &xfs_disk || is_in_large_folio(file, 64 * KIB);
}

TEST_F(buffer, a_fast_disk_is_read_in_large_folios_around_what_is_cached)
{
	struct player player = { self->film, .rate = RATE };
	int other = open_film(self->disk, 0);
	char byte;

	call_it_fast(self->disk);
	posix_fadvise(other, 0, 0, POSIX_FADV_RANDOM);
	ASSERT_EQ(1, pread(other, &byte, 1, 3 * MIB + 5 * PAGE));
	player_seek(&player, 3 * PAGE + 8);
	player.stream = reserve(player.file, RATE);

	for (int i = 0; i < 6; i++) {
		play(&player, 400);
		EXPECT_RANGE(RATE / 2, BUFFER_BYTES(RATE), stream_info(player.stream).buffer_bytes);
	}
	EXPECT_SMOOTH(player);
	close(player.stream);
	EXPECT_EQ(has_large_folios(self->disk), is_in_large_folio(player.file, 768 * KIB));
}

/* What drop_caches cannot free is what is really held, whatever steady counts. */
TEST_F(buffer, a_buffer_stays_within_two_cycles_and_a_constant)
{
	const int64_t rates[FILMS] = { 10 * KB, 333333, RATE };
	struct player players[FILMS];
	int64_t counted[FILMS] = { 0 }, held[FILMS] = { 0 };

	for (int i = 0; i < FILMS; i++) {
		players[i] = film_player(self->disk, i, rates[i]);
		player_start(&players[i], 4000);
	}
	for (int sample = 0; sample < 40; sample++) {
		sleep_ms(170);
		drop_caches();
		for (int i = 0; i < FILMS; i++) {
			int64_t bytes = stream_info(players[i].stream).buffer_bytes;
			int64_t cached = cached_bytes(players[i].file);

			counted[i] = MAX(counted[i], bytes);
			held[i] = MAX(held[i], cached);
		}
	}
	for (int i = 0; i < FILMS; i++) {
		player_join(&players[i]);
		EXPECT_SMOOTH(players[i]);
		EXPECT_RANGE(2 * rates[i], BUFFER_BYTES(rates[i]), counted[i]);
		EXPECT_RANGE(2 * rates[i], BUFFER_BYTES(rates[i]), held[i]);
		EXPECT_RANGE(2 * rates[i], BUFFER_BYTES(rates[i]),
			     stream_info(players[i].stream).buffer_limit_bytes);
	}
}

TEST_F(buffer, a_buffer_is_charged_to_its_owner_and_freed_on_close)
{
	const char *cgroup = join_new_cgroup("max");
	int stream = reserve(self->film, RATE);

	/* The pages come later, and the charge must not follow the task that is running then. */
	join_cgroup(CGROUPS);
	sleep_ms(FILL_MS);
	EXPECT_RANGE(2 * RATE, BUFFER_BYTES(RATE) + 256 * KIB, charged_bytes(cgroup));

	close(stream);
	EXPECT_EQ(0, get(self->disk, "buffer_bytes"));
	drop_caches();
	EXPECT_EQ(0, cached_bytes(self->film));
	EXPECT_RANGE(0, 256 * KIB, charged_bytes(cgroup));
}

TEST_F(buffer, a_jump_lets_go_of_the_old_buffer)
{
	struct player player = film_player(self->disk, 0, RATE);

	sleep_ms(FILL_MS);
	player_seek(&player, 8 * MIB);
	play(&player, 100);
	sleep_ms(FILL_MS);
	drop_caches();
	EXPECT_RANGE(2 * RATE, BUFFER_BYTES(RATE), cached_bytes(player.file));
	EXPECT_RANGE(2 * RATE, BUFFER_BYTES(RATE), stream_info(player.stream).ahead_bytes);
}

/* The memory goes back to the limit at once, so it must not stay held for a reader that rests. */
TEST_F(buffer, a_lower_rate_or_a_shorter_cycle_shrinks_the_buffer)
{
	struct player player = film_player(self->disk, 0, RATE);

	sleep_ms(FILL_MS);
	ASSERT_EQ(0, try_set_rate(player.stream, RATE / 2).result);
	sleep_ms(FILL_MS);
	EXPECT_RANGE(RATE, BUFFER_BYTES(RATE / 2), stream_info(player.stream).buffer_bytes);

	ASSERT_EQ(0, try_set(self->disk, "cycle_ms", 500));
	sleep_ms(FILL_MS);
	drop_caches();
	EXPECT_RANGE(RATE / 2, BUFFER_BYTES(RATE / 4), cached_bytes(player.file));

	player.rate = RATE / 2;
	play(&player, 3000);
	EXPECT_SMOOTH(player);
}

TEST_F(buffer, a_revoked_stream_holds_no_memory)
{
	int stream = reserve(self->film, RATE);

	sleep_ms(FILL_MS);
	disk_reselect(self->disk);
	sleep_ms(100);
	EXPECT_EQ(0, stream_info(stream).buffer_bytes);
	EXPECT_EQ(0, get(self->disk, "memory_reserved_bytes"));
	drop_caches();
	EXPECT_EQ(0, cached_bytes(self->film));
}

TEST_HARNESS_MAIN
