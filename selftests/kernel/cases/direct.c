// SPDX-License-Identifier: GPL-2.0
/* Streams of files that are open with O_DIRECT. */
#include "../rig/fixture.h"

FIXED_DISK_FIXTURE(direct);

FIXTURE_VARIANT_ADD(direct, xfs){ &xfs_disk };
FIXTURE_VARIANT_ADD(direct, ext4){ &ext4_disk };

TEST_F(direct, every_engine_gets_the_guarantee_both_ways_on_a_busy_disk)
{
	struct mover movers[2 * ENGINES];
	const int periods = 4;

	set(self->disk, "cycle_ms", SHORT_CYCLE_MS);
	busy_start(self->disk);
	for (int engine = 0; engine < ENGINES; engine++) {
		movers[engine] = direct_reader(self->disk, engine % FILMS, 500 * KB, engine);
		movers[ENGINES + engine] = direct_writer(self->disk, 500 * KB, engine);
	}
	for (size_t i = 0; i < ARRAY_SIZE(movers); i++)
		mover_start(&movers[i], periods);
	for (size_t i = 0; i < ARRAY_SIZE(movers); i++)
		mover_join(&movers[i]);
	busy_stop();

	for (size_t i = 0; i < ARRAY_SIZE(movers); i++) {
		struct mover *mover = &movers[i];
		struct steady_stream_info info = stream_info(mover->stream);
		const char *name = text("mover %zu", i);

		EXPECT_EQ_FOR(name, 0, mover->error);
		EXPECT_EQ_FOR(name, 0, mover->bad_pieces);
		EXPECT_EQ_FOR(name, 0, info.misses);
		EXPECT_EQ_FOR(name, periods * info.io_bytes, info.disk_bytes);
		EXPECT_RANGE(1, 2 * mover->period_ns, mover->longest_ns);
		close(mover->stream);
		if (mover->writes) {
			EXPECT_TRUE(footage_is_whole(&mover->footage, info.disk_bytes));
			EXPECT_EQ_FOR(name, 0, spare_bytes(&mover->footage));
		}
	}
}

TEST_F(direct, the_program_is_told_its_size_and_period_and_they_hold)
{
	struct mover mover = direct_reader(self->disk, 0, MB, BY_PLAIN_CALLS);
	const char *state = disk_state(self->disk);

	EXPECT_EQ(245 * PAGE, mover.io_bytes);
	EXPECT_EQ(NS_PER_S, mover.period_ns);
	EXPECT_EQ(mover.io_bytes, stream_info(mover.stream).io_bytes);
	EXPECT_EQ(NS_PER_S, stream_info(mover.stream).period_ns);
	EXPECT_EQ(0, get(self->disk, "memory_reserved_bytes"));

	EXPECT_EQ(-EBUSY, try_set(self->disk, "cycle_ms", 999));
	EXPECT_EQ(-EBUSY, try_set(self->disk, "cycle_ms", 1001));
	EXPECT_EQ(0, try_set(self->disk, "cycle_ms", 1000));
	EXPECT_STREQ(state, disk_state(self->disk));

	sleep_ms(1500);
	EXPECT_EQ(0, cached_bytes(self->film));
	EXPECT_EQ(489 * PAGE, try_set_rate(mover.stream, 2 * MB).verdict.io_bytes);
	close(mover.stream);
	EXPECT_EQ(0, try_set(self->disk, "cycle_ms", 999));
}

TEST_F(direct, only_io_through_the_open_file_and_within_the_rate_is_the_streams)
{
	struct mover movers[] = {
		direct_reader(self->disk, 0, 100 * KB, BY_PLAIN_CALLS),
		direct_writer(self->disk, 100 * KB, BY_PLAIN_CALLS),
	};

	movers[0].footage.path = film_path(self->disk, 0);
	for (size_t i = 0; i < ARRAY_SIZE(movers); i++) {
		struct mover *mover = &movers[i], other = *mover;

		/* The same process, the same file and the very bytes that the stream is due. */
		other.footage.file = must_open(mover->footage.path, O_RDWR | O_DIRECT);
		other.period_ns = 0;
		for (other.engine = 0; other.engine < ENGINES; other.engine++) {
			mover_start(&other, 2);
			mover_join(&other);
		}
		EXPECT_EQ(0, other.error);
		EXPECT_EQ(0, stream_info(mover->stream).disk_bytes);

		mover->period_ns = 0;
		mover_start(mover, 20);
		mover_join(mover);
		EXPECT_SAME(20 * mover->io_bytes, mover->position);
		EXPECT_RANGE(3 * mover->io_bytes, 4 * mover->io_bytes,
			     stream_info(mover->stream).disk_bytes);
	}
}

TEST_F(direct, an_io_that_takes_over_two_periods_is_a_miss)
{
	struct mover mover;

	set(self->disk, "cycle_ms", SHORT_CYCLE_MS);
	mover = direct_reader(self->disk, 0, 100 * KB, BY_IO_URING);
	drive_set(self->disk, "pause_ms", 1300);
	mover_start(&mover, 2);
	EXPECT_EQ(0, stream_events(mover.stream, 900));
	EXPECT_EQ(POLLIN | POLLPRI, stream_events(mover.stream, 300));
	mover_join(&mover);
	EXPECT_EQ(0, mover.error + mover.bad_pieces);
}

TEST_HARNESS_MAIN
