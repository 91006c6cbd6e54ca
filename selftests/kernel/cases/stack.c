// SPDX-License-Identifier: GPL-2.0
/* A stream on a stacked device is admitted on all of its disks or on none. */
#include "../rig/array.h"
#include "../rig/fixture.h"

FIXTURE(stack)
{
	const struct disk *left, *right;
	struct steady_span spans[3];
	struct steady_load_stack call;
	int film;
};

FIXTURE_SETUP(stack)
{
	array_prepare(&striped_array);
	self->left = striped_array.members[0];
	self->right = striped_array.members[1];
	self->call = array_stack(&striped_array, self->spans);
	self->film = open_film(&striped_array, 0);
}

FIXTURE_TEARDOWN_PARENT(stack)
{
	expect_nothing_left(_metadata, self->left);
	expect_nothing_left(_metadata, self->right);
}

TEST_F(stack, a_stream_has_a_leg_on_each_disk_and_each_is_charged_its_part)
{
	int stream = reserve(self->film, 40 * MB);
	struct steady_stream_info legs[3];

	ASSERT_EQ(2, list_streams(0, legs, 3));
	EXPECT_NE(legs[0].disk_minor, legs[1].disk_minor);
	for (int i = 0; i < 2; i++) {
		EXPECT_EQ(2, legs[i].legs);
		EXPECT_EQ(legs[0].id, legs[i].first_id);
		/* Half of a cycle's 20 MB, at about 215 MB/s. */
		EXPECT_RANGE(45 * NS_PER_MS, 75 * NS_PER_MS, legs[i].time_ns);
	}
	EXPECT_EQ(legs[0].time_ns + legs[1].time_ns, stream_info(stream).time_ns);
}

TEST_F(stack, a_refusal_by_either_disk_takes_nothing_from_the_other)
{
	for (int i = 0; i < 2; i++) {
		const struct disk *full = striped_array.members[i],
				  *other = striped_array.members[!i];
		int64_t fit;
		int stream;

		set(full, "best_effort_percent", 90);
		fit = try_query(self->film, MB).verdict.rate_fit;
		EXPECT_REFUSAL(EBUSY, STEADY_REFUSAL_DISK_TIME, try_reserve(self->film, fit + MB));
		EXPECT_EQ(1, get(full, "refusals"));
		EXPECT_EQ(0, get(other, "reserved_us"));
		close(reserve(self->film, fit));

		stream = reserve(self->film, KB);
		fit = get(other, "reserved_us");
		EXPECT_REFUSAL(EBUSY, STEADY_REFUSAL_DISK_TIME, try_set_rate(stream, 50 * MB));
		EXPECT_EQ(fit, get(other, "reserved_us"));
		close(stream);

		disk_select(full, "none");
		EXPECT_REFUSAL(ENODEV, STEADY_REFUSAL_NOT_SELECTED, try_reserve(self->film, MB));
		array_prepare(&striped_array);
	}
}

TEST_F(stack, a_new_plan_is_taken_by_both_disks_or_by_neither)
{
	static const struct steady_run runs[] = { { 0, 4 * MIB }, { 8 * MIB, 4 * MIB } };
	uint64_t slot = MB;
	struct steady_replan plan = { (uintptr_t)&slot, NS_PER_S, 1, (uintptr_t)runs,
				      .nr_runs = ARRAY_SIZE(runs) };
	int stream = reserve_request((struct steady_reserve){ self->film, .schedule = plan.schedule,
							      .slot_ns = NS_PER_S, .slots = 1 });
	struct steady_stream_info legs[2];

	for (int i = 0; i < 2; i++) {
		const struct disk *full = striped_array.members[i],
				  *other = striped_array.members[!i];
		const int64_t before_us = get(other, "reserved_us");

		slot = 60 * MB;
		set(full, "best_effort_percent", 90);
		EXPECT_EQ(-EBUSY, try_ioctl(stream, STEADY_IOC_REPLAN, &plan));
		EXPECT_EQ(before_us, get(other, "reserved_us"));
		set(full, "best_effort_percent", 10);
	}

	slot = 2 * MB;
	EXPECT_EQ(0, try_ioctl(stream, STEADY_IOC_REPLAN, &plan));
	ASSERT_EQ(2, list_streams(0, legs, 2));
	EXPECT_EQ(2 * MB, legs[0].rate);
	EXPECT_EQ(2 * MB, legs[1].rate);
}

TEST_F(stack, the_legs_are_revoked_together)
{
	for (int i = 0; i < 2; i++) {
		int stream = reserve(self->film, MB);

		disk_select(striped_array.members[i], "none");
		EXPECT_EQ(POLLHUP, stream_events(stream, 0) & POLLHUP);
		EXPECT_EQ(0, get(striped_array.members[!i], "streams"));
		close(stream);
		array_prepare(&striped_array);
	}
}

TEST_F(stack, the_same_stack_again_changes_nothing_and_another_revokes)
{
	int stream = reserve(self->film, MB);

	EXPECT_EQ(0, try_load_stack(self->call));
	EXPECT_EQ(STEADY_REVOKED_NONE, stream_info(stream).revoked);

	self->spans[1].minor++;
	EXPECT_EQ(0, try_load_stack(self->call));
	EXPECT_EQ(STEADY_REVOKED_RESTACKED, stream_info(stream).revoked);
	EXPECT_REFUSAL(ENXIO, STEADY_REFUSAL_NO_STACK, try_set_rate(stream, MB));

	self->call.count = 0;
	EXPECT_EQ(0, try_load_stack(self->call));
	EXPECT_REFUSAL(ENXIO, STEADY_REFUSAL_NO_STACK, try_reserve(self->film, MB));
}

TEST_F(stack, a_bad_stack_has_its_own_error_and_leaves_the_old_one)
{
	static struct steady_span many[STEADY_STACK_DISKS_MAX + 1];
	const struct steady_span good = self->spans[0];
	int stream = reserve(self->film, MB);
	struct steady_load_stack call;

	call = self->call, call.flags = 4;
	EXPECT_EQ(-EINVAL, try_load_stack(call));
	call = self->call, call.dirty_percent = 101;
	EXPECT_EQ(-EINVAL, try_load_stack(call));
	call = self->call, call.count = STEADY_STACK_SPANS_MAX + 1;
	EXPECT_EQ(-EFBIG, try_load_stack(call));
	call = self->call, call.spans = 0;
	EXPECT_EQ(-EFAULT, try_load_stack(call));
	call = self->call, call.fd = -1;
	EXPECT_EQ(-EBADF, try_load_stack(call));
	call = self->call, call.fd = self->film;
	EXPECT_EQ(-ENOTBLK, try_load_stack(call));

	for (size_t i = 0; i < ARRAY_SIZE(many); i++)
		many[i] = good, many[i].minor = i;
	call = self->call, call.spans = (uintptr_t)many, call.count = ARRAY_SIZE(many);
	EXPECT_EQ(-EFBIG, try_load_stack(call));

	self->spans[0].start = 1;
	EXPECT_EQ(-EINVAL, try_load_stack(self->call));
	self->spans[0] = good, self->spans[0].part = 0;
	EXPECT_EQ(-EINVAL, try_load_stack(self->call));
	self->spans[0] = good, self->spans[0].part = good.length + 1;
	EXPECT_EQ(-EINVAL, try_load_stack(self->call));
	self->spans[0] = good;
	become(NOBODY);
	EXPECT_EQ(-EPERM, try_load_stack(self->call));
	EXPECT_EQ(STEADY_REVOKED_NONE, stream_info(stream).revoked);
}

TEST_F(stack, writes_that_cannot_be_told_from_others_are_refused)
{
	int buffered = new_output(&striped_array, O_WRONLY).file;
	int direct = new_output(&striped_array, O_WRONLY | O_DIRECT).file;

	self->call.flags = STEADY_STACK_RELAYED;
	ASSERT_EQ(0, try_load_stack(self->call));
	EXPECT_EQ(0, try_query(buffered, MB).result);
	EXPECT_REFUSAL(EOPNOTSUPP, STEADY_REFUSAL_STACK_WRITES, try_reserve(direct, MB));

	self->call.flags |= STEADY_STACK_VEILED;
	ASSERT_EQ(0, try_load_stack(self->call));
	EXPECT_REFUSAL(EOPNOTSUPP, STEADY_REFUSAL_STACK_WRITES, try_reserve(buffered, MB));
	EXPECT_EQ(0, try_query(self->film, MB).result);
}

TEST_F(stack, a_limit_on_dirty_pages_lasts_as_long_as_the_stack)
{
	const char *ratio = text("/sys/block/%s/bdi/max_ratio",
				 basename(realpath(disk_volume(&striped_array), NULL)));

	self->call.dirty_percent = 5;
	ASSERT_EQ(0, try_load_stack(self->call));
	EXPECT_EQ(5, read_number(ratio));
	self->call.count = 0;
	ASSERT_EQ(0, try_load_stack(self->call));
	EXPECT_EQ(100, read_number(ratio));
}

TEST_F(stack, a_film_is_admitted_only_where_it_lies_and_a_recording_wherever_it_may_grow)
{
	int stream, far;

	array_prepare(&joined_array);
	lay_out(&joined_array, "-t 40", "near", 1, MIB);
	lay_out(&joined_array, "-f 60", "far", 1, MIB);
	stream = reserve(must_open(disk_path(&joined_array, "near0"), O_RDONLY), MB);
	EXPECT_EQ(1, get(self->left, "streams"));
	EXPECT_EQ(0, get(self->right, "streams"));

	far = must_open(disk_path(&joined_array, "far0"), O_RDONLY);
	EXPECT_EQ(-EXDEV, try_move(stream, far).result);
	reserve(far, MB);
	EXPECT_EQ(1, get(self->right, "streams"));
	EXPECT_EQ(2, stream_info(new_recorder(&joined_array, MB, 0)->stream).legs);
}

TEST_HARNESS_MAIN
