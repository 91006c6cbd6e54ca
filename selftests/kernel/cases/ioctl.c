// SPDX-License-Identifier: GPL-2.0
/* The rules for every ioctl, and the bad arguments of each. */
#include <sys/ioctl.h>
#include <sys/socket.h>

#include "../rig/fixture.h"

DISK_FIXTURE(ioctl);

#define MOST_GROWTH 4096

/* The first published sizes of the structures that have grown. */
#define FIRST_RESERVE 0x90
#define FIRST_STREAM_INFO 0xf0

/* An argument for any ioctl, and room for it to grow. */
union argument {
	struct steady_features features;
	struct steady_reserve reserve;
	struct steady_list list;
	struct steady_load_curve load;
	struct steady_set_rate set_rate;
	struct steady_move move;
	struct steady_group group;
	struct steady_seek seek;
	struct steady_replan replan;
	struct steady_locate locate;
	struct steady_listen listen;
	struct steady_load_stack stack;
	unsigned char bytes[_IOC_SIZEMASK];
};

/* A call that succeeds as it stands. */
struct call {
	int fd;
	int other_fd;
	unsigned long command;
	union argument argument;
};

FIXTURE(every_ioctl)
{
	struct call call;
	size_t size;
	size_t first_size;
	const char *state;
};

FIXTURE_VARIANT(every_ioctl)
{
	unsigned long command;
};

FIXTURE_VARIANT_ADD(every_ioctl, features){ .command = STEADY_IOC_FEATURES };
FIXTURE_VARIANT_ADD(every_ioctl, reserve){ .command = STEADY_IOC_RESERVE };
FIXTURE_VARIANT_ADD(every_ioctl, query){ .command = STEADY_IOC_QUERY };
FIXTURE_VARIANT_ADD(every_ioctl, list){ .command = STEADY_IOC_LIST };
FIXTURE_VARIANT_ADD(every_ioctl, load_curve){ .command = STEADY_IOC_LOAD_CURVE };
FIXTURE_VARIANT_ADD(every_ioctl, set_rate){ .command = STEADY_IOC_SET_RATE };
FIXTURE_VARIANT_ADD(every_ioctl, stream){ .command = STEADY_IOC_STREAM };
FIXTURE_VARIANT_ADD(every_ioctl, move){ .command = STEADY_IOC_MOVE };
FIXTURE_VARIANT_ADD(every_ioctl, group){ .command = STEADY_IOC_GROUP };
FIXTURE_VARIANT_ADD(every_ioctl, seek){ .command = STEADY_IOC_SEEK };
FIXTURE_VARIANT_ADD(every_ioctl, replan){ .command = STEADY_IOC_REPLAN };
FIXTURE_VARIANT_ADD(every_ioctl, locate){ .command = STEADY_IOC_LOCATE };
FIXTURE_VARIANT_ADD(every_ioctl, listen){ .command = STEADY_IOC_LISTEN };
FIXTURE_VARIANT_ADD(every_ioctl, watch){ .command = STEADY_IOC_WATCH };
FIXTURE_VARIANT_ADD(every_ioctl, load_stack){ .command = STEADY_IOC_LOAD_STACK };

/* Each call that can change something would, so that a failure which did so shows. */
FIXTURE_SETUP(every_ioctl)
{
	static struct steady_stream_info entry;
	static struct steady_reserve member;
	static struct schedule schedule;
	static int member_stream;
	union argument *argument = &self->call.argument;
	bool on_stream = _IOC_NR(variant->command) >= _IOC_NR(STEADY_IOC_SET_RATE);
	int stream;

	disk_prepare(&xfs_disk);
	schedule = peaked_schedule(8 * KB, 60, 80 * KB);
	if (variant->command == STEADY_IOC_SEEK || variant->command == STEADY_IOC_REPLAN)
		stream = reserve_request(schedule_request(open_film(&xfs_disk, 0), &schedule));
	else
		stream = reserve(open_film(&xfs_disk, 0), 10 * KB);
	self->call.command = variant->command;
	self->call.fd = on_stream ? stream : control();
	self->call.other_fd = on_stream ? control() : stream;
	self->size = _IOC_SIZE(variant->command);
	self->first_size = self->size;

	switch (variant->command) {
	case STEADY_IOC_STREAM:
		self->first_size = FIRST_STREAM_INFO;
		break;
	case STEADY_IOC_RESERVE:
	case STEADY_IOC_QUERY:
		self->first_size = FIRST_RESERVE;
		argument->reserve.fd = open_film(&xfs_disk, 1);
		argument->reserve.rate = 10 * KB;
		break;
	case STEADY_IOC_LIST:
		argument->list.streams = (uintptr_t)&entry;
		argument->list.count = 1;
		argument->list.entry_size = sizeof(entry);
		break;
	case STEADY_IOC_LOAD_CURVE:
		argument->load = disk_curve(&xfs_disk);
		scale_curve(&argument->load.curve, 150);
		break;
	case STEADY_IOC_SET_RATE:
		argument->set_rate.rate = 100 * KB;
		break;
	case STEADY_IOC_MOVE:
		argument->move.fd = open_film(&xfs_disk, 1);
		break;
	case STEADY_IOC_GROUP:
		member = (struct steady_reserve){ open_film(&xfs_disk, 1), .rate = 10 * KB };
		argument->group = group_of(&member, &member_stream, 1);
		break;
	case STEADY_IOC_SEEK:
		argument->seek.offset = 200 * KB;
		break;
	case STEADY_IOC_REPLAN:
		argument->replan = (struct steady_replan){ (uintptr_t)schedule.slots, NS_PER_S / 2,
							   .slots = SCHEDULE_SECONDS };
		break;
	case STEADY_IOC_LOCATE:
		argument->locate.fd = open_film(&xfs_disk, 1);
		break;
	case STEADY_IOC_LISTEN:
		argument->listen.entry_size = sizeof(struct steady_event);
		break;
	case STEADY_IOC_LOAD_STACK:
		argument->stack.fd = disk_curve(&xfs_disk).fd;
		break;
	}
	self->state = disk_state(&xfs_disk);
}

FIXTURE_TEARDOWN(every_ioctl)
{
}

static int try_with_size(struct call *call, size_t size)
{
	unsigned long command = call->command;
	int result;

	command = _IOC(_IOC_DIR(command), _IOC_TYPE(command), _IOC_NR(command), size);
	result = try_ioctl(call->fd, command, &call->argument);

	/* A stream cannot move to the open file that it has. */
	if (call->command == STEADY_IOC_MOVE && !result)
		call->argument.move.fd = open_film(&xfs_disk, 1);
	return result;
}

/* The argument's last byte that can be used is the one before @usable. */
static int try_across_a_page(struct call *call, size_t usable, int protection)
{
	const size_t page = page_bytes();
	char *pages =
		mmap(NULL, 4 * page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
	char *argument = pages + 2 * page - usable;

	memcpy(argument, &call->argument, _IOC_SIZE(call->command));
	mprotect(pages + 2 * page, 2 * page, protection);
	return try_ioctl(call->fd, call->command, argument);
}

TEST_F(every_ioctl, a_malformed_call_fails_and_changes_nothing)
{
	struct call *call = &self->call;

	EXPECT_EQ(-ENOTTY, try_ioctl(call->other_fd, call->command, &call->argument));
	EXPECT_EQ(-EINVAL, try_with_size(call, 0));
	EXPECT_EQ(-EINVAL, try_with_size(call, self->first_size - 1));
	EXPECT_EQ(-E2BIG, try_with_size(call, self->size + MOST_GROWTH + 1));
	EXPECT_EQ(-EFAULT, try_ioctl(call->fd, call->command, NULL));
	EXPECT_EQ(-EFAULT, try_across_a_page(call, self->size - 8, PROT_NONE));

	if (_IOC_DIR(call->command) & _IOC_READ) {
		EXPECT_EQ(-EFAULT, try_across_a_page(call, 0, PROT_READ));
	}
	if (_IOC_DIR(call->command) & _IOC_WRITE) {
		call->argument.bytes[self->size] = 1;
		EXPECT_EQ(-E2BIG, try_with_size(call, self->size + 8));
		call->argument.bytes[self->size] = 0;
		call->argument.bytes[self->size + MOST_GROWTH - 1] = 1;
		EXPECT_EQ(-E2BIG, try_with_size(call, self->size + MOST_GROWTH));
	}
	EXPECT_STREQ(self->state, disk_state(&xfs_disk));
	EXPECT_EQ(0, get(&xfs_disk, "refusals"));
}

TEST_F(every_ioctl, a_longer_structure_works_and_its_new_fields_read_as_zero)
{
	static const unsigned char zeros[MOST_GROWTH];
	unsigned char *tail = self->call.argument.bytes + self->size;

	EXPECT_LE(0, try_with_size(&self->call, self->size));
	EXPECT_LE(0, try_with_size(&self->call, self->size + 8));

	/* The caller of an ioctl that only writes need not have cleared anything. */
	if (_IOC_DIR(variant->command) == _IOC_READ)
		memset(tail, 0xff, MOST_GROWTH);
	tail[MOST_GROWTH] = 0xff;
	EXPECT_LE(0, try_with_size(&self->call, self->size + MOST_GROWTH));
	EXPECT_EQ(0, memcmp(zeros, tail, MOST_GROWTH));
	EXPECT_EQ(0xff, tail[MOST_GROWTH]);
}

TEST_F(every_ioctl, the_first_published_size_works_and_nothing_beyond_it_is_touched)
{
	size_t size = self->first_size;
	unsigned char *tail = self->call.argument.bytes + size;
	unsigned char junk[64];

	memset(junk, 0xff, sizeof(junk));
	memcpy(tail, junk, sizeof(junk));
	EXPECT_LE(0, try_with_size(&self->call, size));
	EXPECT_EQ(0, memcmp(junk, tail, sizeof(junk)));
}

/* Programs that are already built have these numbers in them, or those with the first sizes. */
TEST_F(ioctl, numbers_and_sizes_are_as_published)
{
	EXPECT_EQ(0x8010b940, STEADY_IOC_FEATURES);
	EXPECT_EQ(0xc0a0b941, STEADY_IOC_RESERVE);
	EXPECT_EQ(0xc0a0b942, STEADY_IOC_QUERY);
	EXPECT_EQ(0xc020b943, STEADY_IOC_LIST);
	EXPECT_EQ(0x4f50b944, STEADY_IOC_LOAD_CURVE);
	EXPECT_EQ(0xc020b945, STEADY_IOC_GROUP);
	EXPECT_EQ(0xc010b946, STEADY_IOC_LOCATE);
	EXPECT_EQ(0x4008b947, STEADY_IOC_LISTEN);
	EXPECT_EQ(0x4020b948, STEADY_IOC_LOAD_STACK);
	EXPECT_EQ(0x4008b949, STEADY_IOC_WATCH);
	EXPECT_EQ(0xc050b950, STEADY_IOC_SET_RATE);
	EXPECT_EQ(0x8100b951, STEADY_IOC_STREAM);
	EXPECT_EQ(0xc050b952, STEADY_IOC_MOVE);
	EXPECT_EQ(0xc048b953, STEADY_IOC_SEEK);
	EXPECT_EQ(0xc068b954, STEADY_IOC_REPLAN);
	EXPECT_EQ(0x4008b958, STEADY_IOC_WATCH_FS);
	EXPECT_EQ(0xc0c0b959, STEADY_IOC_VIEWING);
	EXPECT_EQ(0xc058b95a, STEADY_IOC_TUNE);
}

TEST_F(ioctl, all_features_and_flags_are_offered)
{
	struct steady_features features = { UINT64_MAX, UINT64_MAX };

	ASSERT_EQ(0, try_ioctl(control(), STEADY_IOC_FEATURES, &features));
	EXPECT_EQ(STEADY_FEATURE_READ | STEADY_FEATURE_WRITE | STEADY_FEATURE_DIRECT |
			  STEADY_FEATURE_MOVE | STEADY_FEATURE_COMBINE | STEADY_FEATURE_MEAN |
			  STEADY_FEATURE_SCHEDULE | STEADY_FEATURE_GROUP | STEADY_FEATURE_TIED |
			  STEADY_FEATURE_MAPPED | STEADY_FEATURE_STACK | STEADY_FEATURE_LISTEN |
			  STEADY_FEATURE_SHED | STEADY_FEATURE_USERS | STEADY_FEATURE_RUNS |
			  STEADY_FEATURE_BURSTS | STEADY_FEATURE_VIEWINGS,
		  features.features);
	EXPECT_EQ(STEADY_RESERVE_READ | STEADY_RESERVE_BURSTS | STEADY_RESERVE_OFFSET |
			  STEADY_RESERVE_STATISTICAL | STEADY_RESERVE_TIED | STEADY_RESERVE_MAPPED |
			  STEADY_RESERVE_VIEWING,
		  features.reserve_flags);
}

TEST_F(ioctl, an_unknown_ioctl_is_ENOTTY)
{
	const int fds[] = { control(), reserve(self->film, MB) };
	struct steady_features features;

	for (size_t i = 0; i < ARRAY_SIZE(fds); i++) {
		EXPECT_EQ(-ENOTTY,
			  try_ioctl(fds[i], _IOR(STEADY_IOC_MAGIC, 0x7f, features), &features));
		EXPECT_EQ(-ENOTTY, try_ioctl(fds[i], _IOR(0xb8, 0x40, features), &features));
		EXPECT_EQ(-ENOTTY, try_ioctl(fds[i], TCGETS, &features));
	}
}

static int open_pipe(void)
{
	int ends[2];

	return pipe(ends) ? -1 : ends[0];
}

TEST_F(ioctl, a_bad_reservation_has_its_own_error_and_changes_nothing)
{
	const struct {
		const char *name;
		int error;
		struct steady_reserve request;
	} cases[] = {
		{ "rate 0", EINVAL, { .fd = self->film } },
		{ "rate too high", ERANGE, { .fd = self->film, .rate = STEADY_RATE_MAX + 1 } },
		{ "rate 2^64-1", ERANGE, { .fd = self->film, .rate = UINT64_MAX } },
		{ "next flag", EINVAL, { .fd = self->film, .rate = MB, .flags = 1U << 7 } },
		{ "lead without a viewing",
		  EINVAL,
		  { .fd = self->film, .rate = MB, .lead_ns = 1 } },
		{ "bursts with no schedule",
		  EINVAL,
		  { .fd = self->film, .rate = MB, .flags = STEADY_RESERVE_BURSTS } },
		{ "mapped, but not tied",
		  EINVAL,
		  { self->film, STEADY_RESERVE_MAPPED, .rate = MB } },
		{ "negative owner", EINVAL, { self->film, .rate = MB, .owner = -1 } },
		{ "no such owner", ESRCH, { self->film, .rate = MB, .owner = INT32_MAX } },
		{ "an owner without the file", ESRCH, { self->film, .rate = MB, .owner = 1 } },
		{ "priority", EINVAL, { self->film, .rate = MB, .priority = INT32_MIN } },
		{ "last flag", EINVAL, { .fd = self->film, .rate = MB, .flags = 1U << 31 } },
		{ "offset without its flag",
		  EINVAL,
		  { .fd = self->film, .rate = MB, .offset = 1 } },
		{ "offset 2^63",
		  EINVAL,
		  { self->film, STEADY_RESERVE_OFFSET, MB, .offset = 1ULL << 63 } },
		{ "a reader's bound on loss",
		  EINVAL,
		  { self->film, .rate = MB, .loss_ns = NS_PER_S } },
		{ "negative descriptor", EBADF, { .fd = -1, .rate = MB } },
		{ "closed descriptor", EBADF, { .fd = 999, .rate = MB } },
		{ "O_PATH", EBADF, { must_open(film_path(self->disk, 0), O_PATH), .rate = MB } },
		{ "directory",
		  EISDIR,
		  { must_open(disk_path(self->disk, ""), O_RDONLY), .rate = MB } },
		{ "pipe", ESPIPE, { .fd = open_pipe(), .rate = MB } },
		{ "socket", ESPIPE, { .fd = socket(AF_UNIX, SOCK_STREAM, 0), .rate = MB } },
		{ "character device", ESPIPE, { .fd = control(), .rate = MB } },
		{ "block device", ESPIPE, { .fd = disk_curve(self->disk).fd, .rate = MB } },
	};
	const unsigned long commands[] = { STEADY_IOC_RESERVE, STEADY_IOC_QUERY };
	const char *state = disk_state(self->disk);

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		for (size_t j = 0; j < ARRAY_SIZE(commands); j++) {
			struct answer answer = try_request(commands[j], cases[i].request);

			EXPECT_EQ_FOR(cases[i].name, -cases[i].error, answer.result);
			EXPECT_EQ(STEADY_REFUSAL_NONE, answer.verdict.refusal);
		}
	}
	EXPECT_STREQ(state, disk_state(self->disk));
	EXPECT_EQ(0, get(self->disk, "refusals"));
}

TEST_F(ioctl, the_least_rate_and_the_last_offset_are_good)
{
	int stream = reserve_at(self->film, 1, INT64_MAX);

	sleep_ms(1100);
	EXPECT_EQ(INT64_MAX, stream_info(stream).position);
	EXPECT_EQ(0, stream_info(stream).disk_bytes);
	EXPECT_EQ(0, stream_info(stream).misses);
}

TEST_F(ioctl, a_reservation_without_a_free_descriptor_changes_nothing)
{
	const char *state = disk_state(self->disk);
	int first = dup(0), last = first;

	for (int fd = first; fd >= 0; fd = dup(0))
		last = fd;
	EXPECT_EQ(-EMFILE, try_reserve(self->film, MB).result);
	close_range(first, last, 0);
	EXPECT_STREQ(state, disk_state(self->disk));
}

TEST_F(ioctl, a_bad_rate_change_has_its_own_error_and_changes_nothing)
{
	struct steady_set_rate flagged = { .rate = 2 * MB, .flags = 1 };
	struct steady_set_rate reserved = { .rate = 2 * MB, .reserved = 1 };
	int stream = reserve(self->film, MB);
	const char *state = disk_state(self->disk);

	EXPECT_EQ(-EINVAL, try_set_rate(stream, 0).result);
	EXPECT_EQ(-ERANGE, try_set_rate(stream, STEADY_RATE_MAX + 1).result);
	EXPECT_EQ(-ERANGE, try_set_rate(stream, UINT64_MAX).result);
	EXPECT_EQ(-EINVAL, try_ioctl(stream, STEADY_IOC_SET_RATE, &flagged));
	EXPECT_EQ(-EINVAL, try_ioctl(stream, STEADY_IOC_SET_RATE, &reserved));
	EXPECT_EQ(MB, stream_info(stream).rate);
	EXPECT_STREQ(state, disk_state(self->disk));
	EXPECT_EQ(0, get(self->disk, "refusals"));
}

static int try_list(struct steady_list list)
{
	return try_ioctl(control(), STEADY_IOC_LIST, &list);
}

TEST_F(ioctl, a_bad_list_request_has_its_own_error)
{
	struct steady_stream_info entry;
	const struct steady_list good = { (uintptr_t)&entry, .count = 1,
					  .entry_size = sizeof(entry) };
	struct steady_list list;

	reserve(self->film, MB);
	EXPECT_EQ(0, try_list(good));
	list = good, list.flags = 1;
	EXPECT_EQ(-EINVAL, try_list(list));
	list = good, list.reserved = 1;
	EXPECT_EQ(-EINVAL, try_list(list));
	list = good, list.entry_size = 0;
	EXPECT_EQ(-EINVAL, try_list(list));
	list = good, list.entry_size = FIRST_STREAM_INFO - 1;
	EXPECT_EQ(-EINVAL, try_list(list));
	list = good, list.entry_size = sizeof(entry) + MOST_GROWTH + 1;
	EXPECT_EQ(-E2BIG, try_list(list));
	list = good, list.streams = 0;
	EXPECT_EQ(-EFAULT, try_list(list));
}

TEST_F(ioctl, longer_list_entries_end_in_zeros)
{
	struct {
		struct steady_stream_info known;
		uint64_t unknown;
	} entries[3];
	struct steady_list list = { (uintptr_t)entries, .count = 3,
				    .entry_size = sizeof(*entries) };

	reserve(self->film, MB);
	reserve(self->film, 2 * MB);
	memset(entries, 0xff, sizeof(entries));
	ASSERT_EQ(0, try_ioctl(control(), STEADY_IOC_LIST, &list));
	EXPECT_EQ(2, list.count);
	EXPECT_EQ(MB, entries[0].known.rate);
	EXPECT_EQ(0, entries[0].unknown);
	EXPECT_EQ(2 * MB, entries[1].known.rate);
	EXPECT_EQ(0, entries[1].unknown);
	EXPECT_EQ(UINT64_MAX, entries[2].known.id);
}

TEST_F(ioctl, list_entries_of_the_first_published_size_lie_end_to_end)
{
	struct {
		uint64_t id;
		uint64_t rate;
		char rest[FIRST_STREAM_INFO - 2 * sizeof(uint64_t)];
	} entries[3];
	struct steady_list list = { (uintptr_t)entries, .count = 2,
				    .entry_size = sizeof(*entries) };

	reserve(self->film, MB);
	reserve(self->film, 2 * MB);
	memset(entries, 0xff, sizeof(entries));
	ASSERT_EQ(0, try_ioctl(control(), STEADY_IOC_LIST, &list));
	EXPECT_EQ(MB, entries[0].rate);
	EXPECT_EQ(2 * MB, entries[1].rate);
	EXPECT_EQ(UINT64_MAX, entries[2].id);
}

TEST_HARNESS_MAIN
