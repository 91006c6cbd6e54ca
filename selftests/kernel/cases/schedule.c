// SPDX-License-Identifier: GPL-2.0
/* Streams that are reserved by schedule, on a disk that is slower than their peaks. */
#include "../rig/fixture.h"
#include "../rig/trace.h"

DISK_FIXTURE(schedule);

FIXTURE_VARIANT_ADD(schedule, slow){ &slow_disk };

#define QUIET (160 * KB)
/* The disk needs over two seconds for it. */
#define PEAK (64 * MB)
#define LATE_PEAK_SECOND 60
/* The drift that is allowed, and two cycles in which to notice. */
#define NOTICE_MS 4500

#define EXPECT_STANDING(expected, count, stream)                      \
	do {                                                          \
		struct steady_stream_info told = stream_info(stream); \
                                                                      \
		EXPECT_EQ(expected, told.standing);                   \
		EXPECT_EQ(count, told.readmissions);                  \
	} while (0)

static struct player scheduled_player(const struct disk *disk, int blank,
				      const struct schedule *schedule)
{
	struct player player = { open_long_blank(disk, blank), .schedule = schedule,
				 .blank = true };

	player.stream = reserve_request(schedule_request(player.file, schedule));
	return player;
}

TEST_F(schedule, a_stream_reports_the_peak_and_mean_of_slots_of_any_length)
{
	static uint64_t frames[250];
	struct steady_reserve request = { self->film, .schedule = (uintptr_t)frames,
					  .slot_ns = 40 * NS_PER_MS, .slots = ARRAY_SIZE(frames) };
	struct steady_stream_info info;
	int stream;

	for (size_t i = 0; i < ARRAY_SIZE(frames); i++)
		frames[i] = i / 25 == 7 ? 44 * KB : 4 * KB;
	stream = reserve_request(request);
	/* The kernel has its own copy. */
	memset(frames, 0, sizeof(frames));

	info = stream_info(stream);
	EXPECT_EQ(STEADY_STREAM_SCHEDULED, info.kind);
	EXPECT_EQ(1100 * KB, info.rate);
	EXPECT_EQ(200 * KB, info.mean_rate);
	EXPECT_STANDING(STEADY_STANDING_ADMITTED, 0, stream);
}

/* A request that is changed in one way fails. */
#define EXPECT_BAD_SCHEDULE(error, change)                                                         \
	do {                                                                                       \
		struct steady_reserve request = good;                                              \
                                                                                                   \
		change;                                                                            \
		EXPECT_EQ_FOR(#change, -(error), try_request(STEADY_IOC_QUERY, request).result);   \
		EXPECT_EQ_FOR(#change, -(error), try_request(STEADY_IOC_RESERVE, request).result); \
	} while (0)

TEST_F(schedule, a_bad_schedule_has_its_own_error_and_changes_nothing)
{
	const struct schedule schedule = peaked_schedule(KB, 0, KB), empty = { 0 };
	const struct schedule steep = peaked_schedule(KB, 119, STEADY_RATE_MAX + 1);
	const struct schedule wrapping = peaked_schedule(1LL << 62, 0, 1LL << 62);
	const struct steady_reserve good = schedule_request(self->film, &schedule);
	int writer = new_output(self->disk, O_WRONLY).file;
	int direct = must_open(film_path(self->disk, 0), O_RDONLY | O_DIRECT);
	const char *state = disk_state(self->disk);

	EXPECT_EQ(0, try_request(STEADY_IOC_QUERY, good).result);
	EXPECT_BAD_SCHEDULE(EINVAL, request.rate = MB);
	EXPECT_BAD_SCHEDULE(EINVAL, request.mean_rate = KB);
	EXPECT_BAD_SCHEDULE(EINVAL, request.flags = STEADY_RESERVE_STATISTICAL);
	EXPECT_BAD_SCHEDULE(EINVAL, request.schedule = 0);
	EXPECT_BAD_SCHEDULE(EINVAL, request.schedule = 0; request.rate = MB);
	EXPECT_BAD_SCHEDULE(EINVAL, request.slots = 0);
	EXPECT_BAD_SCHEDULE(EINVAL, request.slot_ns = 0);
	EXPECT_BAD_SCHEDULE(EINVAL, request.slot_ns = STEADY_SLOT_MIN_NS - 1);
	EXPECT_BAD_SCHEDULE(EINVAL, request.slot_ns = STEADY_SLOT_MAX_NS + 1; request.slots = 1);
	EXPECT_BAD_SCHEDULE(EINVAL, request.schedule = (uintptr_t)&empty);
	EXPECT_BAD_SCHEDULE(EFBIG, request.slots = STEADY_SCHEDULE_SECONDS_MAX + 1);
	EXPECT_BAD_SCHEDULE(EFBIG, request.slots = STEADY_SCHEDULE_SLOTS_MAX + 1;
			    request.slot_ns = NS_PER_MS);
	EXPECT_BAD_SCHEDULE(EFBIG, request.slots = (1ULL << 55) + 1);
	EXPECT_BAD_SCHEDULE(ERANGE, request.schedule = (uintptr_t)&steep);
	EXPECT_BAD_SCHEDULE(ERANGE, request.schedule = (uintptr_t)&wrapping);
	EXPECT_BAD_SCHEDULE(EFAULT, request.schedule = 8);
	EXPECT_EQ(0, get(self->disk, "refusals"));

	EXPECT_BAD_SCHEDULE(EOPNOTSUPP, request.fd = writer);
	EXPECT_BAD_SCHEDULE(EOPNOTSUPP, request.fd = direct);
	EXPECT_STREQ(state, disk_state(self->disk));
}

TEST_F(schedule, the_longest_is_admitted_and_judged_to_its_end)
{
	static uint64_t slots[STEADY_SCHEDULE_SECONDS_MAX];
	const struct steady_reserve request = { self->film, .schedule = (uintptr_t)slots,
						.slot_ns = NS_PER_S, .slots = ARRAY_SIZE(slots) };

	for (size_t i = 0; i < ARRAY_SIZE(slots); i++)
		slots[i] = QUIET;
	EXPECT_EQ(QUIET, stream_info(reserve_request(request)).mean_rate);
	slots[ARRAY_SIZE(slots) - 1] = 2 * self->memory_limit;
	EXPECT_EQ(-EBUSY, try_request(STEADY_IOC_RESERVE, request).result);
}

TEST_F(schedule, a_call_that_does_not_suit_the_stream_is_EINVAL)
{
	const struct schedule schedule = peaked_schedule(QUIET, 0, QUIET);
	int stream = scheduled_player(self->disk, 0, &schedule).stream;
	struct steady_seek flagged = { .flags = 1 }, reserved = { .reserved = 1 };

	EXPECT_EQ(-EINVAL, try_set_rate(stream, MB).result);
	EXPECT_EQ(-EINVAL, try_move(stream, self->film).result);
	EXPECT_EQ(-EINVAL, try_seek(stream, 1ULL << 63).result);
	EXPECT_EQ(-EINVAL, try_ioctl(stream, STEADY_IOC_SEEK, &flagged));
	EXPECT_EQ(-EINVAL, try_ioctl(stream, STEADY_IOC_SEEK, &reserved));
	EXPECT_EQ(-EINVAL, try_seek(reserve(self->film, MB), 0).result);
	EXPECT_STANDING(STEADY_STANDING_ADMITTED, 0, stream);
	EXPECT_EQ(0, try_seek(stream, INT64_MAX).result);

	disk_select(self->disk, "none");
	EXPECT_REFUSAL(ENODEV, STEADY_REFUSAL_NOT_SELECTED, try_seek(stream, 0));
}

static void expect_peak_read_ahead(struct __test_metadata *_metadata, const struct disk *disk)
{
	const int second = 8;
	const struct schedule schedule = peaked_schedule(QUIET, second, PEAK);
	struct player player;

	open_long_blank(disk, 0);
	seeking_start(disk);
	player = scheduled_player(disk, 0, &schedule);
	EXPECT_LT(0, get(disk, "read_ahead_ms"));

	player_start(&player, (second + 2) * 1000);
	sleep_ms(second * 1000 - 100);
	drop_caches();
	EXPECT_RANGE(PEAK / 2, get(disk, "memory_reserved_bytes"), cached_bytes(player.file));
	player_join(&player);
	EXPECT_SMOOTH(player);
	EXPECT_LT(PEAK, player.played_bytes);
	EXPECT_STANDING(STEADY_STANDING_ADMITTED, 0, player.stream);
}

/* Two such cycles are far too short for it. */
TEST_F(schedule, a_peak_above_the_disks_rate_is_read_ahead_and_does_not_stall)
{
	set(self->disk, "cycle_ms", SHORT_CYCLE_MS);
	expect_peak_read_ahead(_metadata, self->disk);
}

TEST_F(schedule, nor_does_it_while_the_cycle_stretches)
{
	expect_peak_read_ahead(_metadata, self->disk);
	EXPECT_LT(0, get(self->disk, "stretches"));
}

TEST_F(schedule, such_a_peak_is_refused_without_time_or_memory_to_read_it_ahead)
{
	const struct schedule soon = peaked_schedule(QUIET, 1, PEAK);
	const struct schedule late = peaked_schedule(QUIET, LATE_PEAK_SECOND, PEAK);
	struct steady_reserve request = schedule_request(self->film, &late);
	const char *state = disk_state(self->disk);

	EXPECT_EQ(0, try_request(STEADY_IOC_QUERY, request).result);
	EXPECT_REFUSAL(EBUSY, STEADY_REFUSAL_DISK_TIME,
		       try_request(STEADY_IOC_RESERVE, schedule_request(self->film, &soon)));
	EXPECT_STREQ(state, disk_state(self->disk));

	set(self->disk, "memory_limit_bytes", PEAK / 4);
	EXPECT_REFUSAL(EBUSY, STEADY_REFUSAL_MEMORY, try_request(STEADY_IOC_RESERVE, request));

	/* A stream that joins it after the peak has nothing to fear. */
	request.flags = STEADY_RESERVE_OFFSET;
	request.offset = offset_at(&late, LATE_PEAK_SECOND + 1);
	EXPECT_LE(0, try_request(STEADY_IOC_RESERVE, request).result);
}

TEST_F(schedule, a_seek_is_answered_at_once_and_a_refused_one_changes_nothing)
{
	const struct schedule schedule = peaked_schedule(QUIET, LATE_PEAK_SECOND, PEAK);
	struct player player = scheduled_player(self->disk, 0, &schedule);
	const int64_t calm = offset_at(&schedule, LATE_PEAK_SECOND + 5);
	int64_t memory, read_ahead_ms;

	play(&player, 500);
	memory = get(self->disk, "memory_reserved_bytes");
	read_ahead_ms = get(self->disk, "read_ahead_ms");
	EXPECT_REFUSAL(EBUSY, STEADY_REFUSAL_DISK_TIME,
		       try_seek(player.stream, offset_at(&schedule, LATE_PEAK_SECOND)));
	EXPECT_EQ(memory, get(self->disk, "memory_reserved_bytes"));
	EXPECT_EQ(read_ahead_ms, get(self->disk, "read_ahead_ms"));
	EXPECT_EQ(STEADY_STANDING_ADMITTED, stream_info(player.stream).standing);
	EXPECT_SAME(player.position, stream_info(player.stream).position);

	EXPECT_EQ(0, try_seek(player.stream, calm).result);
	EXPECT_EQ(player.position, lseek(player.file, 0, SEEK_CUR));
	EXPECT_TRUE(is_buffered(player.stream, 1500));
	EXPECT_SAME(calm, stream_info(player.stream).position);

	player_seek(&player, calm);
	drive_set(self->disk, "pause_ms", 500);
	play(&player, NOTICE_MS);
	EXPECT_SMOOTH(player);
	EXPECT_STANDING(STEADY_STANDING_ADMITTED, 1, player.stream);
}

TEST_F(schedule, a_jump_is_admitted_again_or_refused_and_poll_tells)
{
	const struct schedule schedule = peaked_schedule(QUIET, LATE_PEAK_SECOND, PEAK);
	struct player player = scheduled_player(self->disk, 0, &schedule);

	play(&player, 1000);
	EXPECT_EQ(0, stream_events(player.stream, 0));

	start_trace();
	player_seek(&player, offset_at(&schedule, 20));
	play(&player, 2500);
	stop_trace();
	EXPECT_EQ(1, count_traced(self->disk, "standing"));
	EXPECT_EQ(POLLIN | POLLPRI, stream_events(player.stream, 0));
	EXPECT_STANDING(STEADY_STANDING_ADMITTED, 1, player.stream);
	EXPECT_EQ(0, stream_events(player.stream, 0));
	EXPECT_SMOOTH(player);

	player_seek(&player, offset_at(&schedule, LATE_PEAK_SECOND) - QUIET / 2);
	player_start(&player, 500);
	EXPECT_EQ(POLLIN | POLLPRI, stream_events(player.stream, 2500));
	EXPECT_STANDING(STEADY_STANDING_REFUSED, 2, player.stream);
	player_join(&player);
	EXPECT_RIGHT_DATA(player);
}

TEST_F(schedule, after_a_pause_it_is_admitted_again_as_soon_as_it_fits)
{
	const struct schedule schedule = peaked_schedule(QUIET, LATE_PEAK_SECOND, PEAK);
	struct player player = scheduled_player(self->disk, 0, &schedule);
	int filler;

	set(self->disk, "cycle_ms", 1000);
	play(&player, 1000);
	sleep_ms(1500);
	EXPECT_STANDING(STEADY_STANDING_ADMITTED, 0, player.stream);
	sleep_ms(NOTICE_MS - 1500);
	EXPECT_STANDING(STEADY_STANDING_PAUSED, 0, player.stream);
	play(&player, 2500);
	EXPECT_EQ(POLLIN | POLLPRI, stream_events(player.stream, 0));
	EXPECT_STANDING(STEADY_STANDING_ADMITTED, 1, player.stream);

	/* While it rests, another stream takes the time that its peak needs. */
	sleep_ms(NOTICE_MS);
	filler = fill_disk(self->disk);
	play(&player, 2500);
	EXPECT_EQ(POLLIN | POLLPRI, stream_events(player.stream, 0));
	EXPECT_STANDING(STEADY_STANDING_REFUSED, 2, player.stream);
	play(&player, 2500);
	EXPECT_EQ(0, stream_events(player.stream, 0));

	close(filler);
	play(&player, 2500);
	EXPECT_EQ(POLLIN | POLLPRI, stream_events(player.stream, 0));
	EXPECT_STANDING(STEADY_STANDING_ADMITTED, 3, player.stream);
	EXPECT_SMOOTH(player);
}

TEST_HARNESS_MAIN
