// SPDX-License-Identifier: GPL-2.0
/* Disks and file systems that are less usual. */
#include <stdlib.h>

#include "../rig/fixture.h"
#include "../rig/volume.h"

#define WRITERS 4
#define WRITE_BYTES (64 * KIB)

static const struct disk bridged_disk = { .name = "hdu",
					  .file_system = "xfs",
					  .partitioned = true };
static const struct disk large_block_disk = { .name = "hdv", .file_system = "xfs" };
static const struct disk journalling_disk = { .name = "hdw", .file_system = "ext4" };

/* Writes all over the unused partition, until the case ends. */
static void start_scattered_writer(const struct disk *disk, int seed)
{
	static char zeros[WRITE_BYTES] __attribute__((aligned(WRITE_BYTES)));
	int device;
	off_t places;

	if (spawn())
		return;
	device = must_open(disk_spare_volume(disk), O_WRONLY | O_DIRECT);
	places = lseek(device, 0, SEEK_END) / WRITE_BYTES;
	srand48(seed);
	while (pwrite(device, zeros, WRITE_BYTES, lrand48() % places * WRITE_BYTES) == WRITE_BYTES)
		;
	_exit(0);
}

/* As behind a USB bridge, the kernel believes that the drive writes through. */
TEST(a_cache_that_the_kernel_does_not_know_of_takes_no_time_from_streams)
{
	const struct disk *disk = &bridged_disk;
	struct crowd crowd;

	disk_prepare_fixed(disk);
	write_text(queue_path(disk, "write_cache"), "write through");
	open_blank(disk, 0);
	for (int i = 0; i < WRITERS; i++)
		start_scattered_writer(disk, i);
	crowd_start(&crowd, disk, BLANKS, 200 * KB, 8500);

	EXPECT_RANGE(70, BLANKS - 1, crowd.count);
	EXPECT_EQ(0, crowd_join(&crowd));
}

static void play_and_record(struct __test_metadata *_metadata, const struct disk *disk)
{
	struct player player = { open_film(disk, 0), .rate = MB };
	struct recorder *recorder;

	set(disk, "cycle_ms", SHORT_CYCLE_MS);
	player_seek(&player, 3 * PAGE + 8);
	player.stream = reserve(player.file, player.rate);
	recorder = new_recorder(disk, 200 * KB, 0);
	player_start(&player, 3000);
	record(recorder, 3000);
	player_join(&player);

	EXPECT_SMOOTH(player);
	EXPECT_LE(player.played_bytes - 256 * KIB, (int64_t)stream_info(player.stream).disk_bytes);
	EXPECT_RECORDED_SMOOTHLY(recorder);
}

/* No folio may then be a single page. */
TEST(blocks_may_be_larger_than_pages)
{
	volume_prepare(&large_block_disk, "-b size=32768", "rw");
	play_and_record(_metadata, &large_block_disk);
}

/* Every folio must then be a single page, where ext4 would otherwise have large ones. */
TEST(ext4_may_journal_its_data)
{
	struct steady_load_curve request;
	struct player player;

	volume_prepare(&journalling_disk, "", "data=journal");
	request = disk_curve(&journalling_disk);
	scale_curve(&request.curve, 25);
	ASSERT_EQ(0, try_load_curve(request));
	player = film_player(&journalling_disk, 0, 2 * MB);
	play(&player, 2000);
	EXPECT_SMOOTH(player);
}

TEST_HARNESS_MAIN
