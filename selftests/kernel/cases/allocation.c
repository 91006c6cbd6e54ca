// SPDX-License-Identifier: GPL-2.0
/* Each allocation, and each copy from or to the program, fails in turn. It needs fault injection. */
#include "../rig/array.h"
#include "../rig/fixture.h"

FIXED_DISK_FIXTURE(allocation);
FIXTURE_VARIANT_ADD(allocation, ext4){ &ext4_disk };

#define FAULTS "/sys/kernel/debug/"

enum allocator {
	SLAB = 1,
	PAGES = 2
};

/* Copies may always fail. No allocation of pages has an order as high as 99. */
static void allow_faults(unsigned int allocators)
{
	shell("cd " FAULTS " && for kind in failslab fail_page_alloc fail_usercopy; do "
	      "echo 0 >$kind/verbose; done && echo %c >failslab/ignore-gfp-wait && "
	      "cd fail_page_alloc && echo N >ignore-gfp-wait && echo N >ignore-gfp-highmem && "
	      "echo %d >min-order",
	      allocators & SLAB ? 'N' : 'Y', allocators & PAGES ? 0 : 99);
}

struct attempt {
	const struct disk *disk;
	struct steady_reserve request;
	int stream;
	/* Descriptors that a call which succeeded has made. */
	int made[2];
};

/*
 * Makes the call with its first fault, its second and so on, until it has none left. After
 * each, nothing may have changed. Returns how many made it fail.
 */
static int sweep(struct __test_metadata *_metadata, int (*call)(struct attempt *),
		 struct attempt attempt)
{
	const int countdown = must_open("/proc/self/fail-nth", O_RDWR);
	const char *state = disk_state(attempt.disk);
	int failures = 0, result;
	char left[16] = "0";

	for (int nth = 1; *left == '0'; nth++) {
		const char *number = text("%d", nth);

		attempt.made[0] = attempt.made[1] = -1;
		ASSERT_LT(0, pwrite(countdown, number, strlen(number), 0));
		result = call(&attempt);
		/* If the fault is still to come, it may hit this. */
		if (pread(countdown, left, sizeof(left), 0) <= 0)
			*left = '1';
		while (pwrite(countdown, "0", 1, 0) != 1)
			;

		failures += result < 0;
		EXPECT_TRUE(result >= 0 || result == -ENOMEM || result == -EFAULT)
		TH_LOG("fault %d gave error %d", nth, -result);
		close(attempt.made[0]);
		close(attempt.made[1]);
		ASSERT_STREQ(state, disk_state(attempt.disk));
	}
	EXPECT_LE(0, result);
	close(countdown);
	return failures;
}

/*
 * A slab takes pages only now and then, which renumbers the later faults, so a sweep of both
 * allocators at once would step over some. Returns how many slab allocations and copies mattered.
 */
static int fail_each(struct __test_metadata *_metadata, int (*call)(struct attempt *),
		     struct attempt attempt)
{
	int failures;

	allow_faults(SLAB);
	failures = sweep(_metadata, call, attempt);
	allow_faults(PAGES);
	sweep(_metadata, call, attempt);
	return failures;
}

static int reserve_one(struct attempt *attempt)
{
	return attempt->made[0] = try_request(STEADY_IOC_RESERVE, attempt->request).result;
}

static int reserve_two(struct attempt *attempt)
{
	struct steady_reserve requests[] = { attempt->request, attempt->request };
	int streams[2];
	struct steady_group group = group_of(requests, streams, 2);
	const int result = try_group(&group);

	if (!result)
		memcpy(attempt->made, streams, sizeof(streams));
	return result;
}

TEST_F_TIMEOUT(allocation, a_reservation_that_fails_leaves_nothing, 200)
{
	const struct schedule schedule = peaked_schedule(80 * KB, 5, 800 * KB);
	const struct steady_reserve requests[] = {
		{ self->film, .rate = 10 * KB },
		schedule_request(self->film, &schedule),
		{ must_open(film_path(self->disk, 1), O_RDONLY | O_DIRECT), .rate = 10 * KB },
	};

	for (size_t i = 0; i < ARRAY_SIZE(requests); i++) {
		const struct attempt attempt = { self->disk, .request = requests[i] };

		/* A disk that is selected afresh has no account and no timetable yet. */
		disk_prepare_fixed(self->disk);
		EXPECT_LT(4, fail_each(_metadata, reserve_one, attempt));
		if (i < 2) {
			EXPECT_LT(8, fail_each(_metadata, reserve_two, attempt));
		}
	}
}

TEST_F_TIMEOUT(allocation, nor_does_one_for_writing, 200)
{
	struct recorder *recorder = unreserved_recorder(self->disk, 100 * KB, 0);
	const struct attempt attempt = { self->disk,
					 .request = { recorder->output.file, .rate = KB } };

	drive_set(self->disk, "timing", 0);
	EXPECT_LT(4, fail_each(_metadata, reserve_one, attempt));
	record(recorder, 200);
	EXPECT_RECORDED(recorder);
}

TEST_F_TIMEOUT(allocation, nor_does_one_on_a_stack, 200)
{
	struct attempt attempt = { .disk = striped_array.members[0] };

	array_prepare(&striped_array);
	attempt.request = (struct steady_reserve){ open_film(&striped_array, 0), .rate = 10 * KB };
	EXPECT_LT(6, fail_each(_metadata, reserve_one, attempt));
	EXPECT_EQ(0, get(striped_array.members[1], "streams"));
}

static int listen_once(struct attempt *attempt)
{
	struct steady_listen request = { .entry_size = sizeof(struct steady_event) };

	return attempt->made[0] = try_ioctl(control(), STEADY_IOC_LISTEN, &request);
}

static int move_once(struct attempt *attempt)
{
	const int result = try_move(attempt->stream, attempt->request.fd).result;

	return result == -EALREADY ? 0 : result;
}

static struct steady_load_curve curve_request;
static struct steady_load_stack stack_request;

static int load_curve(struct attempt *attempt)
{
	(void)attempt;
	return try_load_curve(curve_request);
}

static int load_stack(struct attempt *attempt)
{
	(void)attempt;
	return try_load_stack(stack_request);
}

static int replan_once(struct attempt *attempt)
{
	static const uint64_t slot = 10 * KB;
	static const struct steady_run runs[] = { { 0, PAGE }, { MIB, PAGE } };
	struct steady_replan plan = { (uintptr_t)&slot, NS_PER_S, 1, (uintptr_t)runs,
				      .nr_runs = ARRAY_SIZE(runs) };

	return try_ioctl(attempt->stream, STEADY_IOC_REPLAN, &plan);
}

TEST_F_TIMEOUT(allocation, a_new_plan_fails_cleanly, 200)
{
	const struct schedule schedule = peaked_schedule(8 * KB, 0, 8 * KB);
	struct attempt attempt = { self->disk, .stream = reserve_request(
						       schedule_request(self->film, &schedule)) };

	/* So that a call which succeeds leaves it as it was, too. */
	ASSERT_EQ(0, replan_once(&attempt));
	EXPECT_LT(5, fail_each(_metadata, replan_once, attempt));
}

TEST_F_TIMEOUT(allocation, the_other_calls_fail_cleanly, 200)
{
	struct attempt attempt = { self->disk, .request.fd = open_film(self->disk, 0) };
	struct steady_span spans[3];

	array_prepare(&striped_array);
	stack_request = array_stack(&striped_array, spans);
	curve_request = disk_curve(self->disk);
	attempt.stream = reserve(self->film, 10 * KB);
	EXPECT_LT(1, fail_each(_metadata, listen_once, attempt));
	EXPECT_LT(3, fail_each(_metadata, move_once, attempt));
	EXPECT_LT(1, fail_each(_metadata, load_curve, attempt));
	EXPECT_LT(1, fail_each(_metadata, load_stack, attempt));
}

/* Has allocations of @kind fail so often, if the module is among their callers. */
static void fail_within_module(const char *kind, int percent)
{
	shell("cd " FAULTS "%s && cat /sys/module/steady_iosched/sections/.text >require-start && "
	      "printf 0x%%x $(($(cat require-start) + $(cat /sys/module/steady_iosched/coresize))) "
	      ">require-end && echo 8 >stacktrace-depth && echo -1 >times && echo %d >probability",
	      kind, percent);
}

TEST_F_TIMEOUT(allocation, a_feeder_without_memory_costs_misses_and_no_data, 200)
{
	struct player player = film_player(self->disk, 0, MB);

	allow_faults(SLAB | PAGES);
	fail_within_module("failslab", 30);
	fail_within_module("fail_page_alloc", 30);
	play(&player, 5000);
	fail_within_module("failslab", 0);
	fail_within_module("fail_page_alloc", 0);
	EXPECT_RIGHT_DATA(player);
	EXPECT_LT(0, stream_info(player.stream).misses);

	play(&player, 3000);
	EXPECT_LT(MB / 2, stream_info(player.stream).ahead_bytes);
}

TEST_F_TIMEOUT(allocation, without_memory_the_scheduler_is_not_selected_and_io_goes_on, 200)
{
	struct player player = { self->film, .rate = MB };

	disk_select(self->disk, "none");
	allow_faults(SLAB | PAGES);
	for (int percent = 100; percent > 0; percent -= 5) {
		fail_within_module("failslab", percent);
		fail_within_module("fail_page_alloc", percent);
		if (!try_write_text(queue_path(self->disk, "scheduler"), "steady"))
			EXPECT_GT(100, percent);
		play(&player, 100);
		disk_select(self->disk, "none");
	}
	fail_within_module("failslab", 0);
	fail_within_module("fail_page_alloc", 0);
	EXPECT_RIGHT_DATA(player);
}

TEST_HARNESS_MAIN
