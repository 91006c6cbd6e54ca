// SPDX-License-Identifier: GPL-2.0
/* Each reason for a refusal. The watchdog's is in lifetime.h. */
#include <sys/resource.h>

#include "../rig/fixture.h"

FIXED_DISK_FIXTURE(refusal);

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
#define EXPECT_FLAT_REFUSAL(error, reason, file)                                           \
	do {                                                                               \
		struct steady_reserve request = { file, .rate = MB,                        \
						  .verdict = { 9, 0, 9, 9, 9, 9, 9, 9 } }; \
		struct steady_verdict expected = { .refusal = (reason) };                  \
		struct answer answer = try_request(STEADY_IOC_RESERVE, request);           \
                                                                                           \
		EXPECT_REFUSAL(error, reason, answer);                                     \
		EXPECT_EQ(0, memcmp(&expected, &answer.verdict, sizeof(expected)));        \
		EXPECT_REFUSAL(error, reason, try_query(request.fd, MB));                  \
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
	struct steady_load_curve request = disk_curve(self->disk);
	int stream = -1;

	scale_curve(&request.curve, 0.3);
	ASSERT_EQ(0, try_load_curve(request));
	ASSERT_EQ(0, try_set(self->disk, "cycle_ms", 16000));
	ASSERT_EQ(0, try_set(self->disk, "memory_limit_bytes", ram_bytes()));
	raise_descriptor_limit();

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

TEST_F(refusal, the_open_mode_decides_the_kind_and_a_write_only_file_cannot_be_read)
{
	const struct {
		int mode;
		uint32_t flags;
		uint32_t kind;
	} cases[] = {
		{ O_RDONLY, 0, 0 },
		{ O_RDONLY, STEADY_RESERVE_READ, 0 },
		{ O_RDWR, STEADY_RESERVE_READ, 0 },
		{ O_RDWR, 0, STEADY_STREAM_WRITE },
		{ O_WRONLY, 0, STEADY_STREAM_WRITE },
		{ O_RDONLY | O_DIRECT, 0, STEADY_STREAM_DIRECT },
		{ O_RDWR | O_DIRECT, STEADY_RESERVE_READ, STEADY_STREAM_DIRECT },
		{ O_WRONLY | O_DIRECT, 0, STEADY_STREAM_WRITE | STEADY_STREAM_DIRECT },
	};
	const char *path = film_path(self->disk, 0), *state;
	struct steady_reserve request = { .rate = 10 * KB };

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		request.fd = must_open(path, cases[i].mode);
		request.flags = cases[i].flags;
		EXPECT_EQ_FOR(text("case %zu", i), cases[i].kind,
			      stream_info(try_request(STEADY_IOC_RESERVE, request).result).kind);
	}

	request.fd = must_open(path, O_WRONLY);
	request.flags = STEADY_RESERVE_READ;
	state = disk_state(self->disk);
	EXPECT_REFUSAL(EOPNOTSUPP, STEADY_REFUSAL_OPEN_MODE,
		       try_request(STEADY_IOC_RESERVE, request));
	EXPECT_STREQ(state, disk_state(self->disk));
}

TEST_F(refusal, an_open_file_carries_one_write_or_direct_stream_at_a_time)
{
	const int modes[] = { O_WRONLY, O_WRONLY | O_DIRECT, O_RDONLY | O_DIRECT };
	const char *path = film_path(self->disk, 0);

	for (size_t i = 0; i < ARRAY_SIZE(modes); i++) {
		int file = must_open(path, modes[i]), copy = dup(file), stream = reserve(file, KB);
		const char *state = disk_state(self->disk);

		EXPECT_REFUSAL(EALREADY, STEADY_REFUSAL_NONE, try_reserve(file, KB));
		EXPECT_REFUSAL(EALREADY, STEADY_REFUSAL_NONE, try_reserve(copy, KB));
		EXPECT_EQ(0, try_query(file, KB).result);
		EXPECT_STREQ(state, disk_state(self->disk));

		EXPECT_LE(0, try_reserve(must_open(path, modes[i]), KB).result);
		close(stream);
		EXPECT_LE(0, try_reserve(file, KB).result);
	}
	EXPECT_EQ(0, get(self->disk, "refusals"));
}

TEST_F(refusal, a_bound_on_loss_is_refused_just_below_the_tightest_that_fits)
{
	int file = new_output(self->disk, O_WRONLY).file;
	const char *state = disk_state(self->disk);
	struct answer answer = try_reserve_with_loss(file, MB, NS_PER_MS);
	int64_t tightest_ns = answer.verdict.loss_ns;

	EXPECT_REFUSAL(ETIME, STEADY_REFUSAL_LOSS_BOUND, answer);
	EXPECT_RANGE(50 * NS_PER_MS, NS_PER_S, tightest_ns);
	EXPECT_EQ(0, tightest_ns % NS_PER_MS);
	EXPECT_REFUSAL(ETIME, STEADY_REFUSAL_LOSS_BOUND,
		       try_reserve_with_loss(file, MB, tightest_ns - NS_PER_MS));
	EXPECT_REFUSAL(EBUSY, STEADY_REFUSAL_DISK_TIME,
		       try_reserve_with_loss(file, 400 * MB, NS_PER_MS));
	EXPECT_EQ(3, get(self->disk, "refusals"));
	EXPECT_STREQ(state, disk_state(self->disk));

	answer = try_reserve_with_loss(file, MB, tightest_ns);
	ASSERT_LE(0, answer.result);
	EXPECT_SAME(tightest_ns, answer.verdict.loss_ns);
	EXPECT_SAME(tightest_ns, stream_info(answer.result).loss_ns);
	EXPECT_LT(try_query(file, MB).verdict.time_ns, answer.verdict.time_ns);
	close(answer.result);

	EXPECT_EQ(2 * NS_PER_S, try_query(file, MB).verdict.loss_ns);
	EXPECT_EQ(2 * NS_PER_S, try_reserve_with_loss(file, MB, UINT64_MAX).verdict.loss_ns);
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
	int device, file, too_many;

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

	too_many = must_open(disk_path(&shards, text("%d", TOO_MANY)), O_RDONLY);
	EXPECT_REFUSAL(EFBIG, STEADY_REFUSAL_FRAGMENTS, try_reserve(too_many, KB));
	EXPECT_EQ(0, get(&shards, "streams"));
	file = must_open(disk_path(&shards, text("%d", MOST)), O_RDONLY);
	EXPECT_REFUSAL(EFBIG, STEADY_REFUSAL_FRAGMENTS,
		       try_move(reserve_at(file, KB, INT64_MAX), too_many));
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

TEST_HARNESS_MAIN
