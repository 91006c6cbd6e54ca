// SPDX-License-Identifier: GPL-2.0
/* The bound on the wait of a best-effort request. */
#include <libaio.h>

#include "../rig/player_set.h"
#include "../rig/fixture.h"

FIXED_DISK_FIXTURE(waiting);
FIXTURE_VARIANT_ADD(waiting, slow){ &slow_disk };

#define OVERDUE_MS 5000
/* A seek across the disk and a whole rotation. */
#define READ_MS 27
#define BURST_MAX 64

/* Sends @count small reads all over the disk at once. Returns how long the last one took. */
static int64_t burst_ms(const struct disk *disk, int count)
{
	const int device = must_open(text("/dev/%s", disk->name), O_RDONLY | O_DIRECT);
	const int64_t stride = lseek(device, 0, SEEK_END) / count / PAGE * PAGE;
	const int64_t start = clock_now_ns();
	struct iocb calls[BURST_MAX], *list[BURST_MAX];
	struct io_event events[BURST_MAX];
	io_context_t context = NULL;

	for (int i = 0; i < count; i++) {
		list[i] = &calls[i];
		io_prep_pread(list[i], device, aligned_buffer(PAGE), PAGE,
			      (count - 1 - i) * stride);
	}
	if (io_setup(count, &context) || io_submit(context, count, list) != count ||
	    io_getevents(context, count, count, events, NULL) != count)
		return -1;
	return (clock_now_ns() - start) / NS_PER_MS;
}

/* Each batch is taken by whichever of these is oldest, and stays with it. */
static void start_copies(const struct disk *disk, int count)
{
	for (int i = 0; i < count; i++) {
		if (spawn())
			continue;
		closefrom(STDERR_FILENO + 1);
		execlp("dd", "dd", text("if=/dev/%s", disk->name), "of=/dev/null", "bs=64k",
		       "iflag=direct", text("skip=%d", i * 16000), NULL);
		_exit(1);
	}
}

TEST_F_TIMEOUT(waiting, on_a_full_disk_a_request_waits_for_the_older_ones_at_the_share, 120)
{
	struct player_set *player_set = new_player_set(self->disk, 400 * KB);
	const int copies = 12, bound_ms = OVERDUE_MS + (copies + BURST_MAX) * READ_MS * 10;

	player_set_fill(player_set);
	start_copies(self->disk, copies);
	EXPECT_RANGE(OVERDUE_MS / 2, bound_ms, burst_ms(self->disk, BURST_MAX));
	EXPECT_RANGE(OVERDUE_MS / 2, bound_ms, get(self->disk, "best_effort_wait_max_ms"));
	EXPECT_EQ(0, player_set_totals(player_set).misses + player_set_totals(player_set).stalls);
	TH_LOG("the longest wait was %jd ms", (intmax_t)get(self->disk, "best_effort_wait_max_ms"));
}

TEST_F_TIMEOUT(waiting, however_overloaded_the_disk_is_one_goes_each_second_and_the_oldest_first,
	       120)
{
	struct player_set *player_set = new_player_set(self->disk, 400 * KB);
	const int copies = 4, count = 8;

	set(self->disk, "admission", 0);
	while (player_set->count < 55)
		player_set_admit(player_set, 0);
	start_copies(self->disk, copies);
	sleep_ms(2000);
	EXPECT_RANGE(0, OVERDUE_MS + (55 + copies + count) * 1100, burst_ms(self->disk, count));
	EXPECT_LT(0, get(self->disk, "misses"));
	EXPECT_EQ(0, get(self->disk, "sheds"));
	TH_LOG("the longest wait was %jd ms", (intmax_t)get(self->disk, "best_effort_wait_max_ms"));
}

TEST_HARNESS_MAIN
