// SPDX-License-Identifier: GPL-2.0
// test: kernel=6.12 file=selftests/tools/sample.json
#include <fcntl.h>
#include <kselftest_harness.h>
#include <steady.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>

#define RATE 1000000
#define FILM "/mnt/a/film0"

static int open_film(void)
{
	if (access(FILM, F_OK) &&
	    system("emudisk add ea 7200 timing=0 && mkvolume xfs /dev/ea /mnt/a && "
		   "layout /mnt/a/film 2 4MB && echo steady >/sys/block/ea/queue/scheduler && "
		   "steadyctl profile --quiet --load --file /root/sample.json ea 2>/dev/null"))
		return -1;
	return open(FILM, O_RDONLY);
}

TEST(a_stream_is_reserved_changed_and_listed)
{
	struct steady_set_rate change = { .rate = RATE / 2 };
	struct steady_stream_info info, list[2];
	int stream = steady_reserve(open_film(), RATE, 0);

	ASSERT_GE(stream, 0);
	EXPECT_EQ(0, steady_change_rate(stream, &change, sizeof(change)));
	ASSERT_EQ(0, steady_get_stream(stream, &info, sizeof(info)));
	EXPECT_EQ(RATE / 2, info.rate);
	ASSERT_EQ(1, steady_list_streams(0, list, 2, sizeof(*list)));
	EXPECT_EQ(info.id, list[0].id);
	EXPECT_EQ(0, steady_list_streams(info.id, list, 2, sizeof(*list)));
}

TEST(a_stream_moves_to_the_next_file)
{
	struct steady_move move = { .fd = open_film(),
				    .flags = STEADY_RESERVE_OFFSET,
				    .offset = 8192 };
	int stream = steady_reserve(move.fd, RATE, 0);
	struct steady_stream_info info;

	EXPECT_EQ(0, steady_move(stream, open("/mnt/a/film1", O_RDONLY)));
	EXPECT_EQ(0, steady_request_move(stream, &move, sizeof(move)));
	ASSERT_EQ(0, steady_get_stream(stream, &info, sizeof(info)));
	EXPECT_EQ(2, info.moves);
	EXPECT_EQ(8192, info.position);

	move = (struct steady_move){ .fd = open(FILM, O_WRONLY) };
	EXPECT_EQ(-EOPNOTSUPP, steady_request_move(stream, &move, sizeof(move)));
	EXPECT_EQ(STEADY_REFUSAL_OPEN_MODE, move.verdict.refusal);
}

TEST(a_peak_and_a_mean_are_reserved)
{
	int stream = steady_reserve_peak(open_film(), RATE, RATE / 4, STEADY_RESERVE_STATISTICAL);
	struct steady_stream_info info;

	ASSERT_EQ(0, steady_get_stream(stream, &info, sizeof(info)));
	EXPECT_EQ(RATE, info.rate);
	EXPECT_EQ(RATE / 4, info.mean_rate);
	EXPECT_EQ(STEADY_STREAM_STATISTICAL, info.kind);
	EXPECT_EQ(-EINVAL, steady_seek(stream, 0));
}

TEST(a_schedule_is_reserved_and_moved)
{
	static const uint64_t bytes[] = { RATE, 2 * RATE, RATE / 2, RATE / 2 };
	int stream = steady_reserve_schedule(open_film(), bytes, ARRAY_SIZE(bytes), 500000000, 0);
	struct steady_seek seek = { .offset = RATE };
	struct steady_stream_info info;

	EXPECT_EQ(0, steady_seek(stream, 3 * RATE));
	EXPECT_EQ(0, steady_request_seek(stream, &seek, sizeof(seek)));
	EXPECT_NE(0, seek.verdict.period_ns);
	ASSERT_EQ(0, steady_get_stream(stream, &info, sizeof(info)));
	EXPECT_EQ(3 * RATE, info.rate);
	EXPECT_EQ(2 * RATE, info.mean_rate);
	EXPECT_EQ(2, info.readmissions);
}

TEST(a_group_is_all_or_none_and_starts_in_step)
{
	struct steady_reserve requests[] = {
		{ .fd = open_film(), .rate = RATE },
		{ .fd = open("/mnt/a/film1", O_RDONLY), .rate = 500 * RATE },
	};
	struct steady_stream_info list[2];
	unsigned int failed;
	int streams[2];

	EXPECT_EQ(-EBUSY,
		  steady_request_group(requests, streams, 2, sizeof(*requests), 0, &failed));
	EXPECT_EQ(1, failed);
	EXPECT_EQ(STEADY_REFUSAL_DISK_TIME, requests[1].verdict.refusal);

	requests[1].rate = RATE;
	EXPECT_EQ(0, steady_request_group(requests, streams, 2, sizeof(*requests),
					  STEADY_GROUP_QUERY, NULL));
	EXPECT_EQ(0, steady_list_streams(0, list, 2, sizeof(*list)));

	ASSERT_EQ(0, steady_request_group(requests, streams, 2, sizeof(*requests), 0, &failed));
	EXPECT_EQ(2, failed);
	EXPECT_EQ(0, steady_wait_buffered(streams, 2, 5000));
	ASSERT_EQ(2, steady_list_streams(0, list, 2, sizeof(*list)));
	EXPECT_GE(list[0].ahead_bytes, RATE);
	EXPECT_GE(list[1].ahead_bytes, RATE);
}

TEST(a_refusal_comes_with_its_verdict)
{
	struct steady_reserve request = { .fd = open_film(), .rate = 200 * RATE };
	struct steady_stream_info info;

	ASSERT_EQ(-EBUSY, steady_request(&request, sizeof(request)));
	EXPECT_STREQ("not enough disk time is left", steady_refusal_text(request.verdict.refusal));

	request = (struct steady_reserve){ .fd = request.fd, .rate = request.verdict.rate_fit };
	EXPECT_EQ(0, steady_query(&request, sizeof(request)));
	EXPECT_EQ(0, steady_list_streams(0, &info, 1, sizeof(info)));
}

TEST(a_program_built_with_larger_structures_works)
{
	struct {
		struct steady_reserve known;
		uint64_t newer;
	} request = { .known = { .fd = open_film(), .rate = RATE } };
	struct {
		struct steady_features known;
		uint64_t newer;
	} features = { .newer = 1 };

	EXPECT_EQ(0, steady_query(&request.known, sizeof(request)));
	request.newer = 1;
	EXPECT_EQ(-E2BIG, steady_query(&request.known, sizeof(request)));
	EXPECT_EQ(-E2BIG, steady_query(&request.known, sizeof(request.known) + (1 << 14)));

	ASSERT_EQ(0, steady_get_features(&features.known, sizeof(features)));
	EXPECT_TRUE(features.known.features & STEADY_FEATURE_READ);
	EXPECT_EQ(0, features.newer);
}

TEST(a_closed_descriptor_is_not_mistaken_for_the_device)
{
	struct steady_reserve requests[] = {
		{ .fd = open_film(), .rate = RATE },
		{ .fd = open_film(), .rate = RATE },
	};
	unsigned int failed;
	int streams[2];

	close(requests[1].fd);
	EXPECT_EQ(-EBADF, steady_reserve(requests[1].fd, RATE, 0));
	EXPECT_EQ(-EBADF,
		  steady_request_group(requests, streams, 2, sizeof(*requests), 0, &failed));
	EXPECT_EQ(1, failed);
}

TEST(a_missing_module_is_no_refusal)
{
	int fd = open_film();

	ASSERT_EQ(0, rename(STEADY_DEVICE, STEADY_DEVICE ".away"));
	EXPECT_EQ(-ENOENT, steady_reserve(fd, RATE, 0));
	/* A node with no driver: this major number is set aside for local use. */
	EXPECT_EQ(0, mknod(STEADY_DEVICE, S_IFCHR | 0600, makedev(60, 0)));
	EXPECT_EQ(-ENOENT, steady_reserve(fd, RATE, 0));
	EXPECT_EQ(0, rename(STEADY_DEVICE ".away", STEADY_DEVICE));
}

TEST(every_refusal_has_a_text_of_its_own)
{
	for (uint32_t one = 0; one <= STEADY_REFUSAL_LOSS_BOUND; one++) {
		for (uint32_t other = one + 1; other <= STEADY_REFUSAL_LOSS_BOUND + 1; other++) {
			EXPECT_STRNE(steady_refusal_text(one), steady_refusal_text(other));
		}
	}
}

TEST_HARNESS_MAIN
