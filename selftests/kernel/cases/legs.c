// SPDX-License-Identifier: GPL-2.0
/* Streams keep their promises on each kind of stack. */
#include "../rig/array.h"
#include "../rig/fixture.h"

FIXTURE(legs)
{
	const struct disk *array;
};

FIXTURE_VARIANT(legs)
{
	const struct disk *array;
};

FIXTURE_VARIANT_ADD(legs, joined){ &joined_array };
FIXTURE_VARIANT_ADD(legs, striped){ &striped_array };
FIXTURE_VARIANT_ADD(legs, mirrored){ &mirrored_array };
FIXTURE_VARIANT_ADD(legs, encrypted){ &encrypted_array };

FIXTURE_SETUP(legs)
{
	self->array = variant->array;
	array_prepare(self->array);
	close(open_film(self->array, 0));
}

FIXTURE_TEARDOWN_PARENT(legs)
{
	expect_nothing_left(_metadata, self->array->members[0]);
	expect_nothing_left(_metadata, self->array->members[1]);
}

TEST_F(legs, players_and_a_recorder_run_smoothly_beside_the_busy_load)
{
	struct player players[FILMS];
	struct recorder *recorder;

	busy_start(self->array);
	recorder = new_recorder(self->array, 2 * MB, 0);
	recorder_start(recorder, 4000);
	for (int i = 0; i < FILMS; i++) {
		players[i] = film_player(self->array, i, 2 * MB);
		EXPECT_TRUE(is_buffered(players[i].stream, 2000));
	}
	demand_buffers();
	play_together(players, FILMS, 3000);
	recorder_join(recorder);

	for (int i = 0; i < FILMS; i++) {
		EXPECT_SMOOTH(players[i]);
		EXPECT_LE(players[i].position, (int64_t)stream_info(players[i].stream).disk_bytes);
	}
	EXPECT_LT(5 * MB, stream_info(recorder->stream).disk_bytes);
	EXPECT_RECORDED_SMOOTHLY(recorder);
}

TEST_HARNESS_MAIN
