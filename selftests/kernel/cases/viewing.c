// SPDX-License-Identifier: GPL-2.0
/* Viewings: which reads belong together, and the streams that follow them. */
#include <sys/mman.h>
#include <sys/sendfile.h>

#include "../rig/fixture.h"

FIXED_DISK_FIXTURE(viewing);

FIXTURE_VARIANT_ADD(viewing, xfs){ &xfs_disk };
FIXTURE_VARIANT_ADD(viewing, ext4){ &ext4_disk };

#define LINGER_MS (STEADY_TIED_LINGER_NS / NS_PER_MS + 10)
#define PIECE (64 * KIB)
#define SEGMENT_BYTES (40 * KB)
#define SEGMENTS 60

static int watcher;
static uint64_t data[PIECE / sizeof(uint64_t)];

static int watch(const struct disk *disk, pid_t ancestor)
{
	struct steady_watch_fs fs = { .fd = must_open(disk_path(disk, ""), O_PATH) };

	open_long_blank(disk, 0);
	watcher = try_ioctl(control(), STEADY_IOC_WATCH,
			    &(struct steady_watch){ .ancestor = ancestor });
	return try_ioctl(watcher, STEADY_IOC_WATCH_FS, &fs);
}

/* The highest id that has been announced since the last call, or 0. */
static uint64_t newest(void)
{
	uint64_t id, highest = 0;

	while (read(watcher, &id, sizeof(id)) == sizeof(id))
		highest = MAX(highest, id);
	return highest;
}

static struct steady_viewing_info info_of(uint64_t id)
{
	struct steady_viewing_info info = { .id = id };

	return try_ioctl(watcher, STEADY_IOC_VIEWING, &info) ? (struct steady_viewing_info){ 0 } :
							       info;
}

static int tune(uint64_t id, uint32_t tuning, int fd, uint64_t value)
{
	return try_ioctl(watcher, STEADY_IOC_TUNE,
			 &(struct steady_tune){ id, tuning, fd, .value = value });
}

static void read_at(int file, int64_t offset, int64_t bytes)
{
	for (int64_t done = 0; done < bytes; done += PIECE)
		if (pread(file, data, MIN(PIECE, bytes - done), offset + done) <= 0)
			exit(1);
}

/* Through an open of its own. */
static void read_range(const struct disk *disk, int64_t offset, int64_t bytes)
{
	const int file = open_long_blank(disk, 0);

	read_at(file, offset, bytes);
	close(file);
}

static int try_follow(int file, uint64_t id, uint64_t rate, uint64_t lead_ns)
{
	const struct steady_reserve request = { file, STEADY_RESERVE_VIEWING, rate, .viewing = id,
						.lead_ns = lead_ns };
	const int stream = try_request(STEADY_IOC_RESERVE, request).result;

	close(file);
	close(stream);
	return MIN(stream, 0);
}

static struct steady_stream_info only_stream(void)
{
	struct steady_stream_info streams[2];

	return list_streams(0, streams, 2) == 1 ? streams[0] : (struct steady_stream_info){ 0 };
}

static void end(uint64_t id)
{
	tune(id, STEADY_TUNE_END, -1, 0);
	sleep_ms(LINGER_MS);
}

TEST_F(viewing, reads_belong_together_across_opens_and_processes_in_any_order)
{
	static const int order[] = { 2, 1, 1, 4, 3, 5 };
	char name[64];
	struct steady_viewing_info info = { .name = (uintptr_t)name, .name_size = sizeof(name) };

	ASSERT_EQ(0, watch(self->disk, 0));
	read_range(self->disk, 0, MIB);
	info.id = newest();
	for (size_t i = 0; i < ARRAY_SIZE(order); i++) {
		const pid_t child = spawn();

		if (!child) {
			read_range(self->disk, order[i] * MIB, MIB);
			_exit(0);
		}
		ASSERT_TRUE(succeeds(child));
	}

	EXPECT_GE(info.id, newest());
	ASSERT_EQ(0, try_ioctl(watcher, STEADY_IOC_VIEWING, &info));
	EXPECT_EQ(6 * MIB, info.position);
	EXPECT_EQ(7 * MIB, info.read_bytes);
	EXPECT_EQ(STEADY_VIEWING_REOPENED, info.state);
	EXPECT_EQ(0, info.opens);
	EXPECT_EQ(0, info.jumps);
	EXPECT_TRUE(exists(disk_path(self->disk, name + 1)));
	info.name_size = 2;
	EXPECT_EQ(-ENAMETOOLONG, try_ioctl(watcher, STEADY_IOC_VIEWING, &info));
}

TEST_F(viewing, two_readers_in_step_stay_apart_whichever_calls_they_make)
{
	const int null = must_open("/dev/null", O_WRONLY);
	int files[2];
	uint64_t ids[2];

	ASSERT_EQ(0, watch(self->disk, 0));
	for (int i = 0; i < 2; i++) {
		files[i] = open_film(self->disk, 1);
		ASSERT_EQ(PIECE, read(files[i], data, PIECE));
		ids[i] = newest();
	}
	for (uint64_t at = PIECE; at < 2 * MIB; at += PIECE) {
		ASSERT_EQ(PIECE, read(files[0], data, PIECE));
		ASSERT_TRUE(is_film(data, at, PIECE));
		ASSERT_EQ(PIECE, sendfile(null, files[1], NULL, PIECE));
	}

	EXPECT_LT(ids[0], ids[1]);
	for (int i = 0; i < 2; i++) {
		EXPECT_EQ(2 * MIB, info_of(ids[i]).read_bytes);
		EXPECT_EQ(2 * MIB, info_of(ids[i]).position);
	}
}

TEST_F(viewing, an_open_file_jumps_and_one_that_two_readers_share_gets_two_viewings)
{
	uint64_t first, second;
	int file;

	ASSERT_EQ(0, watch(self->disk, 0));
	file = open_long_blank(self->disk, 0);
	read_at(file, 0, PIECE);
	first = newest();
	read_at(file, 64 * MIB, PIECE);
	EXPECT_EQ(64 * MIB + PIECE, info_of(first).position);
	EXPECT_EQ(1, info_of(first).jumps);

	for (int i = 1; i < 8; i++) {
		sleep_ms(300);
		read_at(file, i * PIECE, PIECE);
		read_at(file, 64 * MIB + i * PIECE, PIECE);
	}
	second = newest();
	EXPECT_EQ(64 * MIB + 8 * PIECE, info_of(first).position);
	EXPECT_EQ(8 * PIECE, info_of(second).position);
	EXPECT_EQ(0, info_of(second).jumps);
}

TEST_F(viewing, a_later_range_does_not_take_the_position_past_one_that_is_waited_for)
{
	pid_t readers[2];
	uint64_t id;

	ASSERT_EQ(0, watch(self->disk, 0));
	drop_caches();
	read_range(self->disk, 0, PIECE);
	id = newest();
	posix_fadvise(open_long_blank(self->disk, 0), 0, 0, POSIX_FADV_DONTNEED);
	drive_set(self->disk, "pause_ms", 1500);
	for (int64_t i = 0; i < 2; i++) {
		readers[i] = spawn();
		if (!readers[i]) {
			read_range(self->disk, PIECE + 4 * i * MIB, PIECE);
			_exit(0);
		}
		sleep_ms(500);
	}
	EXPECT_EQ(PIECE, info_of(id).position);
	EXPECT_TRUE(succeeds(readers[0]) && succeeds(readers[1]));
}

TEST_F(viewing, another_program_that_samples_the_file_leaves_a_viewing_where_it_is)
{
	uint64_t id;
	int file;

	ASSERT_EQ(0, watch(self->disk, 0));
	read_range(self->disk, 32 * MIB, PIECE);
	id = newest();
	write_text("/proc/self/comm", "sampler");
	if (!spawn()) {
		file = open_long_blank(self->disk, 0);
		for (int64_t i = 0; i < 3; i++)
			read_at(file, i * (32 * MIB + PIECE), PIECE);
		_exit(0);
	}
	sleep_ms(500);
	EXPECT_EQ(id + 1, newest());
	EXPECT_EQ(32 * MIB + PIECE, info_of(id).position);
}

TEST_F(viewing, two_readers_who_begin_near_each_other_are_soon_told_apart)
{
	/* The first two reopen the file for each piece, and the others do not rest between them. */
	static const int pauses_ms[] = { 1000, 50 };

	ASSERT_EQ(0, watch(self->disk, 0));
	for (int64_t round = 0; round < 2; round++) {
		const int64_t start = (1 + 64 * round) * MB, pieces = 2000 / pauses_ms[round] + 1;
		uint64_t first = 0, second;

		for (int64_t i = 0; i < 2 * pieces; i++) {
			read_range(self->disk, start + i % 2 * 8 * MB + i / 2 * PIECE, PIECE);
			first = first ?: newest();
			sleep_ms(pauses_ms[round] / 2);
		}
		second = newest();
		EXPECT_EQ(first + 1, second);
		EXPECT_SAME(2 * (start + pieces * PIECE) + 8 * MB,
			    info_of(first).position + info_of(second).position);
	}
}

TEST_F(viewing, a_stream_keeps_a_burst_ready_for_a_reader_that_reopens_and_needs_no_watcher)
{
	uint64_t id;

	ASSERT_EQ(0, watch(self->disk, 0));
	read_range(self->disk, 0, MB);
	read_range(self->disk, MB, MB);
	id = newest();
	ASSERT_EQ(0, try_follow(open_long_blank(self->disk, 0), id, MB, 4 * NS_PER_S));
	EXPECT_EQ(-EALREADY, try_follow(open_long_blank(self->disk, 0), id, MB, 0));
	close(watcher);

	for (int64_t at = 2 * MB; at < 14 * MB; at += 4 * MB) {
		sleep_ms(4000);
		EXPECT_SAME(at, only_stream().position);
		EXPECT_LE(4 * MB, only_stream().ahead_bytes);
		read_range(self->disk, at, 4 * MB);
	}
	EXPECT_EQ(STEADY_STREAM_TIED | STEADY_STREAM_VIEWING, only_stream().kind);
	EXPECT_EQ(12 * MB, only_stream().used_bytes);
	EXPECT_EQ(0, only_stream().excess_bytes + only_stream().misses + only_stream().jumps);

	ASSERT_EQ(0, watch(self->disk, 0));
	end(id);
}

TEST_F(viewing, an_idle_stream_ends_though_the_file_is_open_and_sooner_if_it_is_closed)
{
	const int flags = fcntl(open_long_blank(self->disk, 0), F_GETFL);
	uint64_t id;
	int file;

	ASSERT_EQ(0, watch(self->disk, 0));
	file = open_long_blank(self->disk, 0);
	read_at(file, 0, PIECE);
	id = newest();
	ASSERT_EQ(0, try_follow(open_long_blank(self->disk, 0), id, 100 * KB, 0));
	read_at(file, PIECE, PIECE);
	sleep_ms(STEADY_VIEWING_IDLE_NS / NS_PER_MS - LINGER_MS);
	EXPECT_EQ(1, count_streams());
	sleep_ms(2 * LINGER_MS);
	EXPECT_EQ(0, count_streams());

	read_at(file, 2 * PIECE, PIECE);
	EXPECT_EQ(flags, fcntl(file, F_GETFL));
	ASSERT_EQ(0, try_follow(open_long_blank(self->disk, 0), id, 100 * KB, 0));
	close(file);
	sleep_ms(STEADY_VIEWING_CLOSED_NS / NS_PER_MS + LINGER_MS);
	EXPECT_EQ(0, count_streams());
}

static int open_segment(const struct disk *disk, int number)
{
	return must_open(disk_path(disk, text("segment%d", number)), O_RDONLY);
}

TEST_F(viewing, a_series_of_small_files_is_read_ahead_as_one_and_charged_for_its_seeks)
{
	uint64_t id, plain_ns;

	lay_out(self->disk, "", "segment", SEGMENTS, SEGMENT_BYTES);
	drop_caches();
	ASSERT_EQ(0, watch(self->disk, 0));
	read_at(open_segment(self->disk, 0), 0, SEGMENT_BYTES);
	id = newest();
	ASSERT_EQ(0, try_follow(open_segment(self->disk, 0), id, 10 * SEGMENT_BYTES, 0));
	plain_ns = only_stream().time_ns;
	for (int i = 1; i < SEGMENTS; i++)
		ASSERT_EQ(0, tune(id, STEADY_TUNE_APPEND, open_segment(self->disk, i), 0));
	EXPECT_LT(3 * plain_ns, only_stream().time_ns);
	sleep_ms(500);
	EXPECT_EQ(0, cached_bytes(open_segment(self->disk, SEGMENTS - 1)));

	for (int i = 1; i < SEGMENTS; i++) {
		const int file = open_segment(self->disk, i);

		EXPECT_EQ_FOR(text("segment %d", i), true, cached_bytes(file) >= SEGMENT_BYTES);
		read_at(file, 0, SEGMENT_BYTES);
		close(file);
		sleep_ms(100);
	}
	EXPECT_EQ(id, newest());
	EXPECT_EQ(SEGMENTS - 1, info_of(id).file);
	EXPECT_EQ(info_of(id).inode, only_stream().inode);
	EXPECT_EQ(SEGMENT_BYTES, only_stream().position);
	EXPECT_EQ(0, only_stream().misses);
	end(id);
}

TEST_F(viewing, a_descriptor_of_a_stream_that_was_ended_changes_nothing)
{
	int stream;

	ASSERT_EQ(0, watch(self->disk, 0));
	read_range(self->disk, 0, PIECE);
	stream = reserve_request((struct steady_reserve){
		open_long_blank(self->disk, 0), STEADY_RESERVE_VIEWING, MB, .viewing = newest() });
	read_range(self->disk, PIECE, PIECE);
	sleep_ms(STEADY_ANNOUNCE_NS / NS_PER_MS);
	read_range(self->disk, 2 * PIECE, PIECE);
	ASSERT_EQ(0, tune(newest(), STEADY_TUNE_END, -1, 0));

	EXPECT_REFUSAL(EBUSY, STEADY_REFUSAL_BEHIND, try_set_rate(stream, MB / 2));
	EXPECT_EQ(0, get(self->disk, "streams"));
	close(stream);
	sleep_ms(LINGER_MS);
}

TEST_F(viewing, a_file_that_was_begun_before_it_was_appended_is_joined)
{
	uint64_t id, late;

	ASSERT_EQ(0, watch(self->disk, 0));
	read_at(open_film(self->disk, 1), 0, PIECE);
	id = newest();
	ASSERT_EQ(0, try_follow(open_film(self->disk, 1), id, MB, 0));
	read_at(open_film(self->disk, 2), 0, 2 * PIECE);
	late = newest();

	EXPECT_EQ(-EINVAL, tune(id, STEADY_TUNE_JOIN, -1, late));
	ASSERT_EQ(0, tune(id, STEADY_TUNE_APPEND, open_film(self->disk, 2), 0));
	ASSERT_EQ(0, tune(id, STEADY_TUNE_JOIN, -1, late));
	EXPECT_EQ(0, info_of(late).id);
	EXPECT_EQ(1, info_of(id).file);
	EXPECT_EQ(2 * PIECE, only_stream().position);
	end(id);
}

TEST_F(viewing, a_stream_waits_for_a_first_read_and_its_end_is_told_with_what_was_taken)
{
	struct steady_listen all = { sizeof(struct steady_event), STEADY_LISTEN_LIFETIMES };
	const int listener = try_ioctl(control(), STEADY_IOC_LISTEN, &all);
	const int plain = listen_to_events();
	struct steady_event event;
	uint64_t id;

	EXPECT_EQ(-ESRCH, try_follow(open_long_blank(self->disk, 0), 0, MB, 0));
	ASSERT_EQ(0, watch(self->disk, 0));
	ASSERT_EQ(0, try_follow(open_long_blank(self->disk, 0), 0, MB, 0));
	EXPECT_EQ(STEADY_EVENT_BEGIN, next_event(listener, 0).kind);
	read_range(self->disk, 0, 20 * MB);
	id = newest();
	EXPECT_EQ(only_stream().id, info_of(id).stream);
	end(id);

	event = next_event(listener, 0);
	EXPECT_EQ(STEADY_EVENT_END, event.kind);
	EXPECT_EQ(20 * MB, event.used_bytes);
	EXPECT_RANGE(15 * MB, 18 * MB, event.excess_bytes);
	EXPECT_EQ(0, next_event(plain, 0).kind);
}

TEST_F(viewing, a_watcher_hears_only_of_its_own_user_or_process_and_bad_calls_change_nothing)
{
	const int other = open_film(self->disk, 2);
	const pid_t child = spawn();
	uint64_t id;

	if (!child)
		pause();
	ASSERT_EQ(0, watch(self->disk, child));
	read_range(self->disk, 0, PIECE);
	EXPECT_EQ(0, newest());

	ASSERT_EQ(0, watch(self->disk, getpid()));
	read_range(self->disk, 0, PIECE);
	id = newest();
	EXPECT_EQ(-EINVAL, try_follow(dup(other), id, MB, 0));
	EXPECT_EQ(-ESRCH, try_follow(dup(other), id + 1, MB, 0));
	EXPECT_EQ(-EINVAL, try_follow(open_long_blank(self->disk, 0), id, MB, UINT64_MAX));
	EXPECT_EQ(-EBUSY, try_follow(open_long_blank(self->disk, 0), id, STEADY_RATE_MAX, 0));
	EXPECT_EQ(-ESRCH, tune(id, STEADY_TUNE_RATE, -1, MB));
	EXPECT_EQ(-EINVAL, tune(id, STEADY_TUNE_FAVOUR, -1, STEADY_FAVOUR_MAX + 1));
	ASSERT_EQ(0, try_follow(open_long_blank(self->disk, 0), id, MB, 0));
	EXPECT_EQ(-EBUSY, tune(id, STEADY_TUNE_RATE, -1, STEADY_RATE_MAX));
	EXPECT_EQ(-EINVAL, tune(id, STEADY_TUNE_END + 1, -1, 0));
	EXPECT_EQ(-ESPIPE, tune(id, STEADY_TUNE_APPEND, watcher, 0));
	EXPECT_EQ(MB, only_stream().rate);
	EXPECT_EQ(-EOPNOTSUPP,
		  try_ioctl(watcher, STEADY_IOC_WATCH_FS,
			    &(struct steady_watch_fs){ .fd = must_open("/proc", O_PATH) }));

	become(NOBODY);
	watcher = try_ioctl(control(), STEADY_IOC_WATCH, &(struct steady_watch){ 0 });
	EXPECT_EQ(-EPERM, tune(id, STEADY_TUNE_END, -1, 0));
	EXPECT_EQ(-EPERM, try_follow(dup(other), id, MB, 0));
	become(0);
	read_at(other, 0, 2 * PIECE);
	EXPECT_EQ(0, newest());

	ASSERT_EQ(0, watch(self->disk, 0));
	end(id);
}

TEST_F(viewing, a_file_that_gets_a_stream_of_its_own_or_outlasts_the_watcher_is_left_as_it_was)
{
	struct steady_locate place;
	int file;

	ASSERT_EQ(0, watch(self->disk, 0));
	file = open_film(self->disk, 1);
	place = (struct steady_locate){ .fd = open_film(self->disk, 2) };
	read_at(file, 0, PIECE);
	read_at(place.fd, 0, PIECE);
	ASSERT_EQ(0, try_ioctl(control(), STEADY_IOC_LOCATE, &place));
	EXPECT_EQ(STEADY_LOCATED_WATCHED | STEADY_LOCATED_VIEWED, place.result);

	reserve(file, MB);
	newest();
	sleep_ms(500);
	read_at(file, PIECE, 2 * PIECE);
	EXPECT_EQ(0, newest());
	EXPECT_EQ(3 * PIECE, only_stream().position);

	close(watcher);
	ASSERT_EQ(0, try_ioctl(control(), STEADY_IOC_LOCATE, &place));
	EXPECT_EQ(0, place.result);
	read_at(place.fd, PIECE, PIECE);
	EXPECT_TRUE(is_film(data, PIECE, PIECE));
}

TEST_HARNESS_MAIN
