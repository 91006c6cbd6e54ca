// SPDX-License-Identifier: GPL-2.0
/* A recording's times and mode are what they would be without a stream. */
#include <sys/stat.h>

#include "../rig/fixture.h"

DISK_FIXTURE(times);

FIXTURE_VARIANT_ADD(times, xfs){ &xfs_disk };
FIXTURE_VARIANT_ADD(times, ext4){ &ext4_disk };

#define LONG_AGO_S 978307200

static const struct timespec long_ago[] = { { LONG_AGO_S, 0 }, { LONG_AGO_S, 0 } };

static int64_t modified_ns(const struct output *output)
{
	struct stat status;

	return stat(output->path, &status) ?
		       -1 :
		       status.st_mtim.tv_sec * NS_PER_S + status.st_mtim.tv_nsec;
}

/* What the disk has, if the file is closed. */
static int64_t stored_modified_ns(const struct output *output)
{
	sync();
	write_text("/proc/sys/vm/drop_caches", "3");
	return modified_ns(output);
}

TEST_F(times, a_time_that_is_set_after_the_last_write_stays)
{
	enum {
		AT_ONCE,
		TURNS_LATER,
		BY_PATH,
		AGAIN,
		SYNCED,
		MOVED,
		TIED,
		WAYS
	};

	set(self->disk, "cycle_ms", SHORT_CYCLE_MS);
	for (int way = 0; way < WAYS; way++) {
		struct recorder *recorder = unreserved_recorder(self->disk, 100 * KB, 0);
		const struct output *output = &recorder->output;
		const uint32_t flags = way == TIED ? STEADY_RESERVE_TIED : 0;

		recorder->stream = reserve_request(
			(struct steady_reserve){ output->file, flags, .rate = recorder->rate });
		if (way == AGAIN)
			ASSERT_EQ(0, futimens(output->file, long_ago));
		record(recorder, 20);
		if (way == TIED)
			recorder_close(recorder);
		ASSERT_EQ(0, way == BY_PATH || way == TIED ?
				     utimensat(AT_FDCWD, output->path, long_ago, 0) :
				     futimens(output->file, long_ago));

		if (way == SYNCED)
			ASSERT_EQ(0, fsync(output->file));
		if (way == MOVED)
			ASSERT_EQ(0,
				  try_move(recorder->stream, new_output(self->disk, O_WRONLY).file)
					  .result);
		if (way == TURNS_LATER || way == TIED)
			sleep_ms(2 * SHORT_CYCLE_MS);
		if (way != TIED)
			recorder_close(recorder);
		EXPECT_EQ_FOR(text("way %d", way), LONG_AGO_S * NS_PER_S,
			      stored_modified_ns(output));
	}
}

TEST_F(times, the_time_advances_with_the_recording)
{
	struct recorder *recorder = new_recorder(self->disk, 100 * KB, 0);

	for (int i = 0; i < 3; i++) {
		int64_t before_ns = modified_ns(&recorder->output);

		record(recorder, SHORT_CYCLE_MS);
		EXPECT_RANGE(SHORT_CYCLE_MS / 2, 2 * SHORT_CYCLE_MS,
			     (modified_ns(&recorder->output) - before_ns) / NS_PER_MS);
	}
}

TEST_F(times, an_overwrite_sets_the_time_at_once_and_it_reaches_the_disk)
{
	struct recorder *recorder = unreserved_recorder(self->disk, 100 * KB, 0);
	const struct output *output = &recorder->output;
	int64_t written_ns;

	shell("dd if=/dev/zero of=%s bs=1M count=2 conv=fsync status=none", output->path);
	ASSERT_EQ(0, futimens(output->file, long_ago));
	recorder->stream = reserve(output->file, recorder->rate);
	record(recorder, 1);
	written_ns = modified_ns(output);
	EXPECT_LT(LONG_AGO_S * NS_PER_S, written_ns);
	recorder_close(recorder);
	EXPECT_EQ(written_ns, stored_modified_ns(output));
}

TEST_F(times, punching_a_hole_sets_the_time)
{
	struct recorder *recorder = new_recorder(self->disk, 100 * KB, 0);
	const struct output *output = &recorder->output;

	record(recorder, 100);
	ASSERT_EQ(0, futimens(output->file, long_ago));
	ASSERT_EQ(0, fallocate(output->file, FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE, 0, PAGE));
	EXPECT_LT(LONG_AGO_S * NS_PER_S, modified_ns(output));
}

/* As when a rule finds `cp -p` just before it closes. */
TEST_F(times, allocating_ahead_takes_no_set_user_id_bit_away)
{
	struct output output;
	struct stat status;

	ASSERT_EQ(0, chmod(disk_path(self->disk, ""), 0777));
	become(NOBODY);
	output = new_output(self->disk, O_WRONLY);
	ASSERT_EQ(0, fchmod(output.file, 04755));
	close(reserve(output.file, 100 * KB));
	become(0);
	ASSERT_EQ(0, fstat(output.file, &status));
	EXPECT_EQ(S_IFREG | 04755, status.st_mode);
}

TEST_HARNESS_MAIN
