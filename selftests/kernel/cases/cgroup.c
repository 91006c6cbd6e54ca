// SPDX-License-Identifier: GPL-2.0
/* Buffers keep to the limits of memory cgroups. A case that is killed has failed. */
#include <sys/stat.h>

#include "../rig/fixture.h"
#include "../rig/memory.h"

DISK_FIXTURE(cgroup);

#define CGROUP_RATE (2 * MB)
#define CGROUP_PLAYERS 8

/* Joins a child of a new cgroup, and returns the parent, where the limits go. */
static const char *join_container(const struct disk *disk, const char *limit)
{
	const char *parent = make_cgroup("container"), *child = text("%s/service", parent);

	open_long_blank(disk, 0);
	drop_caches();
	write_text(text("%s/memory.max", parent), limit);
	write_text(text("%s/cgroup.subtree_control", parent), "+memory");
	mkdir(child, 0755);
	join_cgroup(child);
	return parent;
}

/* Returns how many are admitted. Each has a part of a file to itself. */
static int admit_players(struct player *players, const struct disk *disk, struct answer *last)
{
	for (int i = 0; i < CGROUP_PLAYERS; i++) {
		players[i] = (struct player){ open_long_blank(disk, i % LONG_BLANKS),
					      .rate = CGROUP_RATE, .blank = true };
		player_seek(&players[i], i / LONG_BLANKS * LONG_BLANK_BYTES / 2);
		*last = try_reserve(players[i].file, CGROUP_RATE);
		players[i].stream = last->result;
		if (last->result < 0)
			return i;
	}
	return CGROUP_PLAYERS;
}

/* The oldest @count are left, and they play on. Returns that count. */
static int expect_oldest_kept(struct __test_metadata *_metadata, struct player *players,
			      const struct disk *disk, int admitted)
{
	const int kept = get(disk, "streams");

	for (int i = 0; i < admitted; i++)
		EXPECT_EQ(i < kept ? STEADY_REVOKED_NONE : STEADY_REVOKED_SHED,
			  stream_info(players[i].stream).revoked);
	play_together(players, kept, 3000);
	for (int i = 0; i < kept; i++)
		EXPECT_SMOOTH(players[i]);
	return kept;
}

TEST_F(cgroup, admission_and_combination_keep_to_half_of_the_limit)
{
	struct player players[CGROUP_PLAYERS];
	struct answer last;
	int admitted;

	/* Other work that waits for the disk has steady lengthen periods where it can. */
	seeking_start(self->disk);
	join_container(self->disk, "16M");
	admitted = admit_players(players, self->disk, &last);
	EXPECT_EQ(2, admitted);
	EXPECT_REFUSAL(EBUSY, STEADY_REFUSAL_CGROUP_MEMORY, last);
	EXPECT_RANGE(0, CGROUP_RATE - 1, last.verdict.rate_fit);

	play_together(players, admitted, 6000);
	EXPECT_RANGE(4 * MIB, 8 * MIB, get(self->disk, "memory_reserved_bytes"));
	EXPECT_EQ(admitted, expect_oldest_kept(_metadata, players, self->disk, admitted));

	join_cgroup("/sys/fs/cgroup");
	EXPECT_LE(0, try_reserve(self->film, CGROUP_RATE).result);
}

TEST_F(cgroup, a_lower_limit_sheds_the_youngest)
{
	const char *container = join_container(self->disk, "max");
	struct player players[CGROUP_PLAYERS];
	struct answer last;

	ASSERT_EQ(CGROUP_PLAYERS, admit_players(players, self->disk, &last));
	sleep_ms(2500);
	ASSERT_LT(24 * MIB, get(self->disk, "buffer_bytes"));

	write_text(text("%s/memory.max", container), "16M");
	EXPECT_EQ(2, expect_oldest_kept(_metadata, players, self->disk, CGROUP_PLAYERS));
}

TEST_F(cgroup, a_lower_limit_first_shortens_periods)
{
	const char *container;
	struct player player;

	seeking_start(self->disk);
	container = join_container(self->disk, "max");
	player = (struct player){ open_long_blank(self->disk, 0), .rate = CGROUP_RATE,
				  .blank = true };
	player.stream = reserve(player.file, CGROUP_RATE);
	play(&player, 12000);
	ASSERT_LT(16 * MIB, stream_info(player.stream).buffer_limit_bytes);

	write_text(text("%s/memory.max", container), "12M");
	EXPECT_EQ(1, expect_oldest_kept(_metadata, &player, self->disk, 1));
	EXPECT_RANGE(2 * CGROUP_RATE, 6 * MIB, stream_info(player.stream).buffer_limit_bytes);
}

TEST_F(cgroup, a_program_that_grows_gets_the_memory_of_buffers)
{
	struct player players[CGROUP_PLAYERS];
	struct answer last;
	int admitted;

	join_container(self->disk, "48M");
	admitted = admit_players(players, self->disk, &last);
	sleep_ms(2500);
	ASSERT_LT(20 * MIB, get(self->disk, "buffer_bytes"));

	take_memory(34 * MIB);
	EXPECT_RANGE(1, admitted - 1, expect_oldest_kept(_metadata, players, self->disk, admitted));
	EXPECT_REFUSAL(EBUSY, STEADY_REFUSAL_CGROUP_MEMORY,
		       try_reserve(self->film, 2 * CGROUP_RATE));
}

/* In so small a cgroup the write alone takes about 20 s, with or without streams. */
TEST_F_TIMEOUT(cgroup, reclaim_that_has_other_pages_to_take_sheds_nothing, 90)
{
	const char *container = join_container(self->disk, "24M");
	struct player players[CGROUP_PLAYERS];
	struct answer last;
	const int admitted = admit_players(players, self->disk, &last);

	sleep_ms(2500);
	shell("cat %s >/dev/null; head -c 300000000 /dev/zero >%s; rm %s",
	      disk_path(self->disk, "long3"), disk_path(self->disk, "bulk"),
	      disk_path(self->disk, "bulk"));
	write_text("/proc/sys/vm/drop_caches", "3");
	EXPECT_EQ(-EAGAIN, try_write_text(text("%s/memory.reclaim", container), "1G"));
	EXPECT_LT(0, read_field(text("%s/memory.events", container), "max"));
	EXPECT_EQ(admitted, expect_oldest_kept(_metadata, players, self->disk, admitted));
}

TEST_F(cgroup, what_another_cgroup_had_cached_and_has_lost_is_read_again)
{
	const char *other = make_cgroup("other");
	struct player player;

	drop_caches();
	shell("echo 0 >%s/cgroup.procs; cat %s >/dev/null", other, film_path(self->disk, 0));
	join_cgroup(make_cgroup("owner"));
	player = film_player(self->disk, 0, CGROUP_RATE);
	sleep_ms(2500);
	ASSERT_EQ(0, stream_info(player.stream).buffer_bytes);

	drop_caches();
	sleep_ms(2500);
	EXPECT_LE(2 * CGROUP_RATE, (int64_t)stream_info(player.stream).buffer_bytes);
	drive_set(self->disk, "pause_ms", 1500);
	play(&player, 1500);
	EXPECT_SMOOTH(player);
}

TEST_HARNESS_MAIN
