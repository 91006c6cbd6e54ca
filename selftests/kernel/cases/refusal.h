/* SPDX-License-Identifier: GPL-2.0 */
/* Each reason for a refusal. The watchdog's is in lifetime.h. */
#include <sys/resource.h>

#include "../rig/fixture.h"

DISK_FIXTURE(refusal);

/* A query and a reservation are refused alike, and only the reservation is counted. */
#define EXPECT_COUNTED_REFUSAL(error, reason, file, rate)               \
	do {                                                            \
		const char *state = disk_state(self->disk);             \
		int64_t refusals = get(self->disk, "refusals");         \
                                                                        \
		EXPECT_REFUSAL(error, reason, try_query(file, rate));   \
		EXPECT_EQ(refusals, get(self->disk, "refusals"));       \
		EXPECT_REFUSAL(error, reason, try_reserve(file, rate)); \
		EXPECT_EQ(refusals + 1, get(self->disk, "refusals"));   \
		EXPECT_STREQ(state, disk_state(self->disk));            \
	} while (0)

/* No rate would help, so the verdict holds nothing but the reason, whatever it held before. */
#define EXPECT_FLAT_REFUSAL(error, reason, file)                                    \
	do {                                                                        \
		struct steady_reserve request = { file, .rate = MB,                 \
						  .verdict = { 9, 0, 9, 9, 9 } };   \
		struct steady_verdict expected = { .refusal = (reason) };           \
		struct answer answer = try_request(STEADY_IOC_RESERVE, request);    \
                                                                                    \
		EXPECT_REFUSAL(error, reason, answer);                              \
		EXPECT_EQ(0, memcmp(&expected, &answer.verdict, sizeof(expected))); \
		EXPECT_REFUSAL(error, reason, try_query(request.fd, MB));           \
	} while (0)

TEST_F(refusal, disk_time_refuses_just_above_the_rate_that_fits)
{
	struct steady_verdict verdict;

	reserve(open_film(self->disk, 1), 20 * MB);
	EXPECT_COUNTED_REFUSAL(EBUSY, STEADY_REFUSAL_DISK_TIME, self->film, STEADY_RATE_MAX);

	verdict = try_reserve(self->film, 240 * MB).verdict;
	EXPECT_EQ(STEADY_REFUSAL_DISK_TIME, verdict.refusal);
	EXPECT_RANGE(900 * NS_PER_MS, 2500 * NS_PER_MS, verdict.time_ns);
	EXPECT_RANGE(480 * MB, BUFFER_BYTES(240 * MB), verdict.buffer_bytes);
	EXPECT_RANGE(50 * MB, 200 * MB, verdict.rate_fit);

	EXPECT_COUNTED_REFUSAL(EBUSY, STEADY_REFUSAL_DISK_TIME, self->film, verdict.rate_fit + 1);
	EXPECT_LE(0, try_reserve(self->film, verdict.rate_fit).result);
	EXPECT_RANGE(899000, 900000, get(self->disk, "reserved_us"));

	verdict = try_reserve(self->film, 1).verdict;
	EXPECT_EQ(STEADY_REFUSAL_DISK_TIME, verdict.refusal);
	EXPECT_EQ(0, verdict.rate_fit);
}

TEST_F(refusal, memory_refuses_just_above_the_rate_that_fits)
{
	struct steady_verdict verdict;

	ASSERT_EQ(0, try_set(self->disk, "memory_limit_bytes", 5 * MB));
	reserve(open_film(self->disk, 1), MB);
	EXPECT_COUNTED_REFUSAL(EBUSY, STEADY_REFUSAL_MEMORY, self->film, 2 * MB);

	verdict = try_reserve(self->film, 2 * MB).verdict;
	EXPECT_RANGE(8 * NS_PER_MS, 60 * NS_PER_MS, verdict.time_ns);
	EXPECT_RANGE(4 * MB, BUFFER_BYTES(2 * MB), verdict.buffer_bytes);
	EXPECT_RANGE(1300 * KB, 1500 * KB, verdict.rate_fit);

	EXPECT_COUNTED_REFUSAL(EBUSY, STEADY_REFUSAL_MEMORY, self->film, verdict.rate_fit + 1);
	EXPECT_LE(0, try_reserve(self->film, verdict.rate_fit).result);
	EXPECT_RANGE(5 * MB - 2 * PAGE, 5 * MB, get(self->disk, "memory_reserved_bytes"));
	EXPECT_EQ(0, try_reserve(self->film, 1).verdict.rate_fit);
}

/* The curve is of a disk so fast, and the file so short, that only the count can refuse. */
TEST_F(refusal, the_stream_after_the_most_is_refused)
{
	const struct rlimit descriptors = { 2 * STEADY_STREAMS_MAX, 2 * STEADY_STREAMS_MAX };
	struct steady_load_curve request = disk_curve(self->disk);
	int stream = -1;

	scale_curve(&request.curve, 0.3);
	ASSERT_EQ(0, try_load_curve(request));
	ASSERT_EQ(0, try_set(self->disk, "cycle_ms", 16000));
	ASSERT_EQ(0, try_set(self->disk, "memory_limit_bytes", ram_bytes()));
	ASSERT_EQ(0, setrlimit(RLIMIT_NOFILE, &descriptors));

	for (int i = 0; i < STEADY_STREAMS_MAX; i++)
		stream = reserve_at(self->film, 1, FILM_BYTES);
	EXPECT_EQ(STEADY_STREAMS_MAX, get(self->disk, "streams"));
	EXPECT_EQ(STEADY_STREAMS_MAX, count_streams());
	EXPECT_FLAT_REFUSAL(EBUSY, STEADY_REFUSAL_STREAMS, self->film);
	EXPECT_EQ(1, get(self->disk, "refusals"));

	EXPECT_EQ(0, try_set_rate(stream, 2).result);
	close(stream);
	EXPECT_LE(0, try_reserve(self->film, 1).result);
}

TEST_F(refusal, a_disk_without_a_curve_refuses)
{
	disk_reselect(self->disk);
	EXPECT_COUNTED_REFUSAL(ENODATA, STEADY_REFUSAL_NO_CURVE, self->film, MB);
	EXPECT_FLAT_REFUSAL(ENODATA, STEADY_REFUSAL_NO_CURVE, self->film);
}

TEST_F(refusal, a_disk_with_another_scheduler_refuses)
{
	disk_select(self->disk, "mq-deadline");
	EXPECT_FLAT_REFUSAL(ENODEV, STEADY_REFUSAL_NOT_SELECTED, self->film);
	disk_select(self->disk, "none");
	EXPECT_FLAT_REFUSAL(ENODEV, STEADY_REFUSAL_NOT_SELECTED, self->film);
}

TEST_F(refusal, a_file_that_is_not_on_ext4_or_xfs_is_refused)
{
	const int files[] = {
		must_open("/tmp/in-memory", O_RDONLY | O_CREAT),
		must_open("/proc/version", O_RDONLY),
		must_open(iosched_path(self->disk, "state"), O_RDONLY),
	};
	const char *state = disk_state(self->disk);

	for (size_t i = 0; i < ARRAY_SIZE(files); i++)
		EXPECT_FLAT_REFUSAL(EOPNOTSUPP, STEADY_REFUSAL_FILE_SYSTEM, files[i]);
	EXPECT_STREQ(state, disk_state(self->disk));
}

TEST_F(refusal, a_file_on_the_realtime_device_of_xfs_is_refused)
{
	const struct disk data = { .name = "data" };
	int file;

	shell("emudisk add data capacity=16G timing=0");
	shell("emudisk add realtime capacity=1G timing=0");
	shell("mkfs.xfs -q -m reflink=0 -d rtinherit=1 -r rtdev=/dev/realtime /dev/data");
	shell("mkdir /mnt/data && mount -t xfs -o rtdev=/dev/realtime /dev/data /mnt/data");
	shell("echo elsewhere >/mnt/data/file && sync");
	disk_reselect(&data);
	disk_load_curve(&data);

	file = must_open("/mnt/data/file", O_RDONLY);
	EXPECT_FLAT_REFUSAL(EOPNOTSUPP, STEADY_REFUSAL_FILE_SYSTEM, file);
}

TEST_F(refusal, only_a_file_that_is_open_for_buffered_reading_is_admitted)
{
	const char *path = film_path(self->disk, 0);
	const int both = must_open(path, O_RDWR), writing = must_open(path, O_WRONLY);
	const int direct = must_open(path, O_RDONLY | O_DIRECT);
	struct steady_reserve reading = { .flags = STEADY_RESERVE_READ, .rate = MB };
	const char *state = disk_state(self->disk);

	EXPECT_FLAT_REFUSAL(EOPNOTSUPP, STEADY_REFUSAL_OPEN_MODE, writing);
	EXPECT_FLAT_REFUSAL(EOPNOTSUPP, STEADY_REFUSAL_OPEN_MODE, direct);
	EXPECT_FLAT_REFUSAL(EOPNOTSUPP, STEADY_REFUSAL_OPEN_MODE, both);
	reading.fd = writing;
	EXPECT_REFUSAL(EOPNOTSUPP, STEADY_REFUSAL_OPEN_MODE,
		       try_request(STEADY_IOC_RESERVE, reading));
	reading.fd = direct;
	EXPECT_REFUSAL(EOPNOTSUPP, STEADY_REFUSAL_OPEN_MODE,
		       try_request(STEADY_IOC_RESERVE, reading));
	EXPECT_STREQ(state, disk_state(self->disk));

	reading.fd = both;
	EXPECT_LE(0, try_request(STEADY_IOC_RESERVE, reading).result);
	reading.fd = self->film;
	EXPECT_LE(0, try_request(STEADY_IOC_RESERVE, reading).result);
}

/* Makes @block an indirect block of ext4: @count entries of @target, and then one of @last. */
static void write_indirect(int device, uint32_t block, int count, uint32_t target, uint32_t last)
{
	uint32_t entries[PAGE / sizeof(uint32_t) + 1] = { 0 };

	for (int i = 0; i < count; i++)
		entries[i] = target;
	entries[count] = last;
	if (pwrite(device, entries, PAGE, block * PAGE) != PAGE || fsync(device))
		exit(KSFT_FAIL);
}

/*
 * To allocate so many pieces takes a guest minutes. So the files are written
 * straight to the disk, with a block map in which every entry names the same block.
 */
TEST_F(refusal, a_file_in_one_piece_more_than_the_most_is_refused)
{
	enum {
		DATA = 20000,
		FULL,
		SINGLE,
		MOST,
		TOO_MANY,
		ENTRIES = PAGE / sizeof(uint32_t)
	};
	const int fulls = STEADY_FRAGMENTS_MAX / ENTRIES;
	const struct disk shards = { .name = "shards" };
	int device, file;

	shell("emudisk add shards capacity=16G timing=0");
	shell("mkfs.ext4 -q -b 4096 -N 64 -O ^extent,^64bit,^has_journal /dev/shards 100M");
	device = must_open("/dev/shards", O_WRONLY);
	write_indirect(device, FULL, ENTRIES, DATA, 0);
	write_indirect(device, SINGLE, 0, 0, DATA);
	write_indirect(device, MOST, fulls, FULL, 0);
	write_indirect(device, TOO_MANY, fulls, FULL, SINGLE);
	close(device);
	for (int map = MOST; map <= TOO_MANY; map++)
		shell("printf '%%s\\n' 'write /dev/null %1$d' 'sif %1$d block[DIND] %1$d' "
		      "'sif %1$d size 0x40000000' | debugfs -w -f - /dev/shards >/dev/null 2>&1",
		      map);
	shell("mkdir /mnt/shards && mount -t ext4 -o ro /dev/shards /mnt/shards");
	disk_reselect(&shards);
	disk_load_curve(&shards);

	file = must_open(disk_path(&shards, text("%d", TOO_MANY)), O_RDONLY);
	EXPECT_REFUSAL(EFBIG, STEADY_REFUSAL_FRAGMENTS, try_reserve(file, KB));
	EXPECT_EQ(0, get(&shards, "streams"));
	file = must_open(disk_path(&shards, text("%d", MOST)), O_RDONLY);
	EXPECT_EQ(0, try_query(file, KB).result);
}

TEST_F(refusal, a_queue_below_the_least_refuses)
{
	const char *nr_requests = queue_path(self->disk, "nr_requests");
	struct player player;

	write_text(nr_requests, text("%d", STEADY_NR_REQUESTS_MIN - 1));
	EXPECT_COUNTED_REFUSAL(ENOBUFS, STEADY_REFUSAL_SHORT_QUEUE, self->film, MB);
	EXPECT_FLAT_REFUSAL(ENOBUFS, STEADY_REFUSAL_SHORT_QUEUE, self->film);

	write_text(nr_requests, text("%d", STEADY_NR_REQUESTS_MIN));
	busy_start(self->disk);
	player = film_player(self->disk, 0, 2 * MB);
	play(&player, 3000);
	EXPECT_SMOOTH(player);
}
