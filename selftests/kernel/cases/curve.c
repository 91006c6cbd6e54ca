// SPDX-License-Identifier: GPL-2.0
/* STEADY_IOC_LOAD_CURVE. */
#include "../rig/fixture.h"

FIXED_DISK_FIXTURE(curve);

/* A curve with one change fails with EINVAL. */
#define EXPECT_ABSURD(change)                                             \
	do {                                                              \
		struct steady_load_curve request = good;                  \
		struct steady_curve *curve = &request.curve;              \
                                                                          \
		change;                                                   \
		EXPECT_EQ_FOR(#change, -EINVAL, try_load_curve(request)); \
	} while (0)

TEST_F(curve, nothing_is_admitted_until_a_curve_is_loaded)
{
	disk_reselect(self->disk);
	EXPECT_EQ(0, get(self->disk, "profiled"));
	EXPECT_REFUSAL(ENODATA, STEADY_REFUSAL_NO_CURVE, try_reserve(self->film, MB));

	EXPECT_EQ(0, try_load_curve(disk_curve(self->disk)));
	EXPECT_EQ(1, get(self->disk, "profiled"));
	EXPECT_LE(0, try_reserve(self->film, MB).result);
}

TEST_F(curve, a_curve_that_breaks_a_rule_is_EINVAL_and_changes_nothing)
{
	const struct steady_load_curve good = disk_curve(self->disk);
	const int last = STEADY_CURVE_SIZES - 1;
	const char *state;

	reserve(self->film, MB);
	state = disk_state(self->disk);

	EXPECT_ABSURD(memset(curve, 0, sizeof(*curve)));
	EXPECT_ABSURD(memset(curve, 0xff, sizeof(*curve)));
	EXPECT_ABSURD(curve->reserved = 1);
	EXPECT_ABSURD(curve->nr_sizes = 1);
	EXPECT_ABSURD(curve->nr_sizes = STEADY_CURVE_SIZES + 1);
	EXPECT_ABSURD(curve->nr_zones = 0);
	EXPECT_ABSURD(curve->nr_zones = STEADY_CURVE_ZONES + 1);
	EXPECT_ABSURD(curve->nr_seeks = 0);
	EXPECT_ABSURD(curve->nr_seeks = STEADY_CURVE_SEEKS + 1);

	EXPECT_ABSURD(curve->sizes[0] = STEADY_CURVE_SIZE_MIN - 1);
	EXPECT_ABSURD(curve->sizes[last] = STEADY_CURVE_SIZE_MAX + 1);
	EXPECT_ABSURD(curve->sizes[last] = curve->sizes[last - 1]);

	EXPECT_ABSURD(curve->zones[1].offset = curve->zones[0].offset);
	EXPECT_ABSURD(curve->zones[STEADY_CURVE_ZONES - 1].offset = curve->capacity);
	EXPECT_ABSURD(curve->zones[3].points[0].min = 0);
	EXPECT_ABSURD(curve->zones[3].points[0].min = STEADY_CURVE_THROUGHPUT_MIN - 1);
	EXPECT_ABSURD(curve->zones[3].points[0].mean = STEADY_CURVE_THROUGHPUT_MAX + 1);
	EXPECT_ABSURD(curve->zones[3].points[0].mean = curve->zones[3].points[0].min - 1);
	EXPECT_ABSURD(curve->zones[3].points[last].min = curve->sizes[last] / 11);

	EXPECT_ABSURD(curve->seeks[0].distance = 0);
	EXPECT_ABSURD(curve->seeks[1].distance = curve->seeks[0].distance);
	EXPECT_ABSURD(curve->seeks[STEADY_CURVE_SEEKS - 1].distance = curve->capacity + 1);
	EXPECT_ABSURD(curve->seeks[2].mean_ns = 0);
	EXPECT_ABSURD(curve->seeks[2].max_ns = curve->seeks[2].mean_ns - 1);
	EXPECT_ABSURD(curve->seeks[2].max_ns = STEADY_CURVE_TIME_MAX_NS + 1);

	EXPECT_STREQ(state, disk_state(self->disk));
}

/* Writes that were measured at the disk's start, and took @percent of the reads' time there. */
static struct steady_load_curve with_writes(const struct disk *disk, int percent, int flush_ms)
{
	struct steady_load_curve request = disk_curve(disk);
	struct steady_curve scaled = request.curve;
	struct steady_curve_writes *writes = &request.curve.writes;

	scale_curve(&scaled, percent);
	memcpy(writes->points, scaled.zones[0].points, sizeof(writes->points));
	writes->flush_ns = flush_ms * NS_PER_MS;
	return request;
}

TEST_F(curve, writes_that_break_a_rule_are_EINVAL)
{
	const struct steady_load_curve good = with_writes(self->disk, 100, 3);
	const int last = STEADY_CURVE_SIZES - 1;

	EXPECT_ABSURD(curve->writes.offset = curve->capacity);
	EXPECT_ABSURD(curve->writes.flush_ns = STEADY_CURVE_TIME_MAX_NS + 1);
	EXPECT_ABSURD(memset(curve->writes.points, 0, sizeof(curve->writes.points)));
	EXPECT_ABSURD(curve->writes.points[0] = (struct steady_curve_point){ 0 });
	EXPECT_ABSURD(curve->writes.points[last].mean = curve->writes.points[last].min - 1);
	EXPECT_ABSURD(curve->writes.points[last].mean = STEADY_CURVE_THROUGHPUT_MAX + 1);
	EXPECT_ABSURD(curve->writes.points[last].min = curve->sizes[last] / 11);
	EXPECT_EQ(0, try_load_curve(good));
}

TEST_F(curve, slow_writes_and_flushes_cost_writers_and_not_readers)
{
	int file = new_output(self->disk, O_WRONLY).file;
	int64_t read_ns = try_query(self->film, MB).verdict.time_ns, write_ns;

	ASSERT_EQ(0, try_load_curve(with_writes(self->disk, 100, 3)));
	write_ns = try_query(file, MB).verdict.time_ns;
	EXPECT_LT(read_ns, write_ns);

	/* Reading 1 MB at the start takes 10 ms. */
	ASSERT_EQ(0, try_load_curve(with_writes(self->disk, 300, 3)));
	EXPECT_RANGE(18 * NS_PER_MS, 80 * NS_PER_MS,
		     try_query(file, MB).verdict.time_ns - write_ns);
	ASSERT_EQ(0, try_load_curve(with_writes(self->disk, 100, 53)));
	EXPECT_RANGE(25 * NS_PER_MS, 200 * NS_PER_MS,
		     try_query(file, MB).verdict.time_ns - write_ns);
	EXPECT_SAME(read_ns, try_query(self->film, MB).verdict.time_ns);
}

TEST_F(curve, the_smallest_curve_is_good_whatever_follows_its_entries)
{
	struct steady_load_curve request = disk_curve(self->disk);
	struct steady_curve *curve = &request.curve;

	curve->nr_sizes = 2;
	curve->nr_zones = 1;
	curve->nr_seeks = 1;
	curve->sizes[2] = 0;
	curve->zones[0].points[2].min = UINT64_MAX;
	memset(&curve->zones[1], 0xff, sizeof(curve->zones[1]));
	memset(&curve->seeks[1], 0xff, sizeof(curve->seeks[1]));

	disk_reselect(self->disk);
	EXPECT_EQ(0, try_load_curve(request));
	EXPECT_LE(0, try_reserve(self->film, 100 * KB).result);
}

static int try_load_through(int fd, struct steady_load_curve request)
{
	request.fd = fd;
	return try_load_curve(request);
}

TEST_F(curve, a_wrong_request_has_its_own_error_and_loads_nothing)
{
	const struct steady_load_curve good = disk_curve(self->disk);
	struct steady_load_curve request;

	disk_reselect(self->disk);
	EXPECT_EQ(-EBADF, try_load_through(-1, good));
	EXPECT_EQ(-EBADF, try_load_through(999, good));
	EXPECT_EQ(-ENOTBLK, try_load_through(self->film, good));
	EXPECT_EQ(-ENOTBLK, try_load_through(control(), good));
	request = good, request.flags = 1;
	EXPECT_EQ(-EINVAL, try_load_curve(request));
	request = good, request.curve.capacity += 512;
	EXPECT_EQ(-EMEDIUMTYPE, try_load_curve(request));
	EXPECT_EQ(0, get(self->disk, "profiled"));

	disk_select(self->disk, "mq-deadline");
	EXPECT_EQ(-ENODEV, try_load_curve(good));
}

TEST_F(curve, only_an_administrator_of_the_machine_loads_a_curve)
{
	const struct steady_load_curve request = disk_curve(self->disk);

	disk_reselect(self->disk);
	become(NOBODY);
	EXPECT_EQ(-EPERM, try_load_curve(request));
	become(0);
	enter_user_namespace();
	EXPECT_EQ(-EPERM, try_load_curve(request));
	EXPECT_EQ(0, get(self->disk, "profiled"));
}

TEST_F(curve, a_partition_in_any_mode_names_its_disk_and_no_other)
{
	const int modes[] = { O_RDONLY, O_WRONLY, O_RDWR | O_DIRECT };
	const struct disk *disk = &partitioned_disk;
	struct steady_load_curve request;

	disk_prepare(disk);
	disk_reselect(self->disk);
	request = disk_curve(disk);
	for (size_t i = 0; i < ARRAY_SIZE(modes); i++) {
		disk_reselect(disk);
		request.fd = must_open(disk_volume(disk), modes[i]);
		EXPECT_EQ(0, try_load_curve(request));
		EXPECT_EQ(1, get(disk, "profiled"));
	}
	EXPECT_EQ(0, get(self->disk, "profiled"));

	request.curve = synthetic_curve(&usual_drive, lseek(request.fd, 0, SEEK_END));
	EXPECT_EQ(-EMEDIUMTYPE, try_load_curve(request));
}

TEST_F(curve, a_new_curve_costs_the_streams_again_if_they_still_fit)
{
	struct steady_load_curve request = disk_curve(self->disk);
	struct player player = film_player(self->disk, 0, MB);
	int64_t time_ns = stream_info(player.stream).time_ns;
	int64_t reserved_us = get(self->disk, "reserved_us");
	const char *state;

	player_start(&player, 2500);
	sleep_ms(500);
	scale_curve(&request.curve, 200);
	EXPECT_EQ(0, try_load_curve(request));
	EXPECT_RANGE(time_ns * 19 / 10, time_ns * 21 / 10, stream_info(player.stream).time_ns);
	EXPECT_RANGE(reserved_us * 19 / 10, reserved_us * 21 / 10, get(self->disk, "reserved_us"));

	state = disk_state(self->disk);
	scale_curve(&request.curve, 2500);
	EXPECT_EQ(-EBUSY, try_load_curve(request));
	EXPECT_STREQ(state, disk_state(self->disk));
	player_join(&player);
	EXPECT_SMOOTH(player);
}

TEST_HARNESS_MAIN
