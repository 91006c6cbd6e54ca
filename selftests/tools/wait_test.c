// SPDX-License-Identifier: GPL-2.0
// test: host
/* A pipe stands in for a stream: a full one is not buffered yet, and a broken one is revoked. */
#include <fcntl.h>
#include <kselftest_harness.h>
#include <steady.h>
#include <sys/time.h>

static int readers[2], streams[2];
static volatile sig_atomic_t ticks;
static char page[4096];

static void make_streams(void)
{
	for (int i = 0; i < 2; i++) {
		int ends[2];

		if (pipe2(ends, O_NONBLOCK))
			abort();
		readers[i] = ends[0];
		streams[i] = ends[1];
		while (write(streams[i], page, sizeof(page)) > 0)
			;
	}
}

static void buffer(int index)
{
	while (read(readers[index], page, sizeof(page)) > 0)
		;
}

static void buffer_at_third_tick(int number)
{
	if (number == SIGALRM && ++ticks == 3)
		buffer(1);
}

TEST(it_waits_for_every_stream)
{
	make_streams();
	EXPECT_EQ(-ETIMEDOUT, steady_wait_buffered(streams, 2, 0));
	buffer(0);
	EXPECT_EQ(0, steady_wait_buffered(streams, 1, 0));
	EXPECT_EQ(-ETIMEDOUT, steady_wait_buffered(streams, 2, 10));
	buffer(1);
	EXPECT_EQ(0, steady_wait_buffered(streams, 2, 0));
}

TEST(a_signal_does_not_end_the_wait)
{
	const struct itimerval often = { .it_value.tv_usec = 5000, .it_interval.tv_usec = 5000 };

	make_streams();
	buffer(0);
	signal(SIGALRM, buffer_at_third_tick);
	ASSERT_EQ(0, setitimer(ITIMER_REAL, &often, NULL));
	EXPECT_EQ(0, steady_wait_buffered(streams, 2, -1));
	EXPECT_GE(ticks, 3);
}

TEST(a_revoked_stream_ends_it)
{
	make_streams();
	close(readers[1]);
	EXPECT_EQ(-ENODEV, steady_wait_buffered(streams, 2, -1));
}

TEST(what_is_no_descriptor_is_not_waited_for)
{
	make_streams();
	close(streams[1]);
	EXPECT_EQ(-EBADF, steady_wait_buffered(streams, 2, -1));
	streams[1] = -EBUSY;
	EXPECT_EQ(-EBADF, steady_wait_buffered(streams, 2, -1));
	EXPECT_EQ(-EFAULT, steady_wait_buffered(NULL, 1, -1));
	EXPECT_EQ(0, steady_wait_buffered(NULL, 0, -1));
}

TEST_HARNESS_MAIN
