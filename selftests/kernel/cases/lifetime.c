// SPDX-License-Identifier: GPL-2.0
/* The ways in which streams lose their disk: a switch, a removal and the watchdog. */
#include <sys/klog.h>

#include "../rig/fixture.h"

DISK_FIXTURE(lifetime);

#define WEDGE "/sys/kernel/debug/steady/wedge"
#define SYSLOG_ACTION_READ_ALL 3
#define DOCUMENT_BYTES (2 * MIB)

#define EXPECT_REVOKED(reason, stream)                                  \
	do {                                                            \
		EXPECT_EQ(POLLHUP, stream_events(stream, 0) & POLLHUP); \
		EXPECT_EQ(reason, stream_info(stream).revoked);         \
	} while (0)

/* Leaves a file of dirty pages. */
static int write_document(const struct disk *disk)
{
	int file = must_open(disk_path(disk, text("document%d", getpid())), O_WRONLY | O_CREAT);

	write_film(file, 0, DOCUMENT_BYTES);
	return file;
}

static bool document_is_on(const struct disk *disk)
{
	static uint64_t words[DOCUMENT_BYTES / sizeof(uint64_t)] __attribute__((aligned(PAGE)));
	int file = must_open(disk_path(disk, text("document%d", getpid())), O_RDONLY | O_DIRECT);

	return read(file, words, sizeof(words)) == sizeof(words) &&
	       is_film(words, 0, sizeof(words));
}

TEST_F(lifetime, a_switch_revokes_the_streams_and_loses_no_io)
{
	struct player player;
	int document;

	busy_start(self->disk);
	player = film_player(self->disk, 0, MB);
	player_start(&player, 2000);
	document = write_document(self->disk);
	sleep_ms(1000);
	EXPECT_EQ(0, sync_file_range(document, 0, 0, SYNC_FILE_RANGE_WRITE));
	disk_select(self->disk, "mq-deadline");

	EXPECT_REVOKED(STEADY_REVOKED_DETACHED, player.stream);
	EXPECT_REFUSAL(ENODEV, STEADY_REFUSAL_NOT_SELECTED, try_set_rate(player.stream, KB));
	busy_stop();
	player_join(&player);
	play(&player, 3000);
	EXPECT_RIGHT_DATA(player);
	EXPECT_EQ(0, fsync(document));
	EXPECT_TRUE(document_is_on(self->disk));
}

TEST_F(lifetime, a_revoked_stream_is_listed_until_closed_and_does_not_come_back)
{
	int stream = reserve(self->film, MB);
	struct steady_stream_info listed;
	struct player player = { .file = self->film, .rate = MB };

	disk_prepare(self->disk);
	ASSERT_EQ(1, list_streams(0, &listed, 1));
	EXPECT_EQ(STEADY_REVOKED_DETACHED, listed.revoked);
	EXPECT_EQ(0, get(self->disk, "streams"));
	EXPECT_REFUSAL(ENODEV, STEADY_REFUSAL_NOT_SELECTED, try_set_rate(stream, 2 * MB));

	/* A program reserves again and only then closes the old stream. */
	drop_caches();
	player.stream = reserve(self->film, MB);
	close(stream);
	EXPECT_EQ(1, count_streams());
	play(&player, 3000);
	EXPECT_SMOOTH(player);
	EXPECT_RANGE(player.played_bytes, FILM_BYTES, stream_info(player.stream).disk_bytes);
	SKIP_IF_EXCUSED(player.excused_stalls);
}

/* Takes the disk away under two readers and a document, and brings it back. */
static void remove_under_streams(struct __test_metadata *_metadata, const struct disk *disk,
				 bool surprise)
{
	struct player players[2];
	int document;

	disk_prepare(disk);
	for (int i = 0; i < 2; i++) {
		players[i] = film_player(disk, i, 2 * MB);
		player_start(&players[i], 6000);
	}
	document = write_document(disk);
	if (surprise) {
		EXPECT_EQ(0, fsync(document));
	}

	/* The drive is silent for a cycle, so that streams have IO in it and behind it. */
	sleep_ms(500);
	drive_set(disk, "pause_ms", 1500);
	sleep_ms(1200);
	disk_power_down(disk, surprise);

	for (int i = 0; i < 2; i++) {
		EXPECT_REVOKED(STEADY_REVOKED_DETACHED, players[i].stream);
		EXPECT_REFUSAL(ENODEV, STEADY_REFUSAL_NOT_SELECTED,
			       try_set_rate(players[i].stream, KB));
		player_join(&players[i]);
		EXPECT_EQ(EIO, players[i].error);
		EXPECT_EQ(0, players[i].bad_pieces);
		EXPECT_GT(0, try_reserve(players[i].file, KB).result);
		close(players[i].stream);
		close(players[i].file);
	}
	close(document);

	disk_revive(disk);
	EXPECT_TRUE(document_is_on(disk));
}

TEST_F(lifetime, removing_the_disk_revokes_the_streams_and_loses_no_io)
{
	remove_under_streams(_metadata, &partitioned_disk, false);
}

TEST_F(lifetime, unplugging_the_disk_revokes_the_streams_and_hangs_nobody)
{
	close(self->film);
	remove_under_streams(_metadata, self->disk, true);
}

/* A buffered recorder, and O_DIRECT streams both ways. */
struct studio {
	struct recorder *recorder;
	struct direct_client writer;
	struct direct_client reader;
};

/* Returns when the streams have IO in a silent drive and behind it. */
static void studio_start(struct studio *studio, const struct disk *disk)
{
	disk_prepare(disk);
	set(disk, "cycle_ms", SHORT_CYCLE_MS);
	studio->reader = direct_reader(disk, 0, 200 * KB, BY_LIBAIO);
	studio->writer = direct_writer(disk, 200 * KB, BY_IO_URING);
	studio->recorder = new_recorder(disk, 200 * KB, 0);
	client_start(&studio->reader, 8);
	client_start(&studio->writer, 8);
	recorder_start(studio->recorder, 4000);
	sleep_ms(1800);
	drive_set(disk, "pause_ms", 600);
	sleep_ms(400);
}

static void studio_join(struct __test_metadata *_metadata, struct studio *studio)
{
	EXPECT_REVOKED(STEADY_REVOKED_DETACHED, studio->recorder->stream);
	EXPECT_REVOKED(STEADY_REVOKED_DETACHED, studio->writer.stream);
	EXPECT_REVOKED(STEADY_REVOKED_DETACHED, studio->reader.stream);
	recorder_join(studio->recorder);
	client_join(&studio->writer);
	client_join(&studio->reader);
	EXPECT_EQ(0, studio->reader.bad_pieces);
	close(studio->writer.stream);
	close(studio->writer.output.file);
	close(studio->reader.stream);
	close(studio->reader.output.file);
}

static const struct disk *const studio_disks[] = { &xfs_disk, &partitioned_disk };

TEST_F(lifetime, a_switch_under_write_and_direct_streams_loses_no_io)
{
	for (size_t i = 0; i < ARRAY_SIZE(studio_disks); i++) {
		struct studio studio;

		studio_start(&studio, studio_disks[i]);
		disk_select(studio_disks[i], "mq-deadline");
		studio_join(_metadata, &studio);
		EXPECT_EQ(0, studio.reader.error + studio.writer.error);
		EXPECT_TRUE(output_is_whole(&studio.writer.output, 8 * studio.writer.io_bytes));
		EXPECT_RECORDED(studio.recorder);
		EXPECT_EQ(0, spare_bytes(&studio.writer.output));
		EXPECT_EQ(0, spare_bytes(&studio.recorder->output));
	}
}

TEST_F(lifetime, unplugging_under_write_and_direct_streams_hangs_nobody)
{
	close(self->film);
	for (size_t i = 0; i < ARRAY_SIZE(studio_disks); i++) {
		int64_t safe_ns;
		struct studio studio;

		studio_start(&studio, studio_disks[i]);
		safe_ns = clock_now_ns() - (400 + 2 * SHORT_CYCLE_MS) * NS_PER_MS;
		disk_power_down(studio_disks[i], true);
		studio_join(_metadata, &studio);
		EXPECT_EQ(EIO, studio.reader.error);
		EXPECT_NE(0, studio.writer.error);
		EXPECT_EQ(-1, fsync(studio.recorder->output.file));
		recorder_close(studio.recorder);

		disk_revive(studio_disks[i]);
		EXPECT_TRUE(output_begins_right(&studio.writer.output, 2 * studio.writer.io_bytes));
		EXPECT_TRUE(output_begins_right(&studio.recorder->output,
						recorded_by(studio.recorder, safe_ns)));
	}
}

static bool logged_as_error(const char *words)
{
	static char log[1 << 17];
	char *rest = log;

	klogctl(SYSLOG_ACTION_READ_ALL, log, sizeof(log) - 1);
	for (char *line = strsep(&rest, "\n"); line; line = strsep(&rest, "\n"))
		if (!strncmp(line, "<3>", 3) && strstr(line, words))
			return true;
	return false;
}

TEST_F(lifetime, the_watchdog_frees_held_io_says_why_and_revokes)
{
	struct player player = film_player(self->disk, 0, MB);
	int document = write_document(self->disk);
	const char *reason;
	int64_t start;

	player_start(&player, 6000);
	sleep_ms(500);
	write_text(WEDGE, "1");
	start = clock_now_ns();
	EXPECT_EQ(0, fsync(document));
	EXPECT_RANGE(2900 * NS_PER_MS, 5 * NS_PER_S, clock_now_ns() - start);

	reason = get_text(self->disk, "bypass_reason");
	EXPECT_STREQ("bypassed", get_text(self->disk, "state"));
	EXPECT_STRNE("none", reason);
	EXPECT_TRUE(logged_as_error(reason));
	EXPECT_REVOKED(STEADY_REVOKED_BYPASSED, player.stream);
	EXPECT_EQ(0, get(self->disk, "streams"));
	EXPECT_EQ(0, get(self->disk, "memory_reserved_bytes"));
	EXPECT_REFUSAL(EIO, STEADY_REFUSAL_BYPASSED, try_set_rate(player.stream, KB));
	EXPECT_REFUSAL(EIO, STEADY_REFUSAL_BYPASSED, try_move(player.stream, self->film));
	EXPECT_REFUSAL(EIO, STEADY_REFUSAL_BYPASSED, try_query(self->film, KB));
	EXPECT_REFUSAL(EIO, STEADY_REFUSAL_BYPASSED, try_reserve(self->film, KB));

	/* IO passes although dispatch is still wedged. */
	EXPECT_TRUE(document_is_on(self->disk));
	player_join(&player);
	EXPECT_RIGHT_DATA(player);
	EXPECT_EQ(6 * MB, player.played_bytes);

	write_text(WEDGE, "0");
	EXPECT_STREQ("bypassed", get_text(self->disk, "state"));
	disk_prepare(self->disk);
	EXPECT_STREQ("running", get_text(self->disk, "state"));
	EXPECT_STREQ("none", get_text(self->disk, "bypass_reason"));
	EXPECT_REVOKED(STEADY_REVOKED_BYPASSED, player.stream);
	player = film_player(self->disk, 1, MB);
	play(&player, 2500);
	EXPECT_SMOOTH(player);
	SKIP_IF_EXCUSED(player.excused_stalls);
}

TEST_F(lifetime, cycles_go_on_while_another_disk_admits)
{
	struct player player = film_player(self->disk, 0, MB);
	int64_t cycles = get(self->disk, "cycles");

	player_start(&player, 6000);
	write_text("/sys/kernel/debug/steady/hold_admission_ms", "5500");
	EXPECT_LE(cycles + 2, get(self->disk, "cycles"));
	player_join(&player);
	EXPECT_SMOOTH(player);
	SKIP_IF_EXCUSED(player.excused_stalls);
}

TEST_F(lifetime, the_watchdog_guards_a_disk_without_streams)
{
	int document = write_document(self->disk);

	write_text(WEDGE, "1");
	EXPECT_EQ(0, fsync(document));
	write_text(WEDGE, "0");
	EXPECT_STREQ("bypassed", get_text(self->disk, "state"));
}

TEST_F(lifetime, the_watchdog_blames_steady_for_neither_an_idle_nor_a_silent_drive)
{
	int stream;

	/* A cycle that grew with the load would owe the stream a turn, which the silence misses. */
	set(self->disk, "cycle_ms", 1000);
	stream = reserve(self->film, MB);
	sleep_ms(8000);
	busy_start(self->disk);
	drive_set(self->disk, "pause_ms", 8000);
	EXPECT_EQ(0, stream_events(stream, 8500));
	EXPECT_STREQ("running", get_text(self->disk, "state"));
}

/* Every guest ends by unloading the module. This shows that it cannot go too soon. */
TEST_F(lifetime, the_module_unloads_once_the_last_revoked_stream_is_closed)
{
	struct player player = film_player(self->disk, 0, MB);

	player_start(&player, 2000);
	close(control());
	sleep_ms(500);
	EXPECT_EQ(-EWOULDBLOCK, try_unload());
	deselect_everywhere();
	EXPECT_EQ(-EWOULDBLOCK, try_unload());

	close(player.stream);
	ASSERT_EQ(0, try_unload());
	EXPECT_FALSE(exists(STEADY_DEVICE));
	EXPECT_FALSE(exists(WEDGE));
	player_join(&player);
	EXPECT_RIGHT_DATA(player);
	shell("modprobe steady-iosched");
}

/* Its calls go through the module for as long as the file is open. */
TEST_F(lifetime, the_module_unloads_once_a_recorders_file_is_closed_too)
{
	struct recorder *recorder = new_recorder(self->disk, 100 * KB, 0);

	record(recorder, 200);
	close(control());
	close(recorder->stream);
	recorder->stream = -1;
	deselect_everywhere();
	EXPECT_EQ(-EWOULDBLOCK, try_unload());
	record(recorder, 200);
	EXPECT_RECORDED(recorder);
	EXPECT_EQ(0, try_unload());
	shell("modprobe steady-iosched");
}

TEST_HARNESS_MAIN
