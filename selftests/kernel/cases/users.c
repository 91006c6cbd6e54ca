// SPDX-License-Identifier: GPL-2.0
/* One user cannot harm another: limits on what each reserves, and on what it takes beyond that. */
#include <sched.h>
#include <sys/stat.h>

#include "../rig/fixture.h"

FIXED_DISK_FIXTURE(users);

#define ALICE 1001
#define BOB 1002

static struct answer try_idle_stream(int film, uint64_t rate)
{
	const struct steady_reserve request = { film, STEADY_RESERVE_OFFSET, rate,
						.offset = FILM_BYTES };

	return try_request(STEADY_IOC_RESERVE, request);
}

/* Reserves streams of @rate until one is refused, and returns how many it got. */
static int take_all(int film, uint64_t rate, uint32_t *refusal)
{
	struct answer answer;
	int count = 0;

	while ((answer = try_idle_stream(film, rate)).result >= 0)
		count++;
	*refusal = answer.verdict.refusal;
	return count;
}

TEST_F(users, one_has_three_quarters_of_the_time_and_root_has_no_limit)
{
	uint32_t refusal;
	uint64_t fit;
	int stream;

	become(ALICE);
	stream = try_idle_stream(self->film, MB).result;
	take_all(self->film, 2 * MB, &refusal);
	EXPECT_EQ(STEADY_REFUSAL_USER_TIME, refusal);
	EXPECT_RANGE(650000, 675000, get(self->disk, "reserved_us"));
	EXPECT_REFUSAL(EBUSY, STEADY_REFUSAL_USER_TIME, try_set_rate(stream, 10 * MB));

	fit = try_set_rate(stream, 10 * MB).verdict.rate_fit;
	EXPECT_EQ(0, try_set_rate(stream, fit).result);
	EXPECT_REFUSAL(EBUSY, STEADY_REFUSAL_USER_TIME, try_query(self->film, KB));
	close(stream);
	EXPECT_EQ(0, try_query(self->film, KB).result);

	become(BOB);
	EXPECT_LE(0, try_idle_stream(self->film, 10 * MB).result);
	become(0);
	take_all(self->film, 2 * MB, &refusal);
	EXPECT_EQ(STEADY_REFUSAL_DISK_TIME, refusal);
}

TEST_F(users, the_limit_on_memory_is_over_all_disks)
{
	uint32_t refusal;
	int other;

	disk_prepare_fixed(&ext4_disk);
	other = open_film(&ext4_disk, 0);
	set(self->disk, "memory_limit_bytes", 20 * MB);

	become(ALICE);
	EXPECT_LE(0, try_idle_stream(other, 4 * MB).result);
	EXPECT_EQ(3, take_all(self->film, MB, &refusal));
	EXPECT_EQ(STEADY_REFUSAL_USER_MEMORY, refusal);
	become(BOB);
	EXPECT_EQ(2, take_all(self->film, MB, &refusal));
	EXPECT_EQ(STEADY_REFUSAL_MEMORY, refusal);
}

TEST_F(users, the_peaks_of_a_schedule_count_against_its_memory)
{
	const struct schedule schedule = peaked_schedule(80 * KB, 100, 80 * MB);

	set(self->disk, "memory_limit_bytes", 100 * MB);
	EXPECT_EQ(0, try_request(STEADY_IOC_QUERY, schedule_request(self->film, &schedule)).result);
	become(ALICE);
	EXPECT_REFUSAL(EBUSY, STEADY_REFUSAL_USER_MEMORY,
		       try_request(STEADY_IOC_QUERY, schedule_request(self->film, &schedule)));
}

TEST_F(users, a_lower_limit_leaves_streams_alone_and_a_group_counts_whole)
{
	struct steady_reserve requests[] = { { self->film, .rate = KB },
					     { self->film, .rate = KB } };
	int streams[2], first;
	struct steady_group group = group_of(requests, streams, 2);

	set(self->disk, "user_streams", 2);
	become(ALICE);
	first = reserve(self->film, KB);
	EXPECT_EQ(-EBUSY, try_group(&group));
	EXPECT_EQ(STEADY_REFUSAL_USER_STREAMS, requests[1].verdict.refusal);
	EXPECT_LE(0, try_reserve(self->film, KB).result);

	become(0);
	set(self->disk, "user_streams", 0);
	EXPECT_EQ(0, stream_info(first).revoked);
	EXPECT_EQ(0, try_set_rate(first, 1).result);
}

TEST_F(users, a_stream_that_root_reserves_for_a_process_counts_against_its_user)
{
	const pid_t owner = spawn();

	if (!owner) {
		become(ALICE);
		pause();
	}
	sleep_ms(100);
	set(self->disk, "user_streams", 0);
	EXPECT_REFUSAL(
		EBUSY, STEADY_REFUSAL_USER_STREAMS,
		try_request(STEADY_IOC_RESERVE,
			    (struct steady_reserve){ self->film, .rate = KB, .owner = owner }));
}

TEST_F(users, the_ids_of_a_users_own_namespace_are_one_user)
{
	pid_t child;

	set(self->disk, "user_streams", 1);
	become(ALICE);
	reserve(self->film, KB);
	child = spawn();
	if (!child) {
		enter_user_namespace();
		sleep_ms(200);
		_exit(seteuid(7) ||
		      try_query(self->film, KB).verdict.refusal != STEADY_REFUSAL_USER_STREAMS);
	}
	become(0);
	sleep_ms(100);
	write_text(text("/proc/%d/uid_map", child), "0 100000 65536");
	EXPECT_TRUE(succeeds(child));
}

TEST_F(users, a_descriptor_that_cannot_read_the_file_gets_no_read_stream)
{
	const char *path = film_path(self->disk, 0);
	struct steady_reserve request = { .flags = STEADY_RESERVE_READ, .rate = MB };

	request.fd = must_open(path, O_PATH);
	EXPECT_EQ(-EBADF, try_request(STEADY_IOC_RESERVE, request).result);
	request.fd = must_open(path, O_WRONLY);
	EXPECT_REFUSAL(EOPNOTSUPP, STEADY_REFUSAL_OPEN_MODE,
		       try_request(STEADY_IOC_RESERVE, request));
	EXPECT_REFUSAL(EOPNOTSUPP, STEADY_REFUSAL_OPEN_MODE,
		       try_reserve(must_open(path, O_ACCMODE), MB));
	EXPECT_EQ(0, cached_bytes(self->film));
}

TEST_F(users, a_buffer_does_not_pin_what_another_cgroup_has_cached)
{
	const char *neighbour = make_cgroup("neighbour");
	struct player player;

	shell("echo $$ >%s/cgroup.procs && cat %s >/dev/null", neighbour, film_path(self->disk, 0));
	join_cgroup(make_cgroup("viewer"));
	player = film_player(self->disk, 0, 4 * MB);
	ASSERT_TRUE(is_buffered(player.stream, 1000));
	EXPECT_EQ(0, stream_info(player.stream).buffer_bytes);

	write_text(text("%s/memory.max", neighbour), "1M");
	EXPECT_GT(2 * MIB, read_number(text("%s/memory.current", neighbour)));
	play(&player, 3000);
	EXPECT_SMOOTH(player);
	EXPECT_LT(0, stream_info(player.stream).buffer_bytes);
}

#define LOOP_MS 20000

/* One round of a loop that tries to take more than it has reserved. */
struct loop {
	int file;
	int stream;
	int64_t round;
	int64_t refusals;
};

static int64_t some_place(struct loop *loop)
{
	return loop->round * 37 % 127 * MIB;
}

static void read_somewhere(struct loop *loop)
{
	static char block[PAGE] __attribute__((aligned(PAGE)));

	if (pread(loop->file, block, PAGE, some_place(loop)) != PAGE)
		_exit(1);
	posix_fadvise(loop->file, 0, 0, POSIX_FADV_DONTNEED);
}

static void reserve_and_close(struct loop *loop)
{
	const struct steady_reserve request = { loop->file, STEADY_RESERVE_OFFSET, MB,
						.offset = some_place(loop) };
	const struct answer answer = try_request(STEADY_IOC_RESERVE, request);

	loop->refusals += answer.verdict.refusal == STEADY_REFUSAL_CHURN;
	if (answer.result < 0)
		sleep_ms(20);
	else
		is_buffered(answer.result, 100);
	close(answer.result);
	posix_fadvise(loop->file, 0, 0, POSIX_FADV_DONTNEED);
}

static void write_and_sync(struct loop *loop)
{
	if (pwrite(loop->file, "x", 1, loop->round % 64 * 16 * PAGE) != 1 || fdatasync(loop->file))
		_exit(1);
}

/* Runs @step as ALICE beside other IO. Returns the percentage of the disk that was streams' time. */
static int take_in_loop(const struct disk *disk, struct loop *loop, void (*step)(struct loop *))
{
	const int64_t end = clock_now_ns() + LOOP_MS * NS_PER_MS;
	const int64_t before_us = get(disk, "stream_time_us");

	for (; clock_now_ns() < end; loop->round++)
		step(loop);
	return (get(disk, "stream_time_us") - before_us) / (LOOP_MS * 10);
}

FIXED_DISK_FIXTURE(loops);

static struct loop begin_loop(const struct disk *disk, int file)
{
	seeking_start(disk);
	reserve_at(open_film(disk, 0), 1, FILM_BYTES);
	become(ALICE);
	return (struct loop){ .file = file };
}

/* 2 s of credit and a twentieth of the time are 15%, and the rest is for the stream's own. */
#define EXPECT_NO_GAIN(percent) EXPECT_RANGE(1, 22, percent)

TEST_F(loops, reserving_in_a_loop_gains_nothing_and_closing_all_streams_clears_no_debt)
{
	struct loop loop = begin_loop(self->disk, open_long_blank(self->disk, 0));

	EXPECT_NO_GAIN(take_in_loop(self->disk, &loop, reserve_and_close));
	EXPECT_LT(0, loop.refusals);
	become(BOB);
	EXPECT_LE(0, try_reserve(self->film, MB).result);
	become(ALICE);
	sleep_ms(3000);
	EXPECT_LE(0, try_reserve(self->film, MB).result);
}

TEST_F(loops, jumping_in_a_loop_gains_nothing_however_many_streams_do_it)
{
	struct loop loop = begin_loop(self->disk, open_long_blank(self->disk, 0));

	for (int i = 0; i < 6; i++)
		reserve(loop.file, 10 * KB);
	EXPECT_RANGE(1, 30, take_in_loop(self->disk, &loop, read_somewhere));
}

TEST_F(loops, jumping_in_the_file_of_anothers_stream_is_best_effort)
{
	const int file = open_long_blank(self->disk, 0), stream = reserve(file, KB);
	struct loop loop = begin_loop(self->disk, open_long_blank(self->disk, 0));
	const pid_t child = spawn();

	if (!child) {
		for (loop.round = 1; loop.round < 50; loop.round++)
			read_somewhere(&loop);
		_exit(0);
	}
	EXPECT_TRUE(succeeds(child));
	EXPECT_GT(128 * KIB, stream_info(stream).disk_bytes);
}

TEST_F(loops, small_direct_reads_in_a_loop_gain_nothing)
{
	struct loop loop;

	close(open_long_blank(self->disk, 0));
	loop = begin_loop(self->disk,
			  must_open(disk_path(self->disk, "long0"), O_RDONLY | O_DIRECT));
	reserve(loop.file, 2 * MB);
	EXPECT_NO_GAIN(take_in_loop(self->disk, &loop, read_somewhere));
}

TEST_F(loops, syncing_in_a_loop_gains_nothing)
{
	const int file = new_output(self->disk, O_WRONLY).file;
	struct loop loop;
	int stream;

	write_film(file, 0, 4 * MIB);
	EXPECT_EQ(0, fsync(file));
	loop = begin_loop(self->disk, file);
	stream = reserve(file, 10 * KB);
	TH_LOG("with the journal: %d%%", take_in_loop(self->disk, &loop, write_and_sync));
	EXPECT_NO_GAIN(stream_info(stream).disk_time_ns / (LOOP_MS * NS_PER_MS / 100));
}

TEST_F(loops, a_viewer_who_jumps_now_and_then_is_always_served_at_once)
{
	struct loop loop = begin_loop(self->disk, open_long_blank(self->disk, 0));
	struct player player = { loop.file, reserve(loop.file, MB), MB, .blank = true };

	for (int jump = 1; jump < 10; jump++) {
		player_seek(&player, jump * 37 % 120 * MIB);
		play(&player, 2000);
	}
	EXPECT_SMOOTH(player);
}

TEST_HARNESS_MAIN
