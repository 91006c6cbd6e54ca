// SPDX-License-Identifier: GPL-2.0
/* The ways in which a disk betrays its profile, and who is shed for it. */
#include "../rig/player_set.h"
#include "../rig/fixture.h"
#include "../rig/verify.h"

DISK_FIXTURE(failing);
FIXTURE_VARIANT_ADD(failing, slow){ &slow_disk };

#define VIEWER_RATE (400 * KB)

static struct player_set *small_player_set(const struct disk *disk, int count)
{
	struct player_set *player_set = new_player_set(disk, VIEWER_RATE);

	set(disk, "cycle_ms", 1000);
	while (player_set->count < count && player_set_admit(player_set, 0))
		sleep_ms(50);
	return player_set;
}

static void expect_recovery(struct __test_metadata *_metadata, struct player_set *player_set)
{
	struct totals before, after;

	sleep_ms(2000);
	before = player_set_totals(player_set);
	sleep_ms(3000);
	after = player_set_totals(player_set);
	EXPECT_EQ(player_set->count, after.streams);
	EXPECT_EQ(before.misses, after.misses);
	EXPECT_EQ(before.stalls, after.stalls);
	EXPECT_STREQ("running", get_text(player_set->disk, "state"));
	EXPECT_TRUE(player_set_admit(player_set, 0));
}

TEST_F(failing, streams_are_shed_by_priority_and_then_the_youngest_first)
{
	static const int priorities[] = { 0, 5, -3 };
	struct player_set *player_set = small_player_set(self->disk, 0);
	struct steady_stream_info last_kept = { .priority = STEADY_PRIORITY_MAX };
	struct steady_stream_info first_shed = { .priority = -STEADY_PRIORITY_MAX };
	int shed = -1;

	while (player_set_admit(player_set, priorities[player_set->count % 3]))
		sleep_ms(100);
	drive_set(self->disk, "speed_percent", 50);
	sleep_ms(3000);

	for (int i = 0; i < player_set->count; i++) {
		const struct steady_stream_info info = stream_info(player_set->players[i].stream);

		EXPECT_EQ(priorities[i % 3], info.priority);
		if (!info.revoked && info.priority <= last_kept.priority)
			last_kept = info;
		if (info.revoked && info.priority > first_shed.priority) {
			first_shed = info;
			shed = player_set->players[i].stream;
		}
	}
	EXPECT_EQ(0, last_kept.priority);
	EXPECT_EQ(0, first_shed.priority);
	EXPECT_LT(last_kept.id, first_shed.id);
	EXPECT_EQ(STEADY_REVOKED_SHED, first_shed.revoked);
	EXPECT_REFUSAL(EBUSY, STEADY_REFUSAL_BEHIND, try_set_rate(shed, KB));
}

TEST_F(failing, a_priority_has_a_range_and_only_the_privileged_raise_it)
{
	struct steady_reserve request = { self->film, .rate = KB };
	const struct {
		uid_t user;
		int priority, result;
	} cases[] = {
		{ 0, 100, 0 },	       { 0, 101, -EINVAL }, { 0, -101, -EINVAL },
		{ NOBODY, 1, -EPERM }, { NOBODY, 0, 0 },    { NOBODY, -100, 0 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		become(cases[i].user);
		request.priority = cases[i].priority;
		EXPECT_EQ(cases[i].result, try_request(STEADY_IOC_QUERY, request).result);
	}
}

TEST_F(failing, a_slow_disk_with_room_sheds_nothing_and_admits_by_what_it_can_do)
{
	struct player_set *player_set = small_player_set(self->disk, 8);
	const int64_t fit = try_query(self->film, 1).verdict.rate_fit;

	drive_set(self->disk, "speed_percent", 50);
	sleep_ms(4000);
	EXPECT_RANGE(170, 230, get(self->disk, "slowness_percent"));
	EXPECT_RANGE(fit / 5, fit / 2, try_query(self->film, 1).verdict.rate_fit);
	expect_recovery(_metadata, player_set);
	EXPECT_EQ(0, get(self->disk, "misses"));

	disk_load_curve(self->disk);
	EXPECT_EQ(100, get(self->disk, "slowness_percent"));
}

TEST_F(failing, a_disk_that_is_left_without_streams_is_taken_to_have_mended)
{
	struct player player = film_player(self->disk, 0, 4 * MB);

	seeking_start(self->disk);
	drive_set(self->disk, "speed_percent", 40);
	play(&player, 3500);
	close(player.stream);
	EXPECT_LT(200, get(self->disk, "slowness_percent"));
	sleep_ms(17000);
	EXPECT_EQ(100, get(self->disk, "slowness_percent"));
}

TEST_F(failing, recorders_are_shed_too_and_lose_no_data)
{
	struct recorder *recorders[5];
	int64_t misses;

	set(self->disk, "cycle_ms", 1000);
	for (size_t i = 0; i < ARRAY_SIZE(recorders); i++)
		recorders[i] = new_recorder(self->disk, 2400 * KB, 0);
	for (size_t i = 0; i < ARRAY_SIZE(recorders); i++)
		recorder_start(recorders[i], 12000);
	sleep_ms(2000);
	drive_set(self->disk, "speed_percent", 33);
	sleep_ms(6000);
	EXPECT_RANGE(2, 4, get(self->disk, "sheds"));
	misses = stream_info(recorders[0]->stream).misses;

	recorder_join(recorders[0]);
	EXPECT_SAME(misses, stream_info(recorders[0]->stream).misses);
	EXPECT_EQ(0, stream_info(recorders[0]->stream).revoked);
	drive_set(self->disk, "timing", 0);
	for (size_t i = 0; i < ARRAY_SIZE(recorders); i++) {
		if (i)
			recorder_join(recorders[i]);
		EXPECT_RECORDED(recorders[i]);
		unlink(recorders[i]->output.path);
	}
}

TEST_F_TIMEOUT(failing, a_silence_of_30_s_admits_nothing_and_sheds_nothing, 90)
{
	struct player_set *player_set = small_player_set(self->disk, 12);
	const pid_t verifier = verify_start(disk_path(self->disk, "verify"));
	int64_t start;

	sleep_ms(1000);
	drive_set(self->disk, "pause_ms", 30000);
	sleep_ms(2000);
	start = clock_now_ns();
	EXPECT_REFUSAL(EBUSY, STEADY_REFUSAL_BEHIND, try_reserve(self->film, KB));
	EXPECT_GT(10 * NS_PER_MS, clock_now_ns() - start);
	EXPECT_EQ(1, get(self->disk, "behind"));
	sleep_ms(28000);

	EXPECT_LT(0, get(self->disk, "misses"));
	expect_recovery(_metadata, player_set);
	EXPECT_EQ(1, get(self->disk, "silences"));
	EXPECT_TRUE(succeeds(verifier));
}

TEST_F(failing, the_stream_that_wakes_a_disk_is_told_of_its_miss_and_then_plays)
{
	struct player_set *player_set = small_player_set(self->disk, 0);
	struct player first;

	/* Its extents are in memory, so reserving it does not wake the disk. */
	close(reserve_at(self->film, KB, FILM_BYTES));
	drive_set(self->disk, "standby_ms", 6000);
	first = film_player(self->disk, 0, VIEWER_RATE);
	EXPECT_EQ(POLLIN | POLLPRI, stream_events(first.stream, 1000));
	sleep_ms(1000);
	EXPECT_REFUSAL(EBUSY, STEADY_REFUSAL_BEHIND, try_reserve(self->film, KB));

	ASSERT_TRUE(is_buffered(first.stream, 6000));
	play(&first, 3000);
	EXPECT_RIGHT_DATA(first);
	EXPECT_EQ(0, first.pace.stalls);
	EXPECT_TRUE(player_set_admit(player_set, 0));
	EXPECT_EQ(100, get(self->disk, "slowness_percent"));
}

TEST_F(failing, errors_reach_the_program_that_meets_them_and_no_other)
{
	struct player_set *player_set = small_player_set(self->disk, 12);
	struct player unlucky;

	drive_spoil_range(self->disk, self->film, 2 * MIB, 4 * MIB);
	unlucky = film_player(self->disk, 0, 2 * MB);
	play(&unlucky, 3000);
	EXPECT_EQ(EIO, unlucky.error);
	EXPECT_EQ(0, unlucky.bad_pieces);
	expect_recovery(_metadata, player_set);
	EXPECT_EQ(0, player_set_totals(player_set).misses + player_set_totals(player_set).stalls);
}

TEST_F_TIMEOUT(failing, requeued_commands_lose_nothing_and_count_as_slowness, 90)
{
	struct player_set *player_set = small_player_set(self->disk, 8);

	drive_set(self->disk, "requeue_one_in", 3);
	EXPECT_TRUE(succeeds(verify_start(disk_path(self->disk, "verify"))));
	EXPECT_LT(100, drive_get(self->disk, "requeues"));
	EXPECT_RANGE(125, 250, get(self->disk, "slowness_percent"));
	expect_recovery(_metadata, player_set);
	EXPECT_EQ(0, get(self->disk, "misses"));
}

TEST_F_TIMEOUT(failing, commands_that_time_out_lose_nothing, 200)
{
	struct player_set *player_set = small_player_set(self->disk, 8);

	write_text(queue_path(self->disk, "io_timeout"), "1500");
	drive_set(self->disk, "lose_one_in", 150);
	EXPECT_TRUE(succeeds(verify_start(disk_path(self->disk, "verify"))));
	drive_set(self->disk, "lose_one_in", 0);
	EXPECT_LT(2, drive_get(self->disk, "timeouts"));
	sleep_ms(3000);
	expect_recovery(_metadata, player_set);
}

static int64_t time_direct_read(const struct disk *disk, int64_t offset)
{
	static char block[PAGE] __attribute__((aligned(PAGE)));
	const int device = must_open(text("/dev/%s", disk->name), O_RDONLY | O_DIRECT);
	const int64_t start = clock_now_ns();

	return pread(device, block, PAGE, offset) == PAGE ? clock_now_ns() - start : -1;
}

TEST_F(failing, one_lost_command_holds_the_others_up_for_a_second_and_not_until_its_timeout)
{
	/* The slow drive takes one command at a time. */
	const struct disk *disk = &ext4_disk;

	disk_prepare(disk);
	write_text(queue_path(disk, "io_timeout"), "8000");
	for (int streams = 0; streams < 2; streams++) {
		pid_t unlucky;

		if (streams)
			reserve_at(open_film(disk, 0), KB, FILM_BYTES);
		drive_set(disk, "lose_one_in", 1);
		unlucky = spawn();
		if (!unlucky)
			_exit(time_direct_read(disk, 0) < 8 * NS_PER_S);
		sleep_ms(50);
		drive_set(disk, "lose_one_in", 0);

		for (int i = 1; i < 50; i++)
			EXPECT_RANGE(0, 2100 * NS_PER_MS, time_direct_read(disk, i * 200 * MIB));
		EXPECT_TRUE(succeeds(unlucky));
	}
}

TEST_F(failing, a_silent_disk_with_many_streams_does_not_hold_up_another)
{
	const struct disk *silent = &ext4_disk;
	struct player player;

	disk_prepare_fixed(silent);
	set(silent, "admission", 0);
	close(open_blank(silent, 0));
	write_text(queue_path(silent, "nr_requests"), "32");
	for (int i = 0; i < BLANKS; i++)
		close(reserve_at(open_blank(silent, i), KB, BLANK_BYTES));

	raise_descriptor_limit();
	drive_set(silent, "pause_ms", 7000);
	for (int i = 0; i < 10 * BLANKS; i++)
		reserve_at(open_blank(silent, i % BLANKS), KB, i / BLANKS * 384 * KIB);
	player = film_player(self->disk, 0, MB);
	demand_buffers();
	play(&player, 5000);
	drive_set(silent, "timing", 0);
	EXPECT_SMOOTH(player);
}

TEST_HARNESS_MAIN
