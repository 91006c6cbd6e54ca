// SPDX-License-Identifier: GPL-2.0
/* Everything at once on two CPUs. Nothing here depends on how long it takes. */
#include "../rig/workers.h"
#include "../rig/fixture.h"
#include "../rig/verify.h"

DISK_FIXTURE(race);

static void verify_among(struct __test_metadata *_metadata, const struct disk *disk,
			 const char *path, worker_round *const *acts, int count)
{
	pid_t workers[count];

	for (int i = 0; i < count; i++)
		workers[i] = worker_start(acts[i], disk, i);
	EXPECT_TRUE(succeeds(verify_start(path)));
	for (int i = 0; i < count; i++)
		EXPECT_EQ_FOR(text("worker %d", i), true, stop(workers[i]));
}

TEST_F_TIMEOUT(race, data_is_intact_while_streams_come_go_and_are_retuned, 200)
{
	worker_round *const acts[] = { play_briefly,   play_programme, play_programme,
				       record_briefly, record_briefly, watch_and_tune };

	verify_among(_metadata, self->disk, disk_path(self->disk, "verify"), acts,
		     ARRAY_SIZE(acts));
	EXPECT_STREQ("running", get_text(self->disk, "state"));
	EXPECT_LT(0, get(self->disk, "stream_time_us"));
}

TEST_F_TIMEOUT(race, data_is_intact_while_the_scheduler_is_switched_under_streams, 200)
{
	worker_round *const acts[] = { play_briefly,   play_programme, record_briefly,
				       record_briefly, watch_and_tune, switch_scheduler };
	const struct disk *disk = &partitioned_disk;

	disk_prepare(disk);
	open_film(disk, 0);
	verify_among(_metadata, disk, disk_spare_volume(disk), acts, ARRAY_SIZE(acts));
}

TEST_HARNESS_MAIN
