// SPDX-License-Identifier: GPL-2.0
/* STEADY_IOC_MOVE. */
#include <sys/param.h>
#include <sys/stat.h>

#include "../rig/fixture.h"

FIXED_DISK_FIXTURE(move);

FIXTURE_VARIANT_ADD(move, xfs){ &xfs_disk };
FIXTURE_VARIANT_ADD(move, ext4){ &ext4_disk };

static int64_t inode_of(int file)
{
	struct stat status;

	return fstat(file, &status) ? -1 : (int64_t)status.st_ino;
}

TEST_F(move, a_bad_move_has_its_own_error_and_leaves_the_stream_as_it_was)
{
	const struct disk *other = self->disk == &xfs_disk ? &ext4_disk : &xfs_disk;
	struct recorder *recorder = new_recorder(self->disk, 100 * KB, 0);
	const int file = recorder->output.file, writer = recorder->stream;
	const int reader = reserve(self->film, 100 * KB);
	const int next = new_output(self->disk, O_WRONLY).file;
	const int elsewhere = (disk_prepare(other), new_output(other, O_WRONLY).file);
	const char *film = film_path(self->disk, 1);
	const struct {
		const char *name;
		int stream;
		struct steady_move request;
		int error;
		uint32_t refusal;
	} cases[] = {
		{ "a flag", writer, { next, .flags = STEADY_RESERVE_READ }, EINVAL, 0 },
		{ "reserved", writer, { next, .reserved = 1 }, EINVAL, 0 },
		{ "offset without its flag", writer, { next, .offset = 1 }, EINVAL, 0 },
		{ "offset 2^63",
		  writer,
		  { next, STEADY_RESERVE_OFFSET, .offset = 1ULL << 63 },
		  EINVAL,
		  0 },
		{ "closed", writer, { .fd = 999 }, EBADF, 0 },
		{ "O_PATH", reader, { .fd = must_open(film, O_PATH) }, EBADF, 0 },
		{ "directory",
		  reader,
		  { .fd = must_open(disk_path(self->disk, ""), O_RDONLY) },
		  EISDIR,
		  0 },
		{ "device", reader, { .fd = control() }, ESPIPE, 0 },
		{ "another file system", writer, { .fd = elsewhere }, EXDEV, 0 },
		{ "the writer's own", writer, { .fd = dup(file) }, EALREADY, 0 },
		{ "the reader's own", reader, { .fd = self->film }, EALREADY, 0 },
		{ "another stream's",
		  writer,
		  { .fd = new_recorder(self->disk, KB, 0)->output.file },
		  EALREADY,
		  0 },
		{ "in memory",
		  writer,
		  { .fd = must_open("/tmp", O_WRONLY | O_TMPFILE) },
		  EOPNOTSUPP,
		  STEADY_REFUSAL_FILE_SYSTEM },
		{ "read-only",
		  writer,
		  { .fd = must_open(film, O_RDONLY) },
		  EOPNOTSUPP,
		  STEADY_REFUSAL_OPEN_MODE },
		{ "write-only", reader, { .fd = next }, EOPNOTSUPP, STEADY_REFUSAL_OPEN_MODE },
		{ "O_DIRECT",
		  reader,
		  { .fd = must_open(film, O_RDONLY | O_DIRECT) },
		  EOPNOTSUPP,
		  STEADY_REFUSAL_OPEN_MODE },
	};
	const char *state = disk_state(self->disk);

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct answer answer = try_move_request(cases[i].stream, cases[i].request);

		EXPECT_EQ_FOR(cases[i].name, -cases[i].error, answer.result);
		EXPECT_EQ_FOR(cases[i].name, cases[i].refusal, answer.verdict.refusal);
	}
	EXPECT_STREQ(state, disk_state(self->disk));
	EXPECT_EQ(0, stream_info(writer).moves + stream_info(reader).moves);
	EXPECT_SAME(inode_of(self->film), stream_info(reader).inode);
	record(recorder, 1200);
	/* Wherever the cycle stands, two more turns write it all. The last page may go twice. */
	sleep_ms(2500);
	EXPECT_RANGE(roundup(recorder->position, PAGE), roundup(recorder->position, PAGE) + PAGE,
		     stream_info(writer).disk_bytes);

	disk_select(self->disk, "none");
	EXPECT_REFUSAL(ENODEV, STEADY_REFUSAL_NOT_SELECTED, try_move(writer, next));
	EXPECT_RECORDED(recorder);
}

TEST_F(move, a_recorder_goes_from_segment_to_segment_on_a_full_disk)
{
	struct output segments[4];
	int64_t sizes[ARRAY_SIZE(segments)];
	struct steady_stream_info before, after;
	struct recorder *recorder;
	int64_t reserved_us;

	set(self->disk, "cycle_ms", SHORT_CYCLE_MS);
	for (size_t i = 0; i < ARRAY_SIZE(segments); i++)
		segments[i] = new_output(self->disk, O_WRONLY);
	recorder = new_recorder(self->disk, 300 * KB, 0);
	fill_disk(self->disk);
	EXPECT_REFUSAL(EBUSY, STEADY_REFUSAL_DISK_TIME, try_reserve(segments[0].file, 1));
	before = stream_info(recorder->stream);
	reserved_us = get(self->disk, "reserved_us");
	seeking_start(self->disk);

	for (size_t i = 0; i < ARRAY_SIZE(segments); i++) {
		int64_t start = clock_now_ns();
		struct answer answer = try_move(recorder->stream, segments[i].file);

		/* It may wait a little for the new file's space, but not for a turn. */
		EXPECT_RANGE(0, 250 * NS_PER_MS, clock_now_ns() - start);
		EXPECT_EQ(0, answer.result);
		EXPECT_EQ(0, answer.moved);
		close(recorder->output.file);
		recorder->output = segments[i];
		recorder->position = 0;
		record(recorder, 640);
		sizes[i] = recorder->position;
	}

	after = stream_info(recorder->stream);
	EXPECT_EQ(before.id, after.id);
	EXPECT_EQ(before.rate, after.rate);
	EXPECT_EQ(ARRAY_SIZE(segments), after.moves);
	EXPECT_SAME(inode_of(recorder->output.file), after.inode);
	EXPECT_LE(3 * sizes[0], (int64_t)after.disk_bytes);
	EXPECT_EQ(reserved_us, get(self->disk, "reserved_us"));
	for (size_t i = 0; i < ARRAY_SIZE(segments) - 1; i++) {
		EXPECT_EQ(0, spare_bytes(&segments[i]));
		EXPECT_EQ(1, count_pieces(&segments[i]));
		EXPECT_TRUE(output_is_whole(&segments[i], sizes[i]));
	}
	EXPECT_RECORDED_SMOOTHLY(recorder);
}

TEST_F(move, a_player_goes_from_film_to_film_on_a_full_disk)
{
	struct steady_move request = { .flags = STEADY_RESERVE_OFFSET, .offset = 4 * MIB };
	struct player player;

	set(self->disk, "cycle_ms", SHORT_CYCLE_MS);
	player = film_player(self->disk, 0, 300 * KB);
	player.method = BY_PREAD;
	fill_disk(self->disk);
	seeking_start(self->disk);
	play(&player, 700);

	request.fd = open_film(self->disk, 1);
	ASSERT_EQ(0, try_move_request(player.stream, request).result);
	close(player.file);
	player.file = request.fd;
	player_seek(&player, request.offset);
	sleep_ms(2 * SHORT_CYCLE_MS);
	EXPECT_RANGE(100 * KB, BUFFER_BYTES(player.rate), cached_bytes(player.file));
	play(&player, 1500);

	EXPECT_SMOOTH(player);
	EXPECT_EQ(1, stream_info(player.stream).moves);
	EXPECT_EQ(0, stream_info(player.stream).jumps);
	EXPECT_LE(player.played_bytes, (int64_t)stream_info(player.stream).disk_bytes);
}

/* The first film lies near the disk's outer edge, and the last near the inner. */
TEST_F(move, a_reader_pays_for_a_dearer_file_if_that_fits_and_is_told_if_not)
{
	const int outer = self->film, inner = open_film(self->disk, FILMS - 1);
	struct steady_move there = { inner, STEADY_RESERVE_OFFSET, .offset = FILM_BYTES };
	struct steady_move back = { outer, STEADY_RESERVE_OFFSET, .offset = FILM_BYTES };
	const int stream = reserve_at(outer, 10 * MB, FILM_BYTES);
	const uint64_t cheap_ns = stream_info(stream).time_ns;
	struct answer answer = try_move_request(stream, there);
	int64_t reserved_us;

	EXPECT_EQ(0, answer.result);
	EXPECT_EQ(0, answer.moved);
	EXPECT_LT(cheap_ns * 11 / 10, stream_info(stream).time_ns);
	EXPECT_EQ(0, try_move_request(stream, back).moved);
	EXPECT_EQ(cheap_ns, stream_info(stream).time_ns);

	/* With streams at both ends, the move cannot make the sweep shorter. */
	reserve_at(open_film(self->disk, 0), 1, FILM_BYTES);
	fill_disk(self->disk);
	reserved_us = get(self->disk, "reserved_us");
	answer = try_move_request(stream, there);
	EXPECT_EQ(0, answer.result);
	EXPECT_EQ(STEADY_MOVED_SHORT, answer.moved);
	EXPECT_SAME(inode_of(inner), stream_info(stream).inode);
	EXPECT_EQ(cheap_ns, stream_info(stream).time_ns);
	EXPECT_EQ(reserved_us, get(self->disk, "reserved_us"));
}

TEST_HARNESS_MAIN
