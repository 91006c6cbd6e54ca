// SPDX-License-Identifier: GPL-2.0
/* Streams of files that are open with O_DIRECT. */
#include "../rig/fixture.h"

FIXED_DISK_FIXTURE(direct);

FIXTURE_VARIANT_ADD(direct, xfs){ &xfs_disk };
FIXTURE_VARIANT_ADD(direct, ext4){ &ext4_disk };

TEST_F(direct, every_engine_gets_the_guarantee_both_ways_on_a_busy_disk)
{
	struct direct_client clients[2 * ENGINES];
	const int periods = 4;

	set(self->disk, "cycle_ms", SHORT_CYCLE_MS);
	busy_start(self->disk);
	for (int engine = 0; engine < ENGINES; engine++) {
		clients[engine] = direct_reader(self->disk, engine % FILMS, 500 * KB, engine);
		clients[ENGINES + engine] = direct_writer(self->disk, 500 * KB, engine);
	}
	for (size_t i = 0; i < ARRAY_SIZE(clients); i++)
		client_start(&clients[i], periods);
	for (size_t i = 0; i < ARRAY_SIZE(clients); i++)
		client_join(&clients[i]);
	busy_stop();

	for (size_t i = 0; i < ARRAY_SIZE(clients); i++) {
		struct direct_client *client = &clients[i];
		struct steady_stream_info info = stream_info(client->stream);
		const char *name = text("client %zu", i);

		EXPECT_EQ_FOR(name, 0, client->error);
		EXPECT_EQ_FOR(name, 0, client->bad_pieces);
		EXPECT_EQ_FOR(name, 0, info.misses);
		EXPECT_EQ_FOR(name, periods * info.io_bytes, info.disk_bytes);
		EXPECT_RANGE(1, 2 * client->period_ns, client->longest_ns);
		close(client->stream);
		if (client->writes) {
			EXPECT_TRUE(output_is_whole(&client->output, info.disk_bytes));
			EXPECT_EQ_FOR(name, 0, spare_bytes(&client->output));
		}
	}
}

TEST_F(direct, the_program_is_told_its_size_and_period_and_they_hold)
{
	struct direct_client client = direct_reader(self->disk, 0, MB, BY_PLAIN_CALLS);
	const char *state = disk_state(self->disk);

	EXPECT_EQ(245 * PAGE, client.io_bytes);
	EXPECT_EQ(NS_PER_S, client.period_ns);
	EXPECT_EQ(client.io_bytes, stream_info(client.stream).io_bytes);
	EXPECT_EQ(NS_PER_S, stream_info(client.stream).period_ns);
	EXPECT_EQ(0, get(self->disk, "memory_reserved_bytes"));

	EXPECT_EQ(-EBUSY, try_set(self->disk, "cycle_ms", 999));
	EXPECT_EQ(-EBUSY, try_set(self->disk, "cycle_ms", 1001));
	EXPECT_EQ(0, try_set(self->disk, "cycle_ms", 1000));
	EXPECT_STREQ(state, disk_state(self->disk));

	sleep_ms(1500);
	EXPECT_EQ(0, cached_bytes(self->film));
	EXPECT_EQ(489 * PAGE, try_set_rate(client.stream, 2 * MB).verdict.io_bytes);
	close(client.stream);
	EXPECT_EQ(0, try_set(self->disk, "cycle_ms", 999));
}

TEST_F(direct, only_io_through_the_open_file_and_within_the_rate_is_the_streams)
{
	struct direct_client clients[] = {
		direct_reader(self->disk, 0, 100 * KB, BY_PLAIN_CALLS),
		direct_writer(self->disk, 100 * KB, BY_PLAIN_CALLS),
	};

	clients[0].output.path = film_path(self->disk, 0);
	for (size_t i = 0; i < ARRAY_SIZE(clients); i++) {
		struct direct_client *client = &clients[i], other = *client;

		/* The same process, the same file and the very bytes that the stream is due. */
		other.output.file = must_open(client->output.path, O_RDWR | O_DIRECT);
		other.period_ns = 0;
		for (other.engine = 0; other.engine < ENGINES; other.engine++) {
			client_start(&other, 2);
			client_join(&other);
		}
		EXPECT_EQ(0, other.error);
		EXPECT_EQ(0, stream_info(client->stream).disk_bytes);

		client->period_ns = 0;
		client_start(client, 20);
		client_join(client);
		EXPECT_SAME(20 * client->io_bytes, client->position);
		EXPECT_RANGE(3 * client->io_bytes, 4 * client->io_bytes,
			     stream_info(client->stream).disk_bytes);
	}
}

TEST_F(direct, an_io_that_takes_over_two_periods_is_a_miss)
{
	struct direct_client client;

	set(self->disk, "cycle_ms", SHORT_CYCLE_MS);
	client = direct_reader(self->disk, 0, 100 * KB, BY_IO_URING);
	drive_set(self->disk, "pause_ms", 1300);
	client_start(&client, 2);
	EXPECT_EQ(0, stream_events(client.stream, 900));
	EXPECT_EQ(POLLIN | POLLPRI, stream_events(client.stream, 300));
	client_join(&client);
	EXPECT_EQ(0, client.error + client.bad_pieces);
}

TEST_HARNESS_MAIN
