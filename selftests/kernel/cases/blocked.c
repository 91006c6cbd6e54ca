// SPDX-License-Identifier: GPL-2.0
/* Locks, freezes and suspended devices; and the length and cause of a miss. */
#include <err.h>
#include <linux/fs.h>
#include <sys/ioctl.h>

#include "../rig/array.h"
#include "../rig/player_set.h"
#include "../rig/fixture.h"

DISK_FIXTURE(blocked);

/* A slow disk is full with few bytes. */
DISK_FIXTURE(locked);
FIXTURE_VARIANT_ADD(locked, xfs){ &slow_disk };

#define COPIED_BYTES (100 * MIB)

/* Leaves best effort little more than its share. */
static void crowd_the_disk(const struct disk *disk)
{
	struct player_set *player_set = new_player_set(disk, 400 * KB);

	busy_start(disk);
	while (player_set->count < 20 && player_set_admit(player_set, 0))
		sleep_ms(200);
	sleep_ms(2000);
}

/* Expects that the stream's misses were all told, with this cause and about this length. */
static void expect_told(struct __test_metadata *_metadata, int listener, int stream,
			enum steady_miss_cause cause, int least_ms, int most_ms)
{
	struct steady_event event;
	int told = 0;

	while ((event = next_event(listener, 100)).kind) {
		if (event.id != stream_info(stream).id)
			continue;
		EXPECT_EQ(STEADY_EVENT_MISS, event.kind);
		EXPECT_EQ(cause, event.reason);
		EXPECT_RANGE(least_ms, most_ms, event.late_ns / NS_PER_MS);
		told++;
	}
	EXPECT_LT(0, told);
	EXPECT_SAME(stream_info(stream).misses, told);
}

/* Runs dd with @options on the file that is being recorded, which is its standard input too. */
static void record_beside_a_copy(struct __test_metadata *_metadata, const struct disk *disk,
				 struct recorder *recorder, const char *options)
{
	const char *path = disk_path(disk, "copied0");
	int earlier;

	lay_out(disk, "", "copied", 1, COPIED_BYTES);
	earlier = must_open(path, O_RDONLY);
	posix_fadvise(earlier, 0, 0, POSIX_FADV_DONTNEED);
	crowd_the_disk(disk);
	recorder->output.file = must_open(path, O_WRONLY | O_APPEND);
	recorder->stream = reserve(recorder->output.file, recorder->rate);
	if (!spawn()) {
		dup2(earlier, STDIN_FILENO);
		closefrom(STDERR_FILENO + 1);
		execlp("sh", "sh", "-c", text("exec dd of=/dev/null %s", options), path, NULL);
		_exit(1);
	}

	record(recorder, 5000);
	TH_LOG("the longest write took %lld ms", recorder->pace.longest_piece_ns / NS_PER_MS);
	EXPECT_EQ(0, recorder->error);
	EXPECT_EQ(0, recorder->pace.stalls);
	EXPECT_EQ(0, stream_info(recorder->stream).misses);
}

TEST_F_TIMEOUT(locked, a_copy_of_a_recording_does_not_hold_its_recorder_up, 60)
{
	struct recorder recorder = { .rate = MB, .call_bytes = 1316, .patience_ms = PATIENCE_MS };

	if (!strncmp(read_text("/proc/sys/kernel/osrelease"), "6.1.", 4))
		SKIP(return, "on 6.1 such a copy takes the lock, and is only hurried");
	record_beside_a_copy(_metadata, self->disk, &recorder, "bs=1M if=$0");
}

/* These two keep the lock while they wait for the disk. */
TEST_F_TIMEOUT(locked, the_reads_of_a_copy_that_began_first_are_hurried, 60)
{
	struct recorder recorder = { .rate = MB, .call_bytes = 100 * KB, .patience_ms = 500 };
	const char *setting = queue_path(self->disk, "read_ahead_kb");
	const char *usual = read_text(setting);

	/* The recorder waits for a whole window of the copy's, and kernels differ in its size. */
	write_text(setting, "128");
	record_beside_a_copy(_metadata, self->disk, &recorder, "bs=128k");
	write_text(setting, usual);
}

TEST_F_TIMEOUT(locked, so_are_those_of_a_direct_one, 60)
{
	struct recorder recorder = { .rate = MB, .call_bytes = 100 * KB, .patience_ms = 500 };

	record_beside_a_copy(_metadata, self->disk, &recorder, "bs=128k iflag=direct if=$0");
}

TEST_F_TIMEOUT(locked, a_download_into_a_file_does_not_hold_its_player_up, 60)
{
	const char *path = disk_path(self->disk, "download0");
	struct player players[] = {
		{ .rate = MB / 2, .blank = true, .call_bytes = 32 * KIB },
		{ .rate = MB / 2, .blank = true, .method = BY_SENDFILE },
	};

	lay_out(self->disk, "", "download", 1, 16 * MIB);
	crowd_the_disk(self->disk);
	for (size_t i = 0; i < ARRAY_SIZE(players); i++) {
		players[i].file = must_open(path, O_RDONLY);
		players[i].stream = reserve(players[i].file, players[i].rate);
		player_start(&players[i], 6000);
	}
	sleep_ms(1000);
	if (!spawn()) {
		closefrom(STDERR_FILENO + 1);
		execlp("sh", "sh", "-c", text("exec dd if=/dev/zero bs=1M >>%s", path), NULL);
		_exit(1);
	}
	for (size_t i = 0; i < ARRAY_SIZE(players); i++) {
		player_join(&players[i]);
		EXPECT_SMOOTH(players[i]);
	}
	EXPECT_LT(16 * MIB, lseek(players[0].file, 0, SEEK_END));
}

static void freeze(const struct disk *disk, unsigned long command)
{
	if (ioctl(must_open(disk_path(disk, ""), O_RDONLY), command, 0))
		err(1, "cannot freeze or thaw");
}

TEST_F(blocked, a_freeze_is_a_miss_with_its_length_and_cause)
{
	struct recorder *recorder = new_recorder(self->disk, MB, 0);
	struct player player = film_player(self->disk, 0, MB);
	const int listener = listen_to_events();
	int64_t frozen_ms;

	recorder_start(recorder, 5000);
	player_start(&player, 5000);
	sleep_ms(500);
	frozen_ms = clock_now_ns();
	freeze(self->disk, FIFREEZE);
	sleep_ms(2500);
	freeze(self->disk, FITHAW);
	frozen_ms = (clock_now_ns() - frozen_ms) / NS_PER_MS;
	recorder_join(recorder);
	player_join(&player);

	expect_told(_metadata, listener, recorder->stream, STEADY_MISS_FROZEN, frozen_ms - 100,
		    frozen_ms + 100);
	EXPECT_SMOOTH(player);
	EXPECT_RECORDED(recorder);
}

TEST_F(blocked, what_a_freeze_waits_for_goes_before_other_work)
{
	struct recorder *recorder = new_recorder(self->disk, MB, 0);
	const char *path = disk_path(self->disk, "dirty");

	write_text("/proc/sys/vm/dirty_ratio", "40");
	seeking_start(self->disk);
	seeking_start(self->disk);
	shell("head -c 100000000 /dev/zero >%s", path);
	recorder_start(recorder, 4000);
	sleep_ms(200);
	freeze(self->disk, FIFREEZE);
	freeze(self->disk, FITHAW);
	recorder_join(recorder);
	unlink(path);

	/* The data alone takes the disk half a second. */
	EXPECT_RANGE(300, 1100, recorder->pace.longest_piece_ns / NS_PER_MS);
	EXPECT_RECORDED(recorder);
}

TEST_F(blocked, a_write_that_waits_for_a_lock_is_a_miss)
{
	struct recorder *recorder = new_recorder(self->disk, MB, 0);
	const int listener = listen_to_events();

	/* A hole is punched under the file's lock, once its pages have been written. */
	recorder_start(recorder, 4000);
	sleep_ms(500);
	drive_set(self->disk, "pause_ms", 2500);
	shell("xfs_io -c 'fpunch 0 64k' %s", recorder->output.path);
	recorder_join(recorder);

	expect_told(_metadata, listener, recorder->stream, STEADY_MISS_SILENT,
		    recorder->pace.longest_piece_ns / NS_PER_MS - 100,
		    recorder->pace.longest_piece_ns / NS_PER_MS + 100);
}

TEST_F(blocked, a_silence_is_told_with_the_whole_time_that_the_player_waited)
{
	struct player player = film_player(self->disk, 0, MB);
	const int listener = listen_to_events();
	int64_t waited_ms;

	player.pace.resumes = true;
	play(&player, 1500);
	drive_set(self->disk, "pause_ms", 5000);
	waited_ms = 5000 - stream_info(player.stream).ahead_bytes / KB;
	play(&player, 6000);

	expect_told(_metadata, listener, player.stream, STEADY_MISS_SILENT, waited_ms - 300,
		    waited_ms + 300);
}

TEST_F(blocked, a_suspended_device_costs_a_miss_only_if_it_outlasts_the_buffer)
{
	const int listener = listen_to_events();
	struct player player;

	array_prepare(&joined_array);
	player = film_player(&joined_array, 0, MB);
	player.pace.resumes = true;
	player_start(&player, 8000);
	sleep_ms(1000);
	shell("dmsetup suspend --nolockfs --noudevsync joined; sleep 0.4; "
	      "dmsetup resume --noudevsync joined");
	sleep_ms(1500);
	EXPECT_SMOOTH(player);
	EXPECT_LT(player.position + 300 * KB, (int64_t)stream_info(player.stream).disk_bytes);

	shell("dmsetup suspend --nolockfs --noudevsync joined; sleep 3.5; "
	      "dmsetup resume --noudevsync joined");
	player_join(&player);
	EXPECT_RIGHT_DATA(player);
	expect_told(_metadata, listener, player.stream, STEADY_MISS_STACK, 2000, 3500);
}

TEST_F(blocked, read_ahead_that_the_disk_fails_is_read_again)
{
	struct player player = film_player(self->disk, 0, MB);

	/* The sector mends before the player comes to it, as after a fault of the cable. */
	drive_spoil(self->disk, player.file, 4 * MIB);
	player_start(&player, 6000);
	while (stream_info(player.stream).disk_bytes <= 4 * MIB)
		sleep_ms(1);
	drive_mend(self->disk);
	sleep_ms(300);
	EXPECT_LE((int64_t)stream_info(player.stream).ahead_end, cached_bytes(player.file));
	player_join(&player);
	EXPECT_SMOOTH(player);
}

TEST_HARNESS_MAIN
