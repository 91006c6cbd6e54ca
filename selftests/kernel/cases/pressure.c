// SPDX-License-Identifier: GPL-2.0
/* The machine runs out of memory. A case that is killed has failed. */
#include "../rig/fixture.h"
#include "../rig/memory.h"

DISK_FIXTURE(pressure);

#define PRESSURE_RATE (10 * MB)
#define MEMORY_BLOCKS "/sys/devices/system/memory"

static void fill_buffers(struct player *players, const struct disk *disk)
{
	for (int i = 0; i < LONG_BLANKS; i++) {
		players[i] = (struct player){ open_long_blank(disk, i), .rate = PRESSURE_RATE,
					      .blank = true };
		players[i].stream = reserve(players[i].file, PRESSURE_RATE);
	}
	sleep_ms(3000);
}

TEST_F(pressure, a_program_that_takes_much_of_what_is_available_shortens_the_cycle)
{
	struct player players[LONG_BLANKS];

	fill_buffers(players, self->disk);
	ASSERT_LT(60 * MB, get(self->disk, "buffer_bytes"));
	take_memory(available_bytes() - 75 * MB);

	play_together(players, LONG_BLANKS, 3000);
	for (int i = 0; i < LONG_BLANKS; i++)
		EXPECT_SMOOTH(players[i]);
	EXPECT_EQ(LONG_BLANKS, get(self->disk, "streams"));
	EXPECT_RANGE(250, 750, get(self->disk, "cycle_ms"));
}

TEST_F(pressure, one_that_takes_nearly_all_has_streams_shed)
{
	struct player players[LONG_BLANKS];
	int64_t left;

	fill_buffers(players, self->disk);
	left = available_bytes() / 20;
	/* MemAvailable leaves out what each CPU keeps for itself, so once may not be enough. */
	while (available_bytes() > left + MB)
		take_memory(available_bytes() - left);
	sleep_ms(500);
	EXPECT_EQ(STEADY_REVOKED_SHED, stream_info(players[LONG_BLANKS - 1].stream).revoked);
	EXPECT_REFUSAL(EBUSY, STEADY_REFUSAL_MEMORY, try_reserve(self->film, PRESSURE_RATE));
}

TEST_F(pressure, a_full_page_cache_takes_nothing_from_streams)
{
	struct player players[LONG_BLANKS];
	int64_t reserved;

	fill_buffers(players, self->disk);
	reserved = get(self->disk, "memory_reserved_bytes");
	shell("dd if=%s of=/dev/null bs=1M count=500 status=none", disk_volume(self->disk));
	EXPECT_EQ(LONG_BLANKS, get(self->disk, "streams"));
	EXPECT_LE(reserved, get(self->disk, "memory_reserved_bytes"));
}

TEST_HARNESS_MAIN
