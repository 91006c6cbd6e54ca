// SPDX-License-Identifier: GPL-2.0
/* The stream descriptor, its counters, and the list of streams. */
#include <pthread.h>
#include <sched.h>
#include <sys/epoll.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>

#include "../rig/fixture.h"

FIXED_DISK_FIXTURE(stream);

TEST_F(stream, a_stream_says_whose_it_is_and_what_it_reads)
{
	const struct disk *disk = &partitioned_disk;
	struct steady_stream_info info;
	struct stat file_status, disk_status;
	struct answer answer;
	int file;

	disk_prepare(disk);
	file = open_film(disk, 0);
	ASSERT_EQ(0, fstat(file, &file_status));
	ASSERT_EQ(0, fstat(disk_curve(disk).fd, &disk_status));
	prctl(PR_SET_NAME, "\033[m\"\n\xff 0123456789");
	become(NOBODY);
	answer = try_reserve(file, 1234567);
	ASSERT_LE(0, answer.result);

	info = stream_info(answer.result);
	EXPECT_NE(0, info.id);
	EXPECT_EQ(1234567, info.rate);
	EXPECT_RANGE(8 * NS_PER_MS, answer.verdict.time_ns, info.time_ns);
	EXPECT_EQ(answer.verdict.buffer_bytes, info.buffer_limit_bytes);
	EXPECT_EQ(file_status.st_ino, info.inode);
	EXPECT_EQ(file_status.st_dev, makedev(info.fs_major, info.fs_minor));
	EXPECT_EQ(disk_status.st_rdev, makedev(info.disk_major, info.disk_minor));
	EXPECT_EQ(getpid(), info.pid);
	EXPECT_EQ(NOBODY, info.uid);
	EXPECT_EQ(file, info.fd);
	EXPECT_EQ(STEADY_REVOKED_NONE, info.revoked);
	EXPECT_STREQ("\033[m\"\n\xff 01234567", info.comm);
}

static void *reserve_as_named_thread(void *descriptor)
{
	int *const file_then_stream = descriptor;

	prctl(PR_SET_NAME, "pool-worker");
	*file_then_stream = try_reserve(*file_then_stream, MB).result;
	return NULL;
}

TEST_F(stream, a_stream_is_named_after_the_process_and_not_the_thread)
{
	int descriptor = self->film;
	pthread_t thread;

	prctl(PR_SET_NAME, "server");
	ASSERT_EQ(0, pthread_create(&thread, NULL, reserve_as_named_thread, &descriptor));
	ASSERT_EQ(0, pthread_join(thread, NULL));
	ASSERT_LE(0, descriptor);
	EXPECT_STREQ("server", stream_info(descriptor).comm);
}

TEST_F(stream, a_streams_counters_follow_its_reader)
{
	struct steady_stream_info info;
	struct player player;
	int64_t busy_ns;

	drive_watch(self->disk, self->film, FILM_BYTES);
	busy_ns = drive_get(self->disk, "watched_ns");
	player = film_player(self->disk, 0, MB);
	info = stream_info(player.stream);
	EXPECT_EQ(0, info.position);
	EXPECT_EQ(0, info.slack_last_ns);

	/* A read that comes before the feeder's goes to an idle disk as best effort. */
	sleep_ms(100);
	play(&player, 4500);
	info = stream_info(player.stream);
	busy_ns = drive_get(self->disk, "watched_ns") - busy_ns;
	EXPECT_SAME(player.position, info.position);
	EXPECT_RANGE(1, BUFFER_BYTES(MB), info.ahead_bytes);
	EXPECT_RANGE(info.ahead_bytes, BUFFER_BYTES(MB), info.buffer_bytes);
	EXPECT_RANGE(info.position, info.position + BUFFER_BYTES(MB), info.disk_bytes);
	EXPECT_RANGE(busy_ns * 8 / 10, busy_ns * 12 / 10, info.disk_time_ns);
	EXPECT_RANGE(4, 5, info.cycles);
	EXPECT_RANGE(1, 2 * NS_PER_S, info.slack_last_ns);
	EXPECT_RANGE(1, info.slack_last_ns, info.slack_least_ns);
	EXPECT_EQ(0, info.misses);
	EXPECT_EQ(0, info.jumps);
	EXPECT_EQ(0, stream_events(player.stream, 0));
}

TEST_F(stream, a_reservation_ends_with_the_last_copy_of_its_descriptor)
{
	int stream = reserve(self->film, MB), copy = dup(stream);

	close(stream);
	close(self->film);
	sleep_ms(1100);
	EXPECT_EQ(1, get(self->disk, "streams"));
	EXPECT_RANGE(MB, BUFFER_BYTES(MB), stream_info(copy).ahead_bytes);

	close(copy);
	EXPECT_EQ(0, get(self->disk, "streams"));
	EXPECT_EQ(0, count_streams());
}

TEST_F(stream, a_reservation_ends_at_exec)
{
	pid_t child = spawn();

	if (!child) {
		reserve(self->film, MB);
		sleep_ms(200);
		execlp("sleep", "sleep", "10", NULL);
		_exit(1);
	}
	sleep_ms(100);
	EXPECT_EQ(1, get(self->disk, "streams"));
	sleep_ms(200);
	EXPECT_EQ(0, get(self->disk, "streams"));
	EXPECT_TRUE(stop(child));
}

/* The kills fall before, during and after the first IO. An open file would keep the mount busy. */
TEST_F(stream, a_killed_program_leaks_nothing)
{
	const char *state, *mount_point = disk_path(self->disk, "");

	close(self->film);
	state = disk_state(self->disk);
	for (int ms = 1; ms < 2000; ms *= 3) {
		pid_t child = spawn();

		if (!child) {
			struct player player = film_player(self->disk, 0, 4 * MB);

			play(&player, 3000);
			_exit(1);
		}
		sleep_ms(ms);
		EXPECT_EQ(1, get(self->disk, "streams"));
		EXPECT_TRUE(stop(child));
		EXPECT_STREQ(state, disk_state(self->disk));
		EXPECT_EQ(0, get(self->disk, "buffer_bytes"));
		drop_caches();
	}
	shell("umount %s && mount -t xfs -o noatime %s %s", mount_point, disk_volume(self->disk),
	      mount_point);
}

TEST_F(stream, a_rate_change_is_judged_with_the_old_rate_given_back)
{
	uint64_t alone = try_query(self->film, 1).verdict.rate_fit;
	int stream = reserve(self->film, alone / 2);
	const char *state = disk_state(self->disk);
	struct answer answer = try_set_rate(stream, alone + 1);

	EXPECT_REFUSAL(EBUSY, STEADY_REFUSAL_DISK_TIME, answer);
	EXPECT_EQ(alone, answer.verdict.rate_fit);
	EXPECT_EQ(alone / 2, stream_info(stream).rate);
	EXPECT_STREQ(state, disk_state(self->disk));
	EXPECT_EQ(1, get(self->disk, "refusals"));

	answer = try_set_rate(stream, alone);
	EXPECT_EQ(0, answer.result);
	EXPECT_EQ(alone, stream_info(stream).rate);
	EXPECT_EQ(answer.verdict.buffer_bytes, stream_info(stream).buffer_limit_bytes);

	EXPECT_EQ(0, try_set_rate(stream, alone / 2).result);
	EXPECT_STREQ(state, disk_state(self->disk));
}

TEST_F(stream, a_higher_rate_needs_memory_and_a_lower_one_is_never_refused)
{
	int stream = reserve(self->film, MB);

	ASSERT_EQ(0, try_set(self->disk, "memory_limit_bytes",
			     get(self->disk, "memory_reserved_bytes")));
	EXPECT_REFUSAL(EBUSY, STEADY_REFUSAL_MEMORY, try_set_rate(stream, MB + 2 * PAGE));
	EXPECT_EQ(0, try_set_rate(stream, MB).result);

	write_text(queue_path(self->disk, "nr_requests"), "8");
	EXPECT_EQ(0, try_set_rate(stream, MB / 2).result);
	EXPECT_REFUSAL(ENOBUFS, STEADY_REFUSAL_SHORT_QUEUE, try_set_rate(stream, MB));
	EXPECT_EQ(MB / 2, stream_info(stream).rate);
}

TEST_F(stream, a_miss_wakes_poll_until_the_counters_are_read)
{
	struct player player = film_player(self->disk, 0, MB);
	struct steady_stream_info info;
	int64_t paused;

	player_start(&player, 7000);
	EXPECT_EQ(0, stream_events(player.stream, 1500));

	/* It is news while the drive is still silent, not only once the data has come. */
	drive_set(self->disk, "pause_ms", 4000);
	paused = clock_now_ns();
	EXPECT_EQ(POLLIN | POLLPRI, stream_events(player.stream, 6000));
	EXPECT_RANGE(0, 3500 * NS_PER_MS, clock_now_ns() - paused);
	player_join(&player);

	ASSERT_EQ(1, list_streams(0, &info, 1));
	EXPECT_EQ(POLLIN | POLLPRI, stream_events(player.stream, 0));
	info = stream_info(player.stream);
	EXPECT_EQ(0, stream_events(player.stream, 0));

	EXPECT_LT(0, player.pace.stalls);
	EXPECT_RIGHT_DATA(player);
	EXPECT_RANGE(1, 10, info.misses);
	EXPECT_SAME(info.misses, get(self->disk, "misses"));
	EXPECT_RANGE(-4 * NS_PER_S, -1, info.slack_least_ns);
	EXPECT_STREQ("running", get_text(self->disk, "state"));

	/* The stream has recovered. */
	player.pace.stalls = 0;
	play(&player, 3000);
	EXPECT_EQ(0, player.pace.stalls);
	EXPECT_EQ(0, stream_events(player.stream, 0));
	EXPECT_LT(0, stream_info(player.stream).slack_last_ns);
}

TEST_F(stream, a_revocation_wakes_epoll_and_stays)
{
	struct epoll_event event = { .events = EPOLLIN | EPOLLPRI };
	int stream = reserve(self->film, MB), epoll = epoll_create1(0);

	ASSERT_EQ(0, epoll_ctl(epoll, EPOLL_CTL_ADD, stream, &event));
	EXPECT_EQ(0, epoll_wait(epoll, &event, 1, 100));
	disk_select(self->disk, "none");
	EXPECT_EQ(1, epoll_wait(epoll, &event, 1, 100));
	EXPECT_EQ(EPOLLHUP, event.events);
	EXPECT_EQ(STEADY_REVOKED_DETACHED, stream_info(stream).revoked);
	EXPECT_EQ(POLLHUP, stream_events(stream, 0));
}

TEST_F(stream, the_list_pages_through_all_disks_by_rising_id)
{
	struct steady_stream_info page[3];
	uint64_t ids[7];
	int streams[7];
	int other;

	disk_prepare(&partitioned_disk);
	other = open_film(&partitioned_disk, 0);
	EXPECT_EQ(0, list_streams(0, page, 3));
	for (int i = 0; i < 7; i++) {
		streams[i] = reserve(i % 2 ? other : self->film, 1000 + i);
		ids[i] = stream_info(streams[i]).id;
		EXPECT_LT(i ? ids[i - 1] : 0, ids[i]);
	}

	for (int first = 0; first < 7; first += 3) {
		int listed = list_streams(first ? ids[first - 1] : 0, page, 3);

		EXPECT_EQ(first < 6 ? 3 : 1, listed);
		for (int i = 0; i < listed; i++) {
			EXPECT_EQ(ids[first + i], page[i].id);
			EXPECT_SAME(1000 + first + i, page[i].rate);
		}
	}
	EXPECT_EQ(0, list_streams(ids[6], page, 3));
	EXPECT_EQ(0, list_streams(UINT64_MAX, page, 3));
	EXPECT_EQ(0, list_streams(0, NULL, 0));

	/* A stream that ends between two pages neither loses the place nor passes its id on. */
	close(streams[2]);
	close(streams[6]);
	EXPECT_EQ(3, list_streams(ids[2], page, 3));
	EXPECT_EQ(ids[3], page[0].id);
	EXPECT_LT(ids[6], stream_info(reserve(self->film, KB)).id);
}

TEST_F(stream, only_root_and_the_devices_group_may_open_it)
{
	become(NOBODY);
	EXPECT_EQ(-1, open(STEADY_DEVICE, O_RDONLY));
	EXPECT_EQ(EACCES, errno);
	become(0);
	ASSERT_EQ(0, setegid(0));
	ASSERT_EQ(0, seteuid(NOBODY));
	EXPECT_LE(0, open(STEADY_DEVICE, O_RDONLY));
}

TEST_F(stream, the_open_file_has_O_NOATIME_for_as_long_as_it_has_a_stream)
{
	int own = must_open(film_path(self->disk, 0), O_RDONLY | O_NOATIME);
	int first = reserve(self->film, MB), second = reserve(self->film, MB);

	EXPECT_EQ(O_NOATIME, fcntl(self->film, F_GETFL) & O_NOATIME);
	close(first);
	EXPECT_EQ(O_NOATIME, fcntl(self->film, F_GETFL) & O_NOATIME);
	close(second);
	EXPECT_EQ(0, fcntl(self->film, F_GETFL) & O_NOATIME);

	close(reserve(own, MB));
	EXPECT_EQ(O_NOATIME, fcntl(own, F_GETFL) & O_NOATIME);
}

TEST_F(stream, a_user_reserves_and_lists_only_their_own_streams)
{
	struct steady_stream_info page[1];

	reserve(self->film, KB);
	become(1000);
	reserve(self->film, 2 * KB);
	become(NOBODY);
	EXPECT_EQ(0, count_streams());
	reserve(self->film, 3 * KB);
	EXPECT_EQ(1, count_streams());

	/* Hidden streams must not use up the page. */
	EXPECT_EQ(1, list_streams(0, page, 1));
	EXPECT_EQ(3 * KB, page[0].rate);
	become(0);
	EXPECT_EQ(3, count_streams());

	enter_user_namespace();
	EXPECT_EQ(1, count_streams());
}

TEST_F(stream, a_container_sees_the_owner_in_its_own_terms)
{
	int stream = reserve(self->film, KB);
	pid_t child;

	ASSERT_EQ(0, unshare(CLONE_NEWUSER | CLONE_NEWPID));
	write_text("/proc/self/uid_map", "1234 0 1");
	child = spawn();
	if (!child) {
		EXPECT_EQ(0, stream_info(stream).pid);
		EXPECT_EQ(1234, stream_info(stream).uid);
		EXPECT_EQ(1, stream_info(reserve(self->film, KB)).pid);
		_exit(0);
	}
	EXPECT_TRUE(succeeds(child));
}

TEST_HARNESS_MAIN
