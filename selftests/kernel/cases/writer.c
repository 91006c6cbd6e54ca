// SPDX-License-Identifier: GPL-2.0
/* Write streams through the page cache. */
#include <linux/fs.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/stat.h>

#include "../rig/fixture.h"
#include "../rig/route.h"
#include "../rig/trace.h"

DISK_FIXTURE(writer);

FIXTURE_VARIANT_ADD(writer, xfs){ &xfs_disk };
FIXTURE_VARIANT_ADD(writer, ext4){ &ext4_disk };

TEST_F(writer, writes_of_any_size_do_not_stall_on_a_busy_disk_unless_unreserved)
{
	const struct {
		size_t call_bytes;
		int64_t rate;
		int flags;
	} kinds[] = {
		{ 1, 500, 0 },	       { 188, 100 * KB, O_APPEND },
		{ PAGE, 200 * KB, 0 }, { 65537, 2 * MB, O_APPEND },
		{ MB, 2 * MB, 0 },
	};
	struct recorder *recorders[ARRAY_SIZE(kinds)], *unreserved;
	struct player player;

	set(self->disk, "cycle_ms", SHORT_CYCLE_MS);
	busy_start(self->disk);
	unreserved = unreserved_recorder(self->disk, 2 * MB, 0);
	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++) {
		recorders[i] = new_recorder(self->disk, kinds[i].rate, kinds[i].flags);
		recorders[i]->call_bytes = kinds[i].call_bytes;
		recorder_start(recorders[i], 3000);
	}
	recorder_start(unreserved, 3000);
	player = film_player(self->disk, 0, 500 * KB);
	play(&player, 3000);
	busy_stop();

	EXPECT_SMOOTH(player);
	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++) {
		recorder_join(recorders[i]);
		EXPECT_RECORDED_SMOOTHLY(recorders[i]);
	}
	recorder_join(unreserved);
	EXPECT_LT(0, unreserved->pace.stalls);
}

struct swept {
	int64_t bytes;
	/* Of requests that follow each other, both in time and on the disk. */
	int runs;
};

static struct swept swept_for(const char *const *dispatches, int stream)
{
	const char *label = text(" lane=sweep stream=%llu ", stream_info(stream).id);
	struct swept swept = { 0 };
	int64_t next = -1;

	for (; *dispatches; dispatches++) {
		char *rest;
		int64_t sector = strtoll(*dispatches + strlen("W "), &rest, 10);
		int64_t sectors = strtoll(rest + strlen(" + "), NULL, 10);

		if (strstr(*dispatches, label)) {
			swept.runs += sector != next;
			swept.bytes += sectors * 512;
			next = sector + sectors;
		} else {
			next = -1;
		}
	}
	return swept;
}

TEST_F(writer, each_cycle_writes_one_contiguous_run_in_the_sweep)
{
	const int64_t rates[] = { 100 * KB, 400 * KB, 4 * MB };
	struct recorder *recorders[ARRAY_SIZE(rates)];
	const char *const *dispatches;

	set(self->disk, "cycle_ms", SHORT_CYCLE_MS);
	seeking_start(self->disk);
	for (size_t i = 0; i < ARRAY_SIZE(rates); i++) {
		recorders[i] = new_recorder(self->disk, rates[i], 0);
		recorder_start(recorders[i], 3000);
	}
	/* Four sweeps begin in this time. */
	sleep_ms(850);
	start_trace();
	sleep_ms(4 * SHORT_CYCLE_MS);
	stop_trace();

	dispatches = traced(self->disk, "dispatch");
	for (size_t i = 0; i < ARRAY_SIZE(rates); i++) {
		struct swept swept = swept_for(dispatches, recorders[i]->stream);

		EXPECT_EQ_FOR(text("recorder %zu", i), 4, swept.runs);
		EXPECT_RANGE(rates[i] * 18 / 10, rates[i] * 22 / 10, swept.bytes);
	}
	EXPECT_RANGE(1, 4, count_traced(self->disk, "commit"));
	EXPECT_RANGE(count_traced(self->disk, "commit"), 6, get(self->disk, "commits"));
	for (size_t i = 0; i < ARRAY_SIZE(rates); i++) {
		recorder_join(recorders[i]);
		EXPECT_RECORDED_SMOOTHLY(recorders[i]);
	}
}

TEST_F(writer, a_write_that_a_turn_interrupts_stays_the_streams)
{
	const struct disk *source = self->disk == &xfs_disk ? &ext4_disk : &xfs_disk;
	const int64_t bytes = 512 * KIB;
	struct recorder *recorder;
	const char *film;

	disk_prepare(source);
	film = mmap(NULL, bytes, PROT_READ, MAP_SHARED, open_film(source, 0), 0);
	ASSERT_NE(MAP_FAILED, film);
	set(self->disk, "cycle_ms", SHORT_CYCLE_MS);
	recorder = new_recorder(self->disk, 2 * MB, 0);
	record(recorder, 20);

	/* The call stops in a page fault, for longer than a cycle. */
	drive_set(source, "pause_ms", SHORT_CYCLE_MS + 300);
	EXPECT_EQ(bytes, write(recorder->output.file, film, bytes));
	EXPECT_EQ(0, fdatasync(recorder->output.file));
	EXPECT_LE(bytes, (int64_t)stream_info(recorder->stream).disk_bytes);
}

static int64_t modified_ms_ago(const struct recorder *recorder)
{
	struct timespec now;
	struct stat status;

	if (stat(recorder->output.path, &status) || clock_gettime(CLOCK_REALTIME, &now))
		return -1;
	return (now.tv_sec - status.st_mtim.tv_sec) * 1000 +
	       (now.tv_nsec - status.st_mtim.tv_nsec) / NS_PER_MS;
}

TEST_F(writer, the_modification_time_follows_the_writes_and_nothing_else)
{
	struct recorder *recorder;

	set(self->disk, "cycle_ms", SHORT_CYCLE_MS);
	recorder = new_recorder(self->disk, 50 * KB, 0);
	record(recorder, 2200);
	EXPECT_RANGE(0, SHORT_CYCLE_MS + 50, modified_ms_ago(recorder));
	sleep_ms(3000);
	EXPECT_RANGE(3000 - SHORT_CYCLE_MS - 50, 3050, modified_ms_ago(recorder));

	record(recorder, 20);
	EXPECT_EQ(0, fsync(recorder->output.file));
	EXPECT_RANGE(0, 150, modified_ms_ago(recorder));

	sleep_ms(1000);
	record(recorder, 20);
	close(recorder->stream);
	EXPECT_RANGE(0, 200, modified_ms_ago(recorder));

	/* The file is an ordinary one again. */
	sleep_ms(1000);
	record(recorder, 20);
	EXPECT_RANGE(0, 50, modified_ms_ago(recorder));
	recorder->stream = -1;
	EXPECT_RECORDED(recorder);
}

TEST_F(writer, a_sync_does_not_wait_for_the_next_cycle)
{
	int (*const syncs[])(int) = { fsync, fdatasync, NULL, NULL };
	const int flags[] = { 0, 0, O_SYNC, O_DSYNC };

	set(self->disk, "cycle_ms", 8000);
	seeking_start(self->disk);
	for (size_t i = 0; i < ARRAY_SIZE(syncs); i++) {
		struct recorder *recorder = new_recorder(self->disk, 100 * KB, flags[i]);

		recorder->sync = syncs[i];
		recorder->call_bytes = 30 * KB;
		record(recorder, 900);
		EXPECT_RANGE(1, 600 * NS_PER_MS, recorder->pace.longest_piece_ns);
		EXPECT_LE(recorder->position, (int64_t)stream_info(recorder->stream).disk_bytes);
		EXPECT_RECORDED(recorder);
	}
}

static int try_sync(int (*sync)(int), int file)
{
	return sync(file) ? -errno : 0;
}

TEST_F(writer, a_write_error_reaches_the_program_whoever_met_it)
{
	static const char page[PAGE] = "lost";
	struct recorder *recorder, *synchronous;
	int file;

	set(self->disk, "cycle_ms", SHORT_CYCLE_MS);
	recorder = new_recorder(self->disk, 100 * KB, 0);
	file = recorder->output.file;
	record(recorder, 100);
	ASSERT_EQ(0, fsync(file));
	drive_spoil(self->disk, file, 0);

	EXPECT_EQ(PAGE, pwrite(file, page, PAGE, 0));
	EXPECT_EQ(-EIO, try_sync(fdatasync, file));

	/* This time the stream's own turn meets the error, and a commit follows. */
	EXPECT_EQ(PAGE, pwrite(file, page, PAGE, 0));
	sleep_ms(4 * SHORT_CYCLE_MS);
	EXPECT_LT(0, stream_info(recorder->stream).misses);
	EXPECT_EQ(-EIO, try_sync(fsync, file));
	EXPECT_EQ(0, try_sync(fsync, file));

	EXPECT_EQ(PAGE, pwrite(file, page, PAGE, 0));
	close(recorder->stream);
	EXPECT_EQ(-EIO, try_sync(fsync, file));

	synchronous = new_recorder(self->disk, 100 * KB, O_SYNC);
	record(synchronous, 20);
	drive_spoil(self->disk, synchronous->output.file, 0);
	record(synchronous, 20);
	EXPECT_EQ(EIO, synchronous->error);
}

TEST_F(writer, a_write_error_in_the_file_that_was_left_is_a_miss)
{
	struct recorder *recorder;

	set(self->disk, "cycle_ms", 8000);
	recorder = new_recorder(self->disk, 100 * KB, 0);
	record(recorder, 100);
	ASSERT_EQ(0, fsync(recorder->output.file));
	drive_spoil(self->disk, recorder->output.file, 0);
	EXPECT_EQ(4, pwrite(recorder->output.file, "lost", 4, 0));
	ASSERT_EQ(0, try_move(recorder->stream, new_output(self->disk, O_WRONLY).file).result);
	EXPECT_EQ(POLLIN | POLLPRI, stream_events(recorder->stream, 500));
}

/* On 6.1, each append to ext4 changes the inode, and waits while a commit is writing that. */
static bool appends_need_the_journal(const struct disk *disk)
{
	return disk == &ext4_disk && strverscmp(read_text("/proc/sys/kernel/osrelease"), "6.2") < 0;
}

TEST_F(writer, a_silent_drive_blocks_no_write_and_is_reported_as_a_miss)
{
	struct recorder *recorder;

	set(self->disk, "cycle_ms", SHORT_CYCLE_MS);
	recorder = new_recorder(self->disk, 200 * KB, 0);
	recorder_start(recorder, 5000);
	EXPECT_EQ(0, stream_events(recorder->stream, 1200));
	drive_set(self->disk, "pause_ms", 2000);
	EXPECT_EQ(POLLIN | POLLPRI, stream_events(recorder->stream, 2 * SHORT_CYCLE_MS + 100));
	recorder_join(recorder);

	if (!appends_need_the_journal(self->disk)) {
		EXPECT_EQ(0, recorder->pace.stalls);
	}
	EXPECT_RANGE(1, 6, stream_info(recorder->stream).misses);
	EXPECT_GT(0, stream_info(recorder->stream).slack_least_ns);
	EXPECT_LT(0, stream_info(recorder->stream).slack_last_ns);
	EXPECT_RECORDED(recorder);
	SKIP_UNLESS(!recorder->pace.stalls, "on 6.1, an append to ext4 waits for the journal");
}

TEST_F(writer, a_frozen_file_system_has_the_data_and_holds_up_no_close)
{
	struct recorder *recorder = new_recorder(self->disk, 100 * KB, 0);
	int late = new_output(self->disk, O_WRONLY).file, stream;
	pid_t thaw;
	int64_t start;

	record(recorder, 300);
	ASSERT_EQ(0, ioctl(self->film, FIFREEZE, 0));
	thaw = spawn();
	if (!thaw) {
		close(recorder->stream);
		sleep_ms(3000);
		_exit(!!ioctl(self->film, FITHAW, 0));
	}

	start = clock_now_ns();
	stream = reserve(late, 100 * KB);
	sleep_ms(1200);
	close(stream);
	close(recorder->stream);
	recorder->stream = -1;
	EXPECT_RANGE(0, 2 * NS_PER_S, clock_now_ns() - start);
	EXPECT_TRUE(succeeds(thaw));
	EXPECT_RECORDED(recorder);
}

TEST_F(writer, a_writer_far_over_its_rate_gets_no_more_and_hurts_nobody)
{
	static const char zeros[256 * KIB];
	int file = must_open(disk_path(self->disk, ""), O_WRONLY | O_TMPFILE), stream;
	struct recorder *recorder;
	struct player player;
	int64_t written = 0;

	set(self->disk, "cycle_ms", SHORT_CYCLE_MS);
	lower_dirty_limit();
	stream = reserve(file, 200 * KB);
	recorder = new_recorder(self->disk, 500 * KB, 0);
	player = film_player(self->disk, 0, 500 * KB);
	recorder_start(recorder, 2000);
	player_start(&player, 2000);
	for (int64_t end = clock_now_ns() + 2 * NS_PER_S; clock_now_ns() < end;) {
		written += write(file, zeros, sizeof(zeros));
		EXPECT_GT(48 * KIB, read_field("/proc/meminfo", "Dirty:"));
	}
	recorder_join(recorder);
	player_join(&player);

	EXPECT_LT(20 * MB, written);
	/* It is due 1 MB, but a request that is partly paid for may count whole. */
	EXPECT_RANGE(200 * KB, 8 * MB, stream_info(stream).disk_bytes);
	EXPECT_SMOOTH(player);
	EXPECT_RECORDED_SMOOTHLY(recorder);
}

TEST_F(writer, what_bypasses_write_is_the_streams_as_far_as_its_rate_goes)
{
	struct recorder *mapped, *shared, *hasty;

	set(self->disk, "cycle_ms", SHORT_CYCLE_MS);
	mapped = new_recorder(self->disk, 200 * KB, 0);
	shared = new_recorder(self->disk, 200 * KB, 0);
	hasty = new_recorder(self->disk, 100 * KB, 0);
	mapped->put = hasty->put = put_by_mapping;
	shared->put = put_by_other_descriptor;
	hasty->rate = 3 * MB;
	recorder_start(mapped, 4000);
	recorder_start(shared, 4000);
	record(hasty, 4000);
	recorder_join(mapped);
	recorder_join(shared);
	sleep_ms(2 * SHORT_CYCLE_MS);

	EXPECT_LE(mapped->position, (int64_t)stream_info(mapped->stream).disk_bytes);
	EXPECT_LE(shared->position, (int64_t)stream_info(shared->stream).disk_bytes);
	EXPECT_RANGE(0, hasty->position / 3, stream_info(hasty->stream).disk_bytes);
	EXPECT_EQ(0, stream_info(mapped->stream).misses);
	EXPECT_RECORDED_SMOOTHLY(shared);
}

/* XFS writes a whole folio for each byte that a mapping has changed. */
TEST_F(writer, a_slow_mapping_of_large_folios_is_within_its_rate)
{
	static const char zeros[128 * KIB];
	struct recorder *recorder = unreserved_recorder(self->disk, 10 * KB, 0);

	set(self->disk, "cycle_ms", SHORT_CYCLE_MS);
	ASSERT_EQ(128 * KIB, write(recorder->output.file, zeros, sizeof(zeros)));
	ASSERT_EQ(0, fsync(recorder->output.file));
	recorder->stream = reserve(recorder->output.file, recorder->rate);
	recorder->put = put_by_mapping;
	record(recorder, 2000);
	start_trace();
	record(recorder, 4 * SHORT_CYCLE_MS);
	stop_trace();

	EXPECT_LE(4, swept_for(traced(self->disk, "dispatch"), recorder->stream).runs);
}

TEST_HARNESS_MAIN
