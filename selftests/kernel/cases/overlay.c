// SPDX-License-Identifier: GPL-2.0
/* A file on overlayfs stands for the one in its layer. */
#include <sched.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>

#include "../rig/fixture.h"

FIXED_DISK_FIXTURE(overlay);

static const struct disk merged = { .name = "merged" };

/* The lower layer is @lower's file system, and the upper one is on @upper. It ends with the case. */
static void mount_overlay(const struct disk *lower, const struct disk *upper)
{
	if (unshare(CLONE_NEWNS))
		abort();
	shell("modprobe overlay && cd %s && mkdir -p upper work /mnt/merged && "
	      "mount -t overlay -o lowerdir=%s,upperdir=upper,workdir=work overlay /mnt/merged",
	      disk_path(upper, ""), disk_path(lower, ""));
}

TEST_F(overlay, a_film_below_plays_and_a_recording_above_is_kept_each_on_its_own_disk)
{
	struct player player = { .rate = MB };
	struct steady_stream_info info;
	struct recorder *recorder;
	struct stat film;

	disk_prepare_fixed(&ext4_disk);
	mount_overlay(self->disk, &ext4_disk);
	busy_start(self->disk);
	seeking_start(&ext4_disk);

	recorder = new_recorder(&merged, MB, 0);
	player.file = must_open(disk_path(&merged, "film1"), O_RDONLY);
	player.stream = reserve(player.file, MB);
	EXPECT_EQ(1, get(self->disk, "streams"));
	EXPECT_EQ(1, get(&ext4_disk, "streams"));

	demand_buffers();
	recorder_start(recorder, 3000);
	play(&player, 3000);
	recorder_join(recorder);
	EXPECT_SMOOTH(player);
	EXPECT_LT(MB, stream_info(recorder->stream).disk_bytes);
	EXPECT_RECORDED_SMOOTHLY(recorder);

	info = stream_info(player.stream);
	ASSERT_EQ(0, fstat(player.file, &film));
	EXPECT_EQ(film.st_ino, info.inode);
	EXPECT_EQ(film.st_dev, makedev(info.fs_major, info.fs_minor));
}

TEST_F(overlay, a_tied_stream_ends_when_the_program_closes_the_file_above)
{
	struct steady_reserve request = { .flags = STEADY_RESERVE_TIED, .rate = MB };

	disk_prepare(&ext4_disk);
	mount_overlay(self->disk, &ext4_disk);
	request.fd = must_open(disk_path(&merged, "film1"), O_RDONLY);
	request.owner = getpid();
	close(reserve_request(request));
	sleep_ms(300);
	EXPECT_EQ(1, count_streams());
	close(request.fd);
	sleep_ms(300);
	EXPECT_EQ(0, count_streams());
}

TEST_HARNESS_MAIN
