// SPDX-License-Identifier: GPL-2.0
// test: host
#include <kselftest_harness.h>
#include <math.h>

#include <sys/param.h>

#include "drive.h"
#include "model/curve.h"
#include "shared/profile/measure.h"

#define MS 1e6
#define SECONDS INT64_C(1000000000)
#define GB UINT64_C(1000000000)
#define SEEDS 20

static const struct drive hard_disk = {
	.capacity = 4000 * GB,
	.outer_rate = 220e6,
	.inner_rate = 100e6,
	.settle_ns = 1 * MS,
	.stroke_ns = 16 * MS,
	.turn_ns = 8.33 * MS,
};

struct result {
	enum exit_status status;
	struct steady_curve curve;
	struct drive_log log;
	/* The largest relative errors of the means. */
	double point_error, seek_error;
};

static void compare(const struct drive *drive, struct result *result)
{
	const struct steady_curve *curve = &result->curve;

	for (unsigned int i = 0; i < curve->nr_zones * curve->nr_sizes; i++) {
		const struct steady_curve_zone *zone = &curve->zones[i / curve->nr_sizes];
		const uint64_t size = curve->sizes[i % curve->nr_sizes];
		double ns = 1e9 * (double)size / (double)zone->points[i % curve->nr_sizes].mean;
		double truth = drive_mean_ns(drive, zone->offset, size, curve->seeks[0].distance);

		result->point_error = fmax(result->point_error, fabs(ns / truth - 1));
	}
	for (unsigned int i = 0; i < curve->nr_seeks; i++) {
		double truth = drive_mean_ns(drive, drive->capacity / 2, curve->sizes[0],
					     curve->seeks[i].distance);

		result->seek_error =
			fmax(result->seek_error, fabs((double)curve->seeks[i].mean_ns / truth - 1));
	}
}

static struct result measure_with(const struct drive *drive, const struct scratch *scratch,
				  unsigned int seed)
{
	const struct disk disk = { .name = "simulated", .capacity = drive->capacity };
	const struct drive_log *log = drive_start(drive, seed);
	struct result result = { 0 };

	result.status = measure_disk(&disk, scratch, NULL, &result.curve);
	result.log = *log;
	if (!result.status && steady_curve_check(&result.curve))
		abort();
	if (!result.status)
		compare(drive, &result);
	return result;
}

static struct result measure(const struct drive *drive, unsigned int seed)
{
	return measure_with(drive, NULL, seed);
}

/* In the smallest piece that a scratch file is allowed. */
static struct result measure_writes(const struct drive *drive, unsigned int seed)
{
	const struct scratch scratch = { .disk_offset = drive->capacity / 3,
					 .bytes = MIN(64 << 20, drive->capacity / 16) };

	return measure_with(drive, &scratch, seed);
}

/* Each point's own samples would leave the worst of a curve's means about 17% out. */
TEST(the_rotation_averages_out_of_every_mean)
{
	double points = 0, seeks = 0;

	for (unsigned int seed = 0; seed < SEEDS; seed++) {
		const struct result result = measure(&hard_disk, seed);

		ASSERT_EQ(EXIT_OK, result.status);
		EXPECT_LT(result.log.ns, 40 * SECONDS);
		points += result.point_error / SEEDS;
		seeks += result.seek_error / SEEDS;
	}
	TH_LOG("a curve's worst point is %.1f%% out, its worst seek %.1f%%", 100 * points,
	       100 * seeks);
	EXPECT_TRUE(points < 0.05);
	EXPECT_TRUE(seeks < 0.06);
}

TEST(a_zone_that_is_unlike_the_rest_keeps_its_own_figures)
{
	struct drive drive = hard_disk;

	drive.split_bytes = 128 << 10;
	drive.split_ns = 12 * MS;
	EXPECT_TRUE(measure(&drive, 1).point_error < 0.25);
}

TEST(reads_cover_the_disk_and_none_is_cached)
{
	static const uint64_t capacities[] = { 40 * GB, 250 * GB, 4000 * GB, 30000 * GB };
	struct drive drive = hard_disk;

	for (size_t i = 0; i < ARRAY_SIZE(capacities); i++) {
		struct result result;

		drive.capacity = capacities[i];
		result = measure(&drive, i);
		ASSERT_EQ(EXIT_OK, result.status);
		EXPECT_EQ(0, result.log.strays);
		EXPECT_EQ(0, result.log.cached);
		EXPECT_LT(result.log.lowest, 2 * GB);
		EXPECT_GT(result.log.highest, drive.capacity - GB / 10);
		EXPECT_EQ(0, result.curve.zones[0].offset);
		EXPECT_GT(result.curve.seeks[result.curve.nr_seeks - 1].distance,
			  drive.capacity / 10 * 9);
	}
}

TEST(small_and_odd_sizes_are_measured_within_their_bounds)
{
	struct drive drive = hard_disk;

	for (drive.capacity = 64 << 20; drive.capacity < 40 * GB;
	     drive.capacity = drive.capacity * 3 + 512) {
		const struct result result = measure(&drive, 1);

		EXPECT_EQ(EXIT_OK, result.status);
		EXPECT_EQ(0, result.log.strays);
	}
	drive.capacity = 1 << 20;
	EXPECT_EQ(EXIT_FAILED, measure(&drive, 1).status);
}

TEST(hiccups_reach_neither_the_maximum_nor_the_mean)
{
	struct drive drive = hard_disk;

	drive.hiccup_period = 150;
	drive.hiccup_ns = 60 * MS;
	for (unsigned int seed = 0; seed < SEEDS; seed++) {
		const struct result result = measure(&drive, seed);
		const struct steady_curve_seek *seek = &result.curve.seeks[0];

		ASSERT_EQ(EXIT_OK, result.status);
		EXPECT_LT(seek->max_ns - seek->mean_ns, 5 * 1000000ULL);
		EXPECT_TRUE(result.point_error < 0.25);
	}
}

TEST(a_disk_that_often_falters_is_not_flattered)
{
	struct drive drive = hard_disk;
	struct result result;

	drive.hiccup_period = 7;
	drive.hiccup_ns = 20 * MS;
	result = measure(&drive, 1);
	ASSERT_EQ(EXIT_OK, result.status);
	EXPECT_GT(result.curve.seeks[0].mean_ns, 7 * 1000000ULL);
}

TEST(spoiled_reads_are_left_out)
{
	struct drive drive = hard_disk;
	struct result result;

	drive.spoiled_share = 0.1;
	result = measure(&drive, 1);
	ASSERT_EQ(EXIT_OK, result.status);
	EXPECT_TRUE(result.point_error < 0.1);
	EXPECT_LT(result.log.ns, 50 * SECONDS);
}

TEST(too_much_other_io_fails_the_measurement)
{
	struct drive drive = hard_disk;
	struct result result;

	drive.spoiled_share = 0.6;
	EXPECT_EQ(EXIT_SPOILED, measure(&drive, 1).status);

	drive.spoiled_share = 1;
	result = measure(&drive, 1);
	EXPECT_EQ(EXIT_SPOILED, result.status);
	EXPECT_LT(result.log.ns, 11 * SECONDS);
}

TEST(no_disk_takes_a_minute)
{
	for (unsigned int slowness = 1; slowness <= 8192; slowness *= 2) {
		struct drive slow_to_seek = hard_disk, slow_to_read = hard_disk;
		struct result result;

		slow_to_seek.settle_ns *= slowness;
		result = measure(&slow_to_seek, slowness);
		EXPECT_LT(result.log.ns, 60 * SECONDS);
		if (slowness <= 1024) {
			EXPECT_EQ(EXIT_OK, result.status) TH_LOG("%u ms a seek", slowness);
		}

		slow_to_read.outer_rate /= slowness;
		slow_to_read.inner_rate /= slowness;
		result = measure(&slow_to_read, slowness);
		EXPECT_LT(result.log.ns, 60 * SECONDS);
		EXPECT_EQ(EXIT_OK, result.status) TH_LOG("%u times slower", slowness);
	}
}

TEST(a_write_is_told_from_its_flush_and_from_a_read)
{
	struct drive drive = hard_disk;
	double error = 0;

	drive.write_ns = 2 * MS;
	for (unsigned int seed = 0; seed < SEEDS; seed++) {
		struct result result;

		drive.flush_ns = seed % 2 * 5 * MS;
		result = measure_writes(&drive, seed);
		ASSERT_EQ(EXIT_OK, result.status);
		EXPECT_EQ(0, result.log.strays);
		EXPECT_LT(result.log.ns, 50 * SECONDS);
		EXPECT_EQ((uint64_t)drive.flush_ns, result.curve.writes.flush_ns);
		error += fabs((double)steady_curve_write_extra_ns(&result.curve, STEADY_CASE_MEAN,
								  1 << 20) -
			      drive.write_ns) /
			 SEEDS;
	}
	TH_LOG("what a write of 1 MiB takes beyond a read is %.2f ms out", error / MS);
	EXPECT_TRUE(error < 0.3 * MS);
}

TEST(without_a_scratch_file_nothing_is_written)
{
	const struct result result = measure(&hard_disk, 1);

	EXPECT_EQ(0, result.log.filled);
	EXPECT_EQ(0, result.curve.writes.points[0].mean);
}

TEST(writes_stay_in_their_file_and_their_time_on_small_and_slow_disks)
{
	for (unsigned int step = 0; step < 8; step++) {
		struct drive small = hard_disk, slow = hard_disk;
		struct result result;

		small.capacity = UINT64_C(64) << 20 << step;
		result = measure_writes(&small, step);
		EXPECT_EQ(EXIT_OK, result.status);
		EXPECT_EQ(0, result.log.strays);

		slow.settle_ns *= 1 << step;
		slow.outer_rate /= 1 << step;
		slow.inner_rate /= 1 << step;
		result = measure_writes(&slow, step);
		EXPECT_LT(result.log.ns, 65 * SECONDS);
		EXPECT_EQ(0, result.log.strays);
		if (step <= 5) {
			EXPECT_EQ(EXIT_OK, result.status) TH_LOG("%u times slower", 1 << step);
		}
	}
}

TEST_HARNESS_MAIN
