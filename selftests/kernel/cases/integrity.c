// SPDX-License-Identifier: GPL-2.0
/* What is written through the scheduler is what is read back. */
#include "../rig/fixture.h"
#include "../rig/verify.h"

DISK_FIXTURE(integrity);

FIXTURE_VARIANT_ADD(integrity, xfs){ &xfs_disk };
FIXTURE_VARIANT_ADD(integrity, ext4_and_raw){ &partitioned_disk };

static bool verifies(const struct disk *disk)
{
	pid_t raw = disk->partitioned ? verify_start(disk_spare_volume(disk)) : 0;
	bool good = succeeds(verify_start(disk_path(disk, text("verify%d", getpid()))));

	return (!raw || succeeds(raw)) && good;
}

TEST_F(integrity, data_is_intact_without_streams)
{
	EXPECT_TRUE(verifies(self->disk));
	EXPECT_STREQ("running", get_text(self->disk, "state"));
}

TEST_F_TIMEOUT(integrity, data_is_intact_beside_streams, 120)
{
	struct crowd crowd;
	struct player player;

	open_blank(self->disk, 0);
	player = film_player(self->disk, 0, 500 * KB);
	player_start(&player, 10000);
	crowd_start(&crowd, self->disk, 40, 40 * KB, 10000);
	EXPECT_TRUE(verifies(self->disk));
	player_join(&player);
	EXPECT_SMOOTH(player);
	EXPECT_EQ(0, crowd_join(&crowd));
	for (int i = 0; i < crowd.count; i++)
		player.excused_stalls += crowd.players[i].excused_stalls;
	SKIP_IF_EXCUSED(player.excused_stalls);
}

TEST_HARNESS_MAIN
