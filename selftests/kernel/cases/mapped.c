// SPDX-License-Identifier: GPL-2.0
/* A reader that makes no calls is followed by what it has mapped. */
#include "../rig/fixture.h"

FIXED_DISK_FIXTURE(mapped);

FIXTURE_VARIANT_ADD(mapped, xfs){ &xfs_disk };
FIXTURE_VARIANT_ADD(mapped, ext4){ &ext4_disk };

TEST_F(mapped, a_reader_is_followed_forwards_and_through_jumps_beside_the_busy_load)
{
	const int64_t places[] = { 0, 10 * MIB, 5 * MIB };
	struct player player;

	busy_start(self->disk);
	player = film_player(self->disk, 1, MB);
	player.method = BY_MMAP;
	for (size_t i = 0; i < ARRAY_SIZE(places); i++) {
		player_seek(&player, places[i]);
		play(&player, i ? 2000 : 3000);
		EXPECT_RANGE(player.position - 256 * KIB, player.position + 256 * KIB,
			     stream_info(player.stream).position);
		EXPECT_LT(0, stream_info(player.stream).ahead_bytes);
		EXPECT_EQ(i, stream_info(player.stream).jumps);
	}
	EXPECT_SMOOTH(player);
}

TEST_HARNESS_MAIN
