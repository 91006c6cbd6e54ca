// SPDX-License-Identifier: GPL-2.0
/* Space is allocated ahead of a recorder, and given back. */
#include <linux/fs.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <sys/xattr.h>

#include "../rig/fixture.h"
#include "../rig/volume.h"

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
		const struct output *output = &recorders[i]->output;

		recorder_join(recorders[i]);
		EXPECT_LE(16 * MIB, spare_bytes(output));
		EXPECT_RECORDED_SMOOTHLY(recorders[i]);
		EXPECT_EQ_FOR(output->path, 1, count_pieces(output));
		EXPECT_EQ_FOR(output->path, 0, spare_bytes(output));
	}
}

TEST_F(space, a_killed_recorder_keeps_its_data_and_no_more_space)
{
	struct recorder *recorder = unreserved_recorder(self->disk, 100 * KB, 0);
	pid_t child = spawn();

	if (!child) {
		reserve(recorder->output.file, recorder->rate);
		record(recorder, 400);
		pause();
	}
	close(recorder->output.file);
	sleep_ms(500);
	EXPECT_LE(16 * MIB, spare_bytes(&recorder->output));
	EXPECT_TRUE(stop(child));
	EXPECT_EQ(0, spare_bytes(&recorder->output));
	EXPECT_TRUE(output_is_whole(&recorder->output, 40 * KB));
}

TEST_F(space, a_file_that_was_never_written_stays_empty)
{
	struct recorder *recorder = new_recorder(self->disk, 100 * KB, 0);

	sleep_ms(200);
	EXPECT_TRUE(output_is_whole(&recorder->output, 0));
	recorder_close(recorder);
	EXPECT_EQ(0, spare_bytes(&recorder->output));
	EXPECT_TRUE(output_is_whole(&recorder->output, 0));
}

TEST_F(space, appending_to_an_older_recording_keeps_what_it_has)
{
	struct recorder *recorder = unreserved_recorder(self->disk, 100 * KB, 0);

	record(recorder, 300);
	close(recorder->output.file);
	recorder->output.file = must_open(recorder->output.path, O_WRONLY | O_APPEND);
	recorder->stream = reserve(recorder->output.file, recorder->rate);
	EXPECT_SAME(recorder->position, stream_info(recorder->stream).position);
	record(recorder, 1200);
	EXPECT_RECORDED_SMOOTHLY(recorder);
	EXPECT_EQ(0, spare_bytes(&recorder->output));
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
		EXPECT_EQ(0, fsync(recorders[i]->output.file));
		recorder_close(recorders[i]);
		EXPECT_TRUE(output_is_whole(&recorders[i]->output, recorders[i]->position));
		EXPECT_EQ(0, spare_bytes(&recorders[i]->output));
	}
	become(0);
}

TEST_F(space, many_recorders_together_hold_a_small_part_of_what_is_free)
{
	struct recorder *recorders[24];
	int room = hoard(self->disk, 1000 * MIB);

	ASSERT_EQ(0, chmod(disk_path(self->disk, ""), 0777));
	become(NOBODY);
	hoard(self->disk, 16 * KIB * MIB);
	become(0);
	close(room);
	sync();

	for (size_t i = 0; i < ARRAY_SIZE(recorders); i++)
		recorders[i] = new_recorder(self->disk, 100 * KB, 0);
	EXPECT_RANGE(MIB, 1000 * MIB / 30, spare_bytes_of(recorders, ARRAY_SIZE(recorders)));
}

TEST_F(space, what_is_held_is_given_back_as_others_fill_the_file_system)
{
	struct recorder *recorders[4];
	struct statvfs before;
	int64_t held, taken;

	set(self->disk, "cycle_ms", SHORT_CYCLE_MS);
	for (size_t i = 0; i < ARRAY_SIZE(recorders); i++) {
		recorders[i] = new_recorder(self->disk, 100 * KB, 0);
		record(recorders[i], 100);
	}
	held = spare_bytes_of(recorders, ARRAY_SIZE(recorders));
	EXPECT_LE(200 * MIB, held);

	ASSERT_EQ(0, chmod(disk_path(self->disk, ""), 0777));
	become(NOBODY);
	ASSERT_EQ(0, fstatvfs(self->film, &before));
	taken = lseek(hoard(self->disk, 16 * KIB * MIB), 0, SEEK_END);
	sleep_ms(2000);
	EXPECT_RANGE(0, held / 16, spare_bytes_of(recorders, ARRAY_SIZE(recorders)));
	taken += lseek(hoard(self->disk, held), 0, SEEK_END);
	EXPECT_LE((int64_t)(before.f_bavail * before.f_bsize) + held * 7 / 8, taken);
	become(0);

	for (size_t i = 0; i < ARRAY_SIZE(recorders); i++)
		EXPECT_RECORDED_SMOOTHLY(recorders[i]);
}

TEST_F(space, what_others_have_preallocated_stays_and_no_more)
{
	const struct {
		const char *name;
		bool before, same_file;
		int64_t offset, bytes;
	} cases[] = {
		{ "a little, before", true, false, 0, MIB },
		{ "much, before", true, true, 0, 200 * MIB },
		{ "far off, before", true, false, 100 * MIB, MIB },
		{ "within ours", false, true, 0, 8 * MIB },
		{ "in the middle of ours", false, true, 8 * MIB, MIB },
		{ "beyond ours", false, false, 0, 200 * MIB },
		{ "far beyond ours", false, false, 100 * MIB, MIB },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct recorder *recorder = unreserved_recorder(self->disk, 100 * KB, 0);
		const struct output *output = &recorder->output;
		int file = cases[i].same_file ? output->file : must_open(output->path, O_WRONLY);

		if (!cases[i].before)
			recorder->stream = reserve(output->file, recorder->rate);
		ASSERT_EQ(0, fallocate(file, FALLOC_FL_KEEP_SIZE, cases[i].offset, cases[i].bytes));
		if (cases[i].before)
			recorder->stream = reserve(output->file, recorder->rate);
		record(recorder, 20);
		EXPECT_RECORDED(recorder);
		EXPECT_EQ_FOR(cases[i].name, cases[i].bytes + (cases[i].offset ? PAGE : 0),
			      allocated_bytes(output));
	}
}

/* XFS allocates ahead by itself here, and would not free that in a file which has had fallocate(). */
TEST_F(space, a_recorder_that_is_reserved_late_or_outruns_its_space_leaves_none)
{
	static const char zeros[MIB];
	struct output output = new_output(self->disk, O_WRONLY);
	int stream;

	ASSERT_EQ(100 * KB, write(output.file, zeros, 100 * KB));
	stream = reserve(output.file, 100 * KB);
	EXPECT_LE(16 * MIB, spare_bytes(&output));
	ASSERT_EQ(0, ftruncate(output.file, 100 * KB));
	ASSERT_EQ(MIB, write(output.file, zeros, MIB));
	close(stream);
	EXPECT_EQ(0, spare_bytes(&output));
}

TEST_F(space, a_close_during_a_freeze_gives_the_space_back_after_the_thaw)
{
	struct recorder *recorder = new_recorder(self->disk, 100 * KB, 0);

	record(recorder, 100);
	ASSERT_EQ(0, ioctl(self->film, FIFREEZE, 0));
	recorder_close(recorder);
	sleep_ms(3000);
	ASSERT_EQ(0, ioctl(self->film, FITHAW, 0));
	sleep_ms(3000);
	EXPECT_EQ(0, spare_bytes(&recorder->output));
	EXPECT_TRUE(output_is_whole(&recorder->output, recorder->position));
	EXPECT_EQ(0, listxattr(recorder->output.path, NULL, 0));
	EXPECT_EQ(0, listxattr(disk_path(self->disk, ""), NULL, 0));
}

TEST_F(space, a_sparse_file_stays_sparse_beyond_its_first_step)
{
	struct output output = new_output(self->disk, O_WRONLY);
	int stream;

	set(self->disk, "cycle_ms", SHORT_CYCLE_MS);
	stream = reserve(output.file, 100 * KB);
	for (int i = 0; i < 4; i++) {
		ASSERT_EQ(4, pwrite(output.file, "take", 4, i * 100 * MIB));
		sleep_ms(SHORT_CYCLE_MS + 100);
	}
	close(stream);
	EXPECT_RANGE(4 * PAGE, 65 * MIB, allocated_bytes(&output));
}

TEST_HARNESS_MAIN
