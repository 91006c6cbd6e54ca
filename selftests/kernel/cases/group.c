// SPDX-License-Identifier: GPL-2.0
/* STEADY_IOC_GROUP, and POLLOUT. */
#include "../rig/fixture.h"

FIXED_DISK_FIXTURE(group);

#define MEMBERS 4

/* A programme of four kinds of stream, on two disks. */
struct programme {
	struct schedule schedule;
	struct steady_reserve requests[MEMBERS];
	int streams[MEMBERS];
	struct steady_group call;
	struct output output;
	const char *state;
};

static const char *state_of_both(void)
{
	return text("%s %s listed=%d", disk_state(&xfs_disk), disk_state(&ext4_disk),
		    count_streams());
}

static void programme_init(struct programme *programme)
{
	struct steady_reserve *requests = programme->requests;

	disk_prepare_fixed(&ext4_disk);
	programme->schedule = peaked_schedule(80 * KB, 30, 800 * KB);
	programme->output = new_output(&ext4_disk, O_WRONLY);
	requests[0] = schedule_request(open_film(&xfs_disk, 0), &programme->schedule);
	requests[1] = (struct steady_reserve){ programme->output.file, .rate = 100 * KB };
	requests[2] = (struct steady_reserve){ open_film(&ext4_disk, 0), .rate = 200 * KB };
	requests[3] = (struct steady_reserve){ open_film(&xfs_disk, 1), STEADY_RESERVE_STATISTICAL,
					       300 * KB, .mean_rate = 30 * KB };
	programme->call = group_of(requests, programme->streams, MEMBERS);
	programme->state = state_of_both();
}

static void expect_no_trace(struct __test_metadata *_metadata, const struct programme *programme)
{
	EXPECT_STREQ(programme->state, state_of_both());
	EXPECT_EQ(0, spare_bytes(&programme->output));
	EXPECT_EQ(0, fcntl(programme->requests[0].fd, F_GETFL) & O_NOATIME);
}

TEST_F(group, members_of_any_kind_on_any_disk_become_independent_streams)
{
	const uint32_t kinds[MEMBERS] = { STEADY_STREAM_SCHEDULED, STEADY_STREAM_WRITE, 0,
					  STEADY_STREAM_STATISTICAL };
	struct programme programme;

	programme_init(&programme);
	ASSERT_EQ(0, try_group(&programme.call));
	EXPECT_EQ(MEMBERS, programme.call.failed);
	for (int i = 0; i < MEMBERS; i++) {
		struct steady_stream_info info = stream_info(programme.streams[i]);

		EXPECT_EQ(kinds[i], info.kind);
		EXPECT_EQ(programme.requests[i].fd, info.fd);
		EXPECT_EQ(programme.requests[i].verdict.io_bytes, info.io_bytes);
		EXPECT_EQ(FD_CLOEXEC, fcntl(programme.streams[i], F_GETFD));
	}
	EXPECT_EQ(2, get(&xfs_disk, "streams"));
	EXPECT_EQ(2, get(&ext4_disk, "streams"));

	for (int i = 0; i < MEMBERS; i++) {
		EXPECT_EQ(MEMBERS - i, count_streams());
		close(programme.streams[i]);
	}
	expect_no_trace(_metadata, &programme);
}

TEST_F(group, a_member_that_fits_alone_but_not_after_the_others_refuses_them_all)
{
	struct programme programme;
	struct steady_reserve *last = &programme.requests[MEMBERS - 1];

	programme_init(&programme);
	*last = (struct steady_reserve){ last->fd,
					 .rate = try_query(last->fd, 1).verdict.rate_fit };

	for (int counted = 0; counted <= 1; counted++) {
		programme.call.flags = counted ? 0 : STEADY_GROUP_QUERY;
		EXPECT_EQ(-EBUSY, try_group(&programme.call));
		EXPECT_EQ(MEMBERS - 1, programme.call.failed);
		EXPECT_EQ(STEADY_REFUSAL_NONE, programme.requests[0].verdict.refusal);
		EXPECT_LT(0, programme.requests[0].verdict.time_ns);
		EXPECT_EQ(STEADY_REFUSAL_DISK_TIME, last->verdict.refusal);
		EXPECT_EQ(counted, get(&xfs_disk, "refusals"));
		EXPECT_EQ(0, get(&ext4_disk, "refusals"));
		expect_no_trace(_metadata, &programme);
	}

	last->rate = last->verdict.rate_fit;
	programme.call.flags = STEADY_GROUP_QUERY;
	EXPECT_EQ(0, try_group(&programme.call));
	expect_no_trace(_metadata, &programme);
	programme.call.flags = 0;
	EXPECT_EQ(0, try_group(&programme.call));
	EXPECT_EQ(MEMBERS, count_streams());
}

TEST_F(group, members_on_different_disks_share_the_memory_limit)
{
	struct programme programme;
	int64_t memory, told = 0;

	programme_init(&programme);
	ASSERT_EQ(0, try_group(&programme.call));
	memory = get(self->disk, "memory_reserved_bytes");
	for (int i = 0; i < MEMBERS; i++) {
		told += programme.requests[i].verdict.buffer_bytes;
		close(programme.streams[i]);
	}
	EXPECT_EQ(memory, told);

	programme.call.flags = STEADY_GROUP_QUERY;
	set(self->disk, "memory_limit_bytes", memory - 1);
	EXPECT_EQ(-EBUSY, try_group(&programme.call));
	programme.call.flags = 0;
	EXPECT_EQ(-EBUSY, try_group(&programme.call));
	EXPECT_EQ(STEADY_REFUSAL_MEMORY, programme.requests[MEMBERS - 1].verdict.refusal);
	set(self->disk, "memory_limit_bytes", memory);
	EXPECT_EQ(0, try_group(&programme.call));
}

TEST_F(group, a_bad_member_in_the_middle_is_named_and_leaves_nothing)
{
	struct programme programme;
	struct steady_reserve lost;

	programme_init(&programme);
	lost = programme.requests[0];
	lost.schedule = 8;

	const struct {
		const char *name;
		int error;
		struct steady_reserve request;
	} cases[] = {
		{ "closed descriptor", EBADF, { .fd = 999, .rate = MB } },
		{ "rate 0", EINVAL, { .fd = self->film } },
		{ "bad address of a schedule", EFAULT, lost },
		{ "the same writer twice", EALREADY, programme.requests[1] },
		{ "not on a disk",
		  EOPNOTSUPP,
		  { must_open("/proc/version", O_RDONLY), .rate = MB } },
	};

	programme.state = state_of_both();
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		programme.requests[2] = cases[i].request;
		programme.call.failed = 0;
		EXPECT_EQ_FOR(cases[i].name, -cases[i].error, try_group(&programme.call));
		EXPECT_EQ_FOR(cases[i].name, 2, programme.call.failed);
		expect_no_trace(_metadata, &programme);
	}
}

/* Copies @bytes to a place where all after the first @usable have only @protection. */
static uint64_t partly_usable(const void *data, size_t bytes, size_t usable, int protection)
{
	const size_t page = page_bytes();
	char *pages =
		mmap(NULL, 2 * page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

	memcpy(pages + page - usable, data, bytes);
	mprotect(pages + page, page, protection);
	return (uintptr_t)(pages + page - usable);
}

/* A call that is changed in one way fails. */
#define EXPECT_BAD_GROUP(error, change)                             \
	do {                                                        \
		struct steady_group call = programme.call;          \
                                                                    \
		change;                                             \
		EXPECT_EQ_FOR(#change, -(error), try_group(&call)); \
		expect_no_trace(_metadata, &programme);             \
	} while (0)

TEST_F(group, a_bad_call_has_its_own_error_and_leaves_nothing)
{
	const size_t entry = sizeof(struct steady_reserve), all = MEMBERS * entry;
	struct programme programme;

	programme_init(&programme);
	EXPECT_BAD_GROUP(EINVAL, call.count = 0);
	EXPECT_BAD_GROUP(EINVAL, call.count = STEADY_GROUP_MAX + 1);
	EXPECT_BAD_GROUP(EINVAL, call.flags = STEADY_GROUP_QUERY << 1);
	EXPECT_BAD_GROUP(EINVAL, call.entry_size = offsetof(struct steady_reserve, viewing) - 1);
	EXPECT_BAD_GROUP(E2BIG, call.entry_size = entry + 4096 + 1);
	EXPECT_BAD_GROUP(E2BIG, call.entry_size = 2 * entry; call.count = 1);
	EXPECT_BAD_GROUP(EFAULT, call.requests = 0);
	EXPECT_BAD_GROUP(EFAULT, call.streams = 0);
	EXPECT_BAD_GROUP(EFAULT, call.requests = partly_usable(programme.requests, all, 2 * entry,
							       PROT_NONE));
	EXPECT_BAD_GROUP(EFAULT, call.requests = partly_usable(programme.requests, all, 2 * entry,
							       PROT_READ));
	EXPECT_BAD_GROUP(EFAULT,
			 call.streams = partly_usable(programme.streams, sizeof(programme.streams),
						      2 * sizeof(int), PROT_READ));
	EXPECT_EQ(0, get(self->disk, "refusals"));
}

TEST_F(group, too_few_free_descriptors_leave_nothing)
{
	struct programme programme;
	int first, last;

	programme_init(&programme);
	first = last = dup(0);
	for (int fd = first; fd >= 0; fd = dup(0))
		last = fd;
	close_range(last - (MEMBERS - 2), last, 0);
	EXPECT_EQ(-EMFILE, try_group(&programme.call));
	for (int i = 0; i < MEMBERS - 1; i++)
		EXPECT_LE(0, dup(0));
	close_range(first, last, 0);
	expect_no_trace(_metadata, &programme);
}

TEST_F(group, the_largest_group_is_admitted)
{
	struct steady_reserve requests[STEADY_GROUP_MAX];
	int streams[STEADY_GROUP_MAX];
	struct steady_group call = group_of(requests, streams, STEADY_GROUP_MAX);

	for (int i = 0; i < STEADY_GROUP_MAX; i++)
		requests[i] = (struct steady_reserve){ self->film, .rate = 1 + i };
	ASSERT_EQ(0, try_group(&call));
	for (int i = 0; i < STEADY_GROUP_MAX; i++)
		EXPECT_SAME(1 + i, stream_info(streams[i]).rate);
}

TEST_F(group, members_that_poll_as_buffered_start_in_step_with_the_drive_silent)
{
	struct steady_reserve requests[FILMS];
	struct player players[FILMS];
	int streams[FILMS];
	struct steady_group call = group_of(requests, streams, FILMS);

	for (int i = 0; i < FILMS; i++)
		requests[i] =
			(struct steady_reserve){ open_film(self->disk, i), .rate = MB >> 2 * i };
	seeking_start(self->disk);
	drive_set(self->disk, "pause_ms", 350);
	ASSERT_EQ(0, try_group(&call));
	for (int i = 0; i < FILMS; i++)
		EXPECT_FALSE(is_buffered(streams[i], 100));

	for (int i = 0; i < FILMS; i++) {
		EXPECT_TRUE(is_buffered(streams[i], 2500));
		players[i] =
			(struct player){ requests[i].fd, streams[i], .rate = requests[i].rate };
	}
	drive_set(self->disk, "pause_ms", 800);
	play_together(players, FILMS, 2000);
	for (int i = 0; i < FILMS; i++) {
		EXPECT_SMOOTH(players[i]);
		EXPECT_TRUE(is_buffered(streams[i], 0));
	}
}

TEST_F(group, a_stream_is_not_buffered_from_a_jump_until_it_is_filled_again)
{
	struct player player = film_player(self->disk, 0, MB);

	EXPECT_TRUE(is_buffered(player.stream, 2500));
	ASSERT_EQ(1, pread(player.file, &(char){ 0 }, 1, 8 * MIB));
	drive_set(self->disk, "pause_ms", 400);
	sleep_ms(200);
	EXPECT_FALSE(is_buffered(player.stream, 0));
	EXPECT_TRUE(is_buffered(player.stream, 2500));
	EXPECT_LE(MB, stream_info(player.stream).ahead_bytes);
}

TEST_F(group, a_stream_with_little_or_nothing_to_read_ahead_is_buffered_too)
{
	EXPECT_TRUE(is_buffered(new_recorder(self->disk, KB, 0)->stream, 0));
	EXPECT_TRUE(is_buffered(direct_reader(self->disk, 0, KB, BY_PLAIN_CALLS).stream, 0));
	EXPECT_TRUE(is_buffered(reserve_at(self->film, MB, FILM_BYTES - PAGE), 1500));
	EXPECT_TRUE(is_buffered(reserve_at(self->film, MB, FILM_BYTES), 1500));
}

TEST_HARNESS_MAIN
