/* SPDX-License-Identifier: GPL-2.0 */
/* Space is allocated ahead of a recorder, and given back. */
#include <sys/stat.h>

#include "../rig/fixture.h"

DISK_FIXTURE(space);

FIXTURE_VARIANT_ADD(space, xfs){ &xfs_disk };
FIXTURE_VARIANT_ADD(space, ext4){ &ext4_disk };

TEST_F(space, recorders_do_not_interleave_and_leave_nothing_allocated)
{
	struct recorder *recorders[8];

	set(self->disk, "cycle_ms", SHORT_CYCLE_MS);
	for (size_t i = 0; i < ARRAY_SIZE(recorders); i++) {
		recorders[i] = new_recorder(self->disk, 100 * KB + i, i % 4 ? 0 : O_DIRECT);
		recorder_start(recorders[i], 3000);
	}
	for (size_t i = 0; i < ARRAY_SIZE(recorders); i++) {
		const struct footage *footage = &recorders[i]->footage;

		recorder_join(recorders[i]);
		EXPECT_LE(16 * MIB, spare_bytes(footage));
		EXPECT_RECORDED_SMOOTHLY(recorders[i]);
		EXPECT_EQ_FOR(footage->path, 1, count_pieces(footage));
		EXPECT_EQ_FOR(footage->path, 0, spare_bytes(footage));
	}
}

TEST_F(space, a_killed_recorder_keeps_its_data_and_no_more_space)
{
	struct recorder *recorder = unreserved_recorder(self->disk, 100 * KB, 0);
	pid_t child = spawn();

	if (!child) {
		reserve(recorder->footage.file, recorder->rate);
		record(recorder, 400);
		pause();
	}
	close(recorder->footage.file);
	sleep_ms(500);
	EXPECT_LE(16 * MIB, spare_bytes(&recorder->footage));
	EXPECT_TRUE(stop(child));
	EXPECT_EQ(0, spare_bytes(&recorder->footage));
	EXPECT_TRUE(footage_is_whole(&recorder->footage, 40 * KB));
}

TEST_F(space, a_file_that_was_never_written_stays_empty)
{
	struct recorder *recorder = new_recorder(self->disk, 100 * KB, 0);

	sleep_ms(200);
	EXPECT_TRUE(footage_is_whole(&recorder->footage, 0));
	recorder_close(recorder);
	EXPECT_EQ(0, spare_bytes(&recorder->footage));
	EXPECT_TRUE(footage_is_whole(&recorder->footage, 0));
}

TEST_F(space, appending_to_an_older_recording_keeps_what_it_has)
{
	struct recorder *recorder = unreserved_recorder(self->disk, 100 * KB, 0);

	record(recorder, 300);
	close(recorder->footage.file);
	recorder->footage.file = must_open(recorder->footage.path, O_WRONLY | O_APPEND);
	recorder->stream = reserve(recorder->footage.file, recorder->rate);
	EXPECT_SAME(recorder->position, stream_info(recorder->stream).position);
	record(recorder, 1200);
	EXPECT_RECORDED_SMOOTHLY(recorder);
	EXPECT_EQ(0, spare_bytes(&recorder->footage));
}

/* Takes up to @most bytes of free space for as long as the returned file is open. */
static int hoard(const struct disk *disk, int64_t most)
{
	int file = must_open(disk_path(disk, ""), O_WRONLY | O_TMPFILE);
	int64_t taken = 0;

	for (int64_t step = most; step >= 64 * PAGE; step /= 2)
		while (taken + step <= most && !fallocate(file, 0, taken, step))
			taken += step;
	return file;
}

TEST_F(space, a_nearly_full_file_system_is_left_to_others_and_then_says_ENOSPC)
{
	struct recorder *recorders[3];
	int room, other;

	set(self->disk, "cycle_ms", SHORT_CYCLE_MS);
	ASSERT_EQ(0, chmod(disk_path(self->disk, ""), 0777));
	become(NOBODY);
	room = hoard(self->disk, 40 * MIB);
	hoard(self->disk, 16 * KIB * MIB);
	close(room);
	sync();

	for (size_t i = 0; i < ARRAY_SIZE(recorders); i++)
		recorders[i] = new_recorder(self->disk, MB, 0);
	sleep_ms(200);
	other = hoard(self->disk, 28 * MIB);
	EXPECT_EQ(28 * MIB, lseek(other, 0, SEEK_END));

	for (size_t i = 0; i < ARRAY_SIZE(recorders); i++)
		recorder_start(recorders[i], 10000);
	for (size_t i = 0; i < ARRAY_SIZE(recorders); i++)
		recorder_join(recorders[i]);
	for (size_t i = 0; i < ARRAY_SIZE(recorders); i++) {
		EXPECT_EQ(ENOSPC, recorders[i]->error);
		EXPECT_LT(MB, recorders[i]->position);
		EXPECT_EQ(0, fsync(recorders[i]->footage.file));
		recorder_close(recorders[i]);
		EXPECT_TRUE(footage_is_whole(&recorders[i]->footage, recorders[i]->position));
		EXPECT_EQ(0, spare_bytes(&recorders[i]->footage));
	}
	become(0);
}
