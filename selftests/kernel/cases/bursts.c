// SPDX-License-Identifier: GPL-2.0
/* Streams that come to the disk only now and then. */
#include "../rig/fixture.h"
#include "../rig/heads.h"
#include "../rig/trace.h"

FIXED_DISK_FIXTURE(bursts);

FIXTURE_VARIANT_ADD(bursts, xfs){ &xfs_disk };

/* It ends inside any page that is larger than the smallest. */
#define BURST_BYTES (256 * KIB + PAGE)
#define BURST_SECONDS 4

/* The heads of a file's strides, one in the last of each few seconds. */
struct visits {
	struct heads heads;
	uint64_t slots[STRIDES * BURST_SECONDS];
};

static struct steady_reserve visits_request(int file, struct visits *visits, uint32_t flags)
{
	struct steady_reserve request;

	*visits = (struct visits){ .heads = heads_of(BURST_BYTES) };
	for (int i = 1; i <= STRIDES; i++)
		visits->slots[i * BURST_SECONDS - 1] = BURST_BYTES;
	request = heads_request(file, &visits->heads);
	request.schedule = (uintptr_t)visits->slots;
	request.slots = ARRAY_SIZE(visits->slots);
	request.flags = flags;
	return request;
}

/* Writes do not count: a file system commits its log when it likes. */
static int count_traced_reads(const struct disk *disk)
{
	const char **dispatches = traced(disk, "dispatch");
	int count = 0;

	for (int i = 0; dispatches[i]; i++)
		count += dispatches[i][0] == 'R';
	free(dispatches);
	return count;
}

TEST_F(bursts, each_is_there_when_its_second_begins_and_costs_one_command)
{
	static uint64_t words[BURST_BYTES / sizeof(uint64_t)];
	struct visits visits;
	const int stream =
		reserve_request(visits_request(self->film, &visits, STEADY_RESERVE_BURSTS));
	const int64_t start_ns = clock_now_ns();
	struct steady_stream_info info;

	start_trace();
	for (int i = 0; i < 4; i++) {
		sleep_until(start_ns + ((i + 1) * BURST_SECONDS - 1) * NS_PER_S);
		EXPECT_EQ(BURST_BYTES, cached_within(self->film, i * STRIDE, BURST_BYTES));
		EXPECT_EQ(0, cached_within(self->film, (i + 1) * STRIDE, BURST_BYTES));
		sleep_ms(1800);
		EXPECT_EQ(BURST_BYTES, pread(self->film, words, BURST_BYTES, i * STRIDE));
		EXPECT_TRUE(is_film(words, i * STRIDE, BURST_BYTES));
	}
	stop_trace();
	info = stream_info(stream);
	EXPECT_EQ(0, info.misses);
	EXPECT_EQ(0, info.readmissions);
	EXPECT_EQ(4, count_traced_reads(self->disk));
}

TEST_F(bursts, they_are_charged_a_seek_for_each_and_not_for_each_cycle)
{
	struct visits visits;
	const int smooth = reserve_request(visits_request(self->film, &visits, 0));
	const int bursty =
		reserve_request(visits_request(self->film, &visits, STEADY_RESERVE_BURSTS));
	const int64_t time_ns = stream_info(bursty).time_ns;
	struct steady_replan plan = heads_plan(&visits.heads);

	EXPECT_LT(3 * time_ns, (int64_t)stream_info(smooth).time_ns);

	/* The same bursts, in each second; and then with four gaps in every fourth. */
	ASSERT_EQ(0, try_replan(bursty, plan));
	EXPECT_RANGE(39 * time_ns / 10, 41 * time_ns / 10, (int64_t)stream_info(bursty).time_ns);
	for (int i = 0; i < STRIDES; i++)
		visits.heads.slots[i] = i % 4 ? 0 : 4 * BURST_BYTES;
	ASSERT_EQ(0, try_replan(bursty, plan));
	EXPECT_RANGE(39 * time_ns / 10, 41 * time_ns / 10, (int64_t)stream_info(bursty).time_ns);
}

TEST_HARNESS_MAIN
