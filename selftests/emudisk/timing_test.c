// SPDX-License-Identifier: GPL-2.0
/* The presets take the time that their figures say. The virtual clock makes this repeatable. */
// test: suite=extra usually=6.12
#include <err.h>
#include <fcntl.h>
#include <pthread.h>
#include <time.h>

#include <kselftest_harness.h>

#define KIB 1024LL
#define MIB (1024 * KIB)
#define DEPTH 32
#define SAMPLE_SECONDS 20

/* Passes if @value is within @percent of @expected. */
#define EXPECT_NEAR(expected, percent, value)                                  \
	do {                                                                   \
		double measured = (value);                                     \
		TH_LOG("%s: %.4g", #value, measured);                          \
		EXPECT_TRUE(measured > (expected) * (1 - (percent) / 100.0) && \
			    measured < (expected) * (1 + (percent) / 100.0));  \
	} while (0)

struct reader {
	pthread_t thread;
	double until;
	int fd;
	int reads;
	unsigned short seed[3];
};

static char buffer[4 * MIB] __attribute__((aligned(2 * MIB)));

static double seconds(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec + now.tv_nsec / 1e9;
}

/* Returns the disk, with no scheduler to reorder or merge the reads. */
static int open_disk(const char *preset)
{
	char command[200];
	int fd;

	snprintf(command, sizeof(command),
		 "emudisk remove ea 2>/dev/null; emudisk add ea %s && cd /sys/block/ea/queue && "
		 "echo none >scheduler && echo 2 >nomerges",
		 preset);
	fd = system(command) ? -1 : open("/dev/ea", O_RDWR | O_DIRECT);
	if (fd < 0)
		errx(1, "cannot make a %s disk", preset);
	return fd;
}

static off_t place(int fd, double fraction)
{
	return (off_t)(lseek(fd, 0, SEEK_END) * fraction) / (4 * KIB) * (4 * KIB);
}

/* Returns the seconds that it took. */
static double timed_read(int fd, off_t offset, ssize_t bytes)
{
	double start = seconds();

	if (pread(fd, buffer, bytes, offset) != bytes)
		err(1, "pread");
	return seconds() - start;
}

static double timed_write(int fd, off_t offset, ssize_t bytes)
{
	double start = seconds();

	if (pwrite(fd, buffer, bytes, offset) != bytes)
		err(1, "pwrite");
	return seconds() - start;
}

static double timed_flush(int fd)
{
	double start = seconds();

	if (fdatasync(fd))
		err(1, "fdatasync");
	return seconds() - start;
}

static void *read_at_random(void *argument)
{
	struct reader *reader = argument;

	for (; seconds() < reader->until; reader->reads++)
		timed_read(reader->fd, place(reader->fd, erand48(reader->seed)), 4 * KIB);
	return NULL;
}

static double random_reads_a_second(int fd, int depth, double duration)
{
	struct reader readers[DEPTH];
	double start = seconds();
	int reads = 0;

	for (int i = 0; i < depth; i++) {
		readers[i] =
			(struct reader){ .fd = fd, .seed = { 1, i }, .until = start + duration };
		pthread_create(&readers[i].thread, NULL, read_at_random, &readers[i]);
	}
	for (int i = 0; i < depth; i++) {
		pthread_join(readers[i].thread, NULL);
		reads += readers[i].reads;
	}
	return reads / (seconds() - start);
}

static double sequential_mb_s(int fd, double fraction)
{
	off_t offset = place(fd, fraction);
	double start;

	timed_read(fd, offset, MIB / 2);
	start = seconds();
	for (int i = 1; i <= 16; i++)
		timed_read(fd, offset + i * MIB / 2, MIB / 2);
	return 8 * MIB / 1e6 / (seconds() - start);
}

TEST(preset_7200_gives_78_random_reads_and_197_from_a_full_queue)
{
	int fd = open_disk("7200");

	EXPECT_NEAR(78, 3, random_reads_a_second(fd, 1, SAMPLE_SECONDS));
	EXPECT_NEAR(197, 5, random_reads_a_second(fd, DEPTH, 8));
}

TEST(preset_7200_streams_187_mb_s_over_its_zones)
{
	int fd = open_disk("7200");
	double sum = 0;

	for (int zone = 0; zone < 16; zone++)
		sum += sequential_mb_s(fd, zone / 15.001);
	EXPECT_NEAR(187, 2, sum / 16);
	EXPECT_NEAR(250, 1, sequential_mb_s(fd, 0));
	EXPECT_NEAR(120, 1, sequential_mb_s(fd, 0.99));
}

TEST(preset_5400_is_slower)
{
	int fd = open_disk("5400");

	EXPECT_NEAR(55, 4, random_reads_a_second(fd, 1, SAMPLE_SECONDS));
	EXPECT_NEAR(180, 1, sequential_mb_s(fd, 0));
	EXPECT_NEAR(85, 1, sequential_mb_s(fd, 0.99));
}

TEST(preset_wd400bb_gains_nothing_from_a_queue)
{
	int fd = open_disk("wd400bb");

	EXPECT_NEAR(74, 4, random_reads_a_second(fd, DEPTH, SAMPLE_SECONDS));
	EXPECT_NEAR(31, 1, sequential_mb_s(fd, 0));
	EXPECT_NEAR(21, 1, sequential_mb_s(fd, 0.99));
}

TEST(preset_solid_state_takes_80_us_and_500_mb_s)
{
	int fd = open_disk("solid-state");

	EXPECT_NEAR(1e6 / (80 + 4096 / 500.0), 2, random_reads_a_second(fd, 4, 0.2));
	EXPECT_NEAR(MIB / 2.0 / (80 + MIB / 2.0 / 500), 5, sequential_mb_s(fd, 0.5));
}

TEST(reading_a_block_again_takes_one_turn)
{
	int fd = open_disk("7200");

	timed_read(fd, 100 * MIB, 4 * KIB);
	EXPECT_NEAR(60.0 / 7200, 1, timed_read(fd, 100 * MIB, 4 * KIB));
}

TEST(an_idle_drive_looks_2_mib_ahead)
{
	int fd = open_disk("wd400bb");

	timed_read(fd, 0, 4 * MIB);
	sleep(1);
	EXPECT_NEAR(MIB / 100e6, 5, timed_read(fd, 4 * MIB, MIB));
	sleep(1);
	EXPECT_NEAR(2 * MIB / 31e6, 5, timed_read(fd, 5 * MIB, 4 * MIB));
}

/* Two of these keep a command in the queue that is always nearer than a far one. */
static void *read_near_the_start(void *argument)
{
	struct reader *reader = argument;

	while (seconds() < reader->until)
		timed_read(reader->fd, 0, 4 * KIB);
	return NULL;
}

TEST(a_far_command_waits_one_second_and_no_longer)
{
	struct reader near = { .fd = open_disk("7200"), .until = seconds() + 3 };

	pthread_create(&near.thread, NULL, read_near_the_start, &near);
	pthread_create(&near.thread, NULL, read_near_the_start, &near);
	usleep(100000);
	EXPECT_NEAR(1.02, 2, timed_read(near.fd, place(near.fd, 0.99), 4 * KIB));
}

TEST(a_cached_write_takes_the_bus_and_its_flush_takes_the_medium)
{
	int fd = open_disk("7200 write_cache=1");

	timed_write(fd, 0, MIB / 2);
	timed_flush(fd);
	EXPECT_NEAR(0.003, 5, timed_flush(fd));
	EXPECT_NEAR(4 * MIB / 600e6, 10, timed_write(fd, MIB / 2, 4 * MIB));
	EXPECT_NEAR(4 * MIB / 250e6 - 4 * MIB / 600e6 + 0.003, 10, timed_flush(fd));
}

TEST(a_full_cache_takes_writes_as_fast_as_the_medium)
{
	int fd = open_disk("wd400bb write_cache=1");
	double sum = 0;

	for (int i = 0; i < 16; i++)
		timed_write(fd, i * 4 * MIB, 4 * MIB);
	for (int i = 16; i < 24; i++)
		sum += timed_write(fd, i * 4 * MIB, 4 * MIB);
	EXPECT_NEAR(32 * MIB / 31e6, 5, sum);
	EXPECT_NEAR(32 * MIB / 31e6, 5, timed_flush(fd));
}

TEST(scattered_writes_go_back_nearest_first)
{
	int fd = open_disk("7200 write_cache=1");
	unsigned short seed[3] = { 1 };
	double sum = 0;

	for (int i = 0; i < 200; i++)
		sum += timed_write(fd, place(fd, erand48(seed)), 4 * KIB);
	EXPECT_TRUE(sum < 0.05);
	/* In the order of their arrival, each would take 1/78 s. */
	EXPECT_NEAR(0.004, 25, timed_flush(fd) / 200);
}

TEST(a_busy_drive_keeps_a_write_for_two_seconds)
{
	struct reader near = { .fd = open_disk("7200 write_cache=1"), .until = seconds() + 4 };
	off_t far = place(near.fd, 0.99);

	pthread_create(&near.thread, NULL, read_near_the_start, &near);
	usleep(100000);
	timed_write(near.fd, far, 4 * MIB);
	usleep(1500000);
	EXPECT_TRUE(timed_flush(near.fd) > 4 * MIB / 120e6);
	timed_write(near.fd, far, 4 * MIB);
	usleep(2200000);
	EXPECT_TRUE(timed_flush(near.fd) < 0.015);
}

TEST_HARNESS_MAIN
