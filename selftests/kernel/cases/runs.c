// SPDX-License-Identifier: GPL-2.0
/* Streams that read only runs of their files, and change those while they play. */
#include <sys/mman.h>

#include "../rig/fixture.h"
#include "../rig/heads.h"

FIXED_DISK_FIXTURE(runs);

FIXTURE_VARIANT_ADD(runs, xfs){ &xfs_disk };
FIXTURE_VARIANT_ADD(runs, ext4){ &ext4_disk };

/* Reads the head of a stride in a second. Returns how many pieces were wrong, or not yet cached. */
static int play_head(int file, int stride, int64_t bytes)
{
	static uint64_t words[STRIDE / 4 / sizeof(uint64_t)];
	int faults = 0;

	for (int64_t at = stride * STRIDE, piece = bytes / 4, i = 0; i < 4; i++, at += piece) {
		faults += cached_within(file, at, piece) != piece;
		faults += pread(file, words, piece, at) != piece || !is_film(words, at, piece);
		sleep_ms(250);
	}
	return faults;
}

TEST_F(runs, only_the_runs_are_read_and_a_gap_is_no_jump)
{
	const struct heads heads = heads_of(256 * KIB);
	int stream = reserve_request(heads_request(self->film, &heads));
	struct steady_stream_info info;

	ASSERT_TRUE(is_buffered(stream, 1000));
	for (int i = 0; i < 6; i++) {
		EXPECT_EQ(0, play_head(self->film, i, 256 * KIB));
		EXPECT_EQ(0, cached_within(self->film, i * STRIDE + 256 * KIB, 768 * KIB));
	}
	info = stream_info(stream);
	EXPECT_EQ(6 * STRIDE, info.position);
	EXPECT_EQ(0, info.jumps);
	EXPECT_EQ(0, info.misses);
	EXPECT_EQ(0, info.readmissions);
	EXPECT_RANGE(6 * 256 * KIB, 10 * 256 * KIB, info.disk_bytes);
}

TEST_F(runs, the_end_of_what_is_ready_is_an_offset_in_the_file)
{
	const int64_t head = 256 * KIB;
	const struct heads heads = heads_of(head);
	int stream = reserve_request(heads_request(self->film, &heads));
	struct steady_stream_info info;

	ASSERT_TRUE(is_buffered(stream, 1000));
	info = stream_info(stream);
	ASSERT_LT(head, info.ahead_bytes);
	EXPECT_EQ(info.ahead_bytes / head * STRIDE + info.ahead_bytes % head, info.ahead_end);
	EXPECT_EQ(info.ahead_bytes, cached_within(self->film, 0, info.ahead_end));
}

TEST_F(runs, a_stream_starts_and_seeks_by_offsets_in_the_file)
{
	const struct heads heads = heads_of(256 * KIB);
	struct steady_reserve request = heads_request(self->film, &heads);
	int stream;

	request.flags = STEADY_RESERVE_OFFSET;
	request.offset = 3 * STRIDE - PAGE;
	stream = reserve_request(request);
	ASSERT_TRUE(is_buffered(stream, 1000));
	EXPECT_EQ(0, cached_within(self->film, 0, 3 * STRIDE));
	EXPECT_EQ(0, play_head(self->film, 3, 256 * KIB));

	EXPECT_EQ(0, try_seek(stream, 12 * STRIDE).result);
	ASSERT_TRUE(is_buffered(stream, 1000));
	EXPECT_EQ(0, play_head(self->film, 12, 256 * KIB));
}

TEST_F(runs, each_gap_costs_disk_time_and_runs_that_touch_have_none)
{
	const struct heads apart = heads_of(64 * KIB), touching = heads_of(STRIDE);
	struct steady_reserve request = { self->film, .rate = 256 * KIB };
	const int64_t whole_ns = try_request(STEADY_IOC_QUERY, request).verdict.time_ns;

	request.nr_runs = STRIDES;
	request.runs = (uintptr_t)touching.runs;
	EXPECT_SAME(whole_ns, try_request(STEADY_IOC_QUERY, request).verdict.time_ns);
	request.runs = (uintptr_t)apart.runs;
	EXPECT_RANGE(whole_ns + 12 * NS_PER_MS, whole_ns + 60 * NS_PER_MS,
		     try_request(STEADY_IOC_QUERY, request).verdict.time_ns);
}

TEST_F(runs, a_stream_that_is_lowered_and_raised_plays_on_from_its_buffer)
{
	const struct heads full = heads_of(STRIDE), low = heads_of(128 * KIB);
	int stream = reserve_request(heads_request(self->film, &full));
	const int64_t full_bytes = get(self->disk, "memory_reserved_bytes");
	struct steady_stream_info info;

	ASSERT_TRUE(is_buffered(stream, 1000));
	EXPECT_EQ(0, play_head(self->film, 0, STRIDE));

	ASSERT_EQ(0, try_replan(stream, heads_plan(&low)));
	/* The feeder lets go of the gaps. */
	sleep_ms(20);
	info = stream_info(stream);
	EXPECT_EQ(128 * KIB, info.mean_rate);
	EXPECT_RANGE(128 * KIB, 512 * KIB, info.ahead_bytes);
	EXPECT_RANGE(128 * KIB, 512 * KIB, info.buffer_bytes);
	EXPECT_RANGE(1, full_bytes / 4, get(self->disk, "memory_reserved_bytes"));
	for (int i = 1; i < 6; i++)
		EXPECT_EQ(0, play_head(self->film, i, 128 * KIB));
	EXPECT_EQ(0, cached_within(self->film, 5 * STRIDE + 128 * KIB, STRIDE - 128 * KIB));

	ASSERT_EQ(0, try_replan(stream, heads_plan(&full)));
	sleep_ms(200);
	for (int i = 6; i < 9; i++)
		EXPECT_EQ(0, play_head(self->film, i, STRIDE));
	EXPECT_EQ(0, stream_info(stream).misses);
	EXPECT_EQ(0, stream_info(stream).jumps);
}

TEST_F(runs, a_full_disk_lets_a_stream_be_lowered_and_not_raised)
{
	const struct heads full = heads_of(STRIDE), half = heads_of(STRIDE / 2);
	struct steady_reserve request = heads_request(self->film, &full);
	struct steady_replan plan = heads_plan(&full);
	int stream;

	request.slot_ns = NS_PER_S / 4;
	stream = reserve_request(request);
	fill_disk(self->disk);
	plan.slot_ns = NS_PER_S / 8;
	EXPECT_EQ(-EBUSY, try_replan(stream, plan));
	EXPECT_EQ(4 * STRIDE, stream_info(stream).mean_rate);
	EXPECT_EQ(STEADY_STANDING_ADMITTED, stream_info(stream).standing);
	EXPECT_EQ(1, get(self->disk, "refusals"));
	EXPECT_EQ(0, try_replan(stream, heads_plan(&half)));
}

#define EXPECT_BAD_RUNS(error, change)                                                             \
	do {                                                                                       \
		struct heads heads = heads_of(64 * KIB);                                           \
		struct steady_reserve request = heads_request(self->film, &heads);                 \
		struct steady_replan plan = heads_plan(&heads);                                    \
                                                                                                   \
		change;                                                                            \
		plan.runs = request.runs;                                                          \
		plan.nr_runs = request.nr_runs;                                                    \
		EXPECT_EQ_FOR(#change, -(error), try_request(STEADY_IOC_RESERVE, request).result); \
		EXPECT_EQ_FOR(#change, -(error), try_replan(stream, plan));                        \
	} while (0)

TEST_F(runs, bad_runs_have_their_own_error_and_change_nothing)
{
	const struct heads good = heads_of(128 * KIB);
	int stream = reserve_request(heads_request(self->film, &good));

	EXPECT_BAD_RUNS(EINVAL, request.runs = 0);
	EXPECT_BAD_RUNS(EINVAL, request.nr_runs = 0);
	EXPECT_BAD_RUNS(EINVAL, heads.runs[3].length = 0);
	EXPECT_BAD_RUNS(EINVAL, heads.runs[3].length = 512);
	EXPECT_BAD_RUNS(EINVAL, heads.runs[3].offset += 512);
	EXPECT_BAD_RUNS(EINVAL, heads.runs[3].length = 2 * STRIDE);
	EXPECT_BAD_RUNS(EINVAL, heads.runs[STRIDES - 1].length = -PAGE);
	EXPECT_BAD_RUNS(EINVAL, heads.runs[STRIDES - 1].offset = 1ULL << 63);
	EXPECT_BAD_RUNS(EINVAL, request.flags = STEADY_RESERVE_TIED; plan.flags = 1);
	EXPECT_BAD_RUNS(EINVAL, request.slots = plan.slots = 0);
	EXPECT_BAD_RUNS(EFBIG, request.nr_runs = STEADY_RUNS_MAX + 1);
	EXPECT_BAD_RUNS(EFAULT, request.runs = 8);
	EXPECT_EQ(128 * KIB, stream_info(stream).mean_rate);
	EXPECT_EQ(1, count_streams());
}

TEST_F(runs, they_suit_only_a_stream_that_is_read_ahead_and_stays_on_its_file)
{
	const struct heads heads = heads_of(64 * KIB);
	struct steady_reserve request = { self->film, .rate = MB, .runs = (uintptr_t)heads.runs,
					  .nr_runs = STRIDES };
	int stream = reserve_request(request);

	EXPECT_EQ(-EINVAL, try_move(stream, open_film(self->disk, 1)).result);
	EXPECT_EQ(-EINVAL, try_replan(stream, heads_plan(&heads)));
	request.fd = must_open(film_path(self->disk, 0), O_RDONLY | O_DIRECT);
	EXPECT_REFUSAL(EOPNOTSUPP, STEADY_REFUSAL_OPEN_MODE,
		       try_request(STEADY_IOC_RESERVE, request));
}

TEST_HARNESS_MAIN
