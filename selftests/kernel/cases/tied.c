// SPDX-License-Identifier: GPL-2.0
/* Streams that a helper reserves for a program which knows nothing of steady. */
#include <sys/file.h>
#include <sys/mman.h>

#include "../rig/fixture.h"

DISK_FIXTURE(tied);

#define LINGER_MS (STEADY_TIED_LINGER_NS / NS_PER_MS + 10)

static struct steady_stream_info only_stream(void)
{
	struct steady_stream_info streams[2];

	return list_streams(0, streams, 2) == 1 ? streams[0] : (struct steady_stream_info){ 0 };
}

/* A process of its own reserves for the caller, and exits. */
static bool be_helped(int file, uint32_t flags)
{
	struct steady_reserve request = { dup(file), flags, MB, .owner = getpid() };
	pid_t helper = spawn();

	if (!helper)
		_exit(try_request(STEADY_IOC_RESERVE, request).result < 0);
	close(request.fd);
	return succeeds(helper);
}

/* The fixture's film is open in the case's parent too, so each case opens its own. */
TEST_F(tied, a_stream_outlives_its_helper_and_ends_with_the_last_descriptor)
{
	int file = open_film(self->disk, 1), copy = dup(file);

	ASSERT_TRUE(be_helped(file, STEADY_RESERVE_TIED));
	close(copy);
	sleep_ms(2 * LINGER_MS);
	EXPECT_EQ(STEADY_STREAM_TIED, only_stream().kind);
	EXPECT_LT(0, only_stream().ahead_bytes);
	EXPECT_EQ(-EALREADY,
		  try_request(STEADY_IOC_RESERVE,
			      (struct steady_reserve){ file, STEADY_RESERVE_TIED, .rate = MB })
			  .result);

	close(file);
	sleep_ms(LINGER_MS);
	EXPECT_EQ(0, count_streams());
}

TEST_F(tied, a_stream_is_listed_as_its_owner_s_and_ends_when_that_is_killed)
{
	int file = open_film(self->disk, 1);
	struct steady_reserve request = { dup(file), STEADY_RESERVE_TIED, .rate = MB };

	request.owner = spawn();
	if (!request.owner) {
		close(request.fd);
		write_text("/proc/self/comm", "viewer");
		pause();
	}
	sleep_ms(50);
	become(NOBODY);
	EXPECT_EQ(-EPERM, try_request(STEADY_IOC_RESERVE, request).result);
	become(0);
	close(reserve_request(request));
	close(request.fd);
	close(file);
	sleep_ms(2 * LINGER_MS);

	EXPECT_EQ(request.owner, only_stream().pid);
	EXPECT_EQ(file, only_stream().fd);
	EXPECT_STREQ("viewer", only_stream().comm);
	stop(request.owner);
	sleep_ms(LINGER_MS);
	EXPECT_EQ(0, count_streams());
}

TEST_F(tied, a_mapped_stream_lasts_until_the_file_is_unmapped)
{
	int file = open_film(self->disk, 1), other = open_film(self->disk, 1);
	char *mapping = mmap(NULL, PAGE, PROT_READ, MAP_SHARED, file, 0);

	close(file);
	EXPECT_TRUE(be_helped(other, STEADY_RESERVE_TIED | STEADY_RESERVE_MAPPED));
	EXPECT_FALSE(
		be_helped(open_film(self->disk, 1), STEADY_RESERVE_TIED | STEADY_RESERVE_MAPPED));
	close(other);
	sleep_ms(2 * LINGER_MS);
	EXPECT_EQ(1, count_streams());

	munmap(mapping, PAGE);
	sleep_ms(LINGER_MS);
	EXPECT_EQ(0, count_streams());
}

TEST_F(tied, a_recording_is_whole_and_gives_its_space_back)
{
	struct recorder *recorder = unreserved_recorder(self->disk, MB, 0);

	ASSERT_TRUE(be_helped(recorder->output.file, STEADY_RESERVE_TIED));
	record(recorder, 500);
	EXPECT_EQ(STEADY_STREAM_TIED | STEADY_STREAM_WRITE, only_stream().kind);
	close(recorder->output.file);
	sleep_ms(LINGER_MS + 500);

	EXPECT_EQ(0, get(self->disk, "streams"));
	recorder->output.file = must_open(recorder->output.path, O_RDONLY);
	EXPECT_EQ(0, spare_bytes(&recorder->output));
	EXPECT_TRUE(output_is_whole(&recorder->output, recorder->position));
}

/* Whether @file got both kinds of lock that belong to an open file. */
static bool take_locks(int file)
{
	const struct flock whole = { .l_type = F_WRLCK };
	const bool flocked = !flock(file, LOCK_EX | LOCK_NB);

	return !fcntl(file, F_OFD_SETLK, &whole) && flocked;
}

TEST_F(tied, the_programs_last_close_releases_its_locks_and_no_earlier_one)
{
	const struct disk *const disks[] = { &xfs_disk, &ext4_disk };
	const uint32_t directions[] = { 0, STEADY_RESERVE_READ };

	disk_prepare(&ext4_disk);
	for (size_t i = 0; i < ARRAY_SIZE(disks) * ARRAY_SIZE(directions); i++) {
		struct output output = new_output(disks[i / 2], O_RDWR);
		int rival = must_open(output.path, O_RDWR);

		ASSERT_TRUE(take_locks(output.file));
		ASSERT_TRUE(be_helped(output.file, STEADY_RESERVE_TIED | directions[i % 2]));
		ASSERT_EQ(4, write(output.file, "take", 4));
		close(dup(output.file));
		EXPECT_EQ(-1, flock(rival, LOCK_EX | LOCK_NB));
		EXPECT_EQ(-1, fcntl(rival, F_OFD_SETLK, &(struct flock){ .l_type = F_WRLCK }));
		close(output.file);
		EXPECT_EQ_FOR(text("round %zu", i), true, take_locks(rival));
	}
	sleep_ms(LINGER_MS + 1000);
}

TEST_F(tied, a_lease_ends_with_the_last_close_too)
{
	struct output output = new_output(self->disk, O_WRONLY);

	signal(SIGIO, SIG_IGN);
	ASSERT_EQ(0, fcntl(output.file, F_SETLEASE, F_WRLCK));
	ASSERT_TRUE(be_helped(output.file, STEADY_RESERVE_TIED));
	close(output.file);
	EXPECT_LE(0, open(output.path, O_RDONLY | O_NONBLOCK));
	sleep_ms(LINGER_MS + 1000);
}

TEST_F(tied, a_file_that_a_stream_has_left_keeps_no_lock_either)
{
	struct recorder *recorder = new_recorder(self->disk, MB, 0);
	int rival = must_open(recorder->output.path, O_RDWR);

	ASSERT_TRUE(take_locks(recorder->output.file));
	record(recorder, 100);
	drive_set(self->disk, "pause_ms", 200);
	ASSERT_EQ(0, try_move(recorder->stream, new_output(self->disk, O_WRONLY).file).result);
	close(recorder->output.file);
	EXPECT_TRUE(take_locks(rival));
}

TEST_F(tied, a_revoked_stream_lets_go_at_once)
{
	ASSERT_TRUE(be_helped(open_film(self->disk, 1), STEADY_RESERVE_TIED));
	disk_select(self->disk, "none");
	sleep_ms(LINGER_MS);
	EXPECT_EQ(0, count_streams());
}

TEST_F(tied, locating_tells_where_the_last_read_ended_and_whether_there_is_a_stream)
{
	struct steady_locate call = { .fd = open_film(self->disk, 1) };
	char piece[1000];

	lseek(call.fd, 5000, SEEK_SET);
	ASSERT_EQ(0, try_ioctl(control(), STEADY_IOC_LOCATE, &call));
	EXPECT_EQ(5000, call.position);
	EXPECT_EQ(0, call.result);

	ASSERT_EQ(1000, pread(call.fd, piece, sizeof(piece), MB));
	reserve(call.fd, MB);
	ASSERT_EQ(0, try_ioctl(control(), STEADY_IOC_LOCATE, &call));
	EXPECT_EQ(MB + 1000, call.position);
	EXPECT_EQ(STEADY_LOCATED_STREAM, call.result);

	call.fd = control();
	EXPECT_EQ(-ESPIPE, try_ioctl(control(), STEADY_IOC_LOCATE, &call));
}

TEST_HARNESS_MAIN
