// SPDX-License-Identifier: GPL-2.0
/* How best effort is divided: by class of IO priority, and by the weights of cgroups. */
#include <err.h>
#include <linux/ioprio.h>
#include <stdatomic.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/syscall.h>

#include "../rig/fixture.h"

FIXED_DISK_FIXTURE(priority);

#define CGROUPS "/sys/fs/cgroup"
/* Weights are read anew each second. */
#define SETTLE_MS 1200

/* Processes that each keep one small read on the disk. */
struct scans {
	_Atomic int64_t reads;
};

static void scan(const struct disk *disk, struct scans *scans)
{
	const int device = must_open(text("/dev/%s", disk->name), O_RDONLY | O_DIRECT);
	const off_t pages = lseek(device, 0, SEEK_END) / PAGE;
	void *block = aligned_buffer(PAGE);

	while (pread(device, block, PAGE, lrand48() % pages * PAGE) == PAGE)
		scans->reads++;
	err(1, "a scan");
}

static struct scans *start_scans(const struct disk *disk, int count, int class, const char *cgroup)
{
	struct scans *scans = mmap(NULL, sizeof(*scans), PROT_READ | PROT_WRITE,
				   MAP_SHARED | MAP_ANONYMOUS, -1, 0);

	if (scans == MAP_FAILED)
		err(1, "mmap");
	for (int i = 0; i < count; i++) {
		const long seed = lrand48();

		if (spawn())
			continue;
		closefrom(STDERR_FILENO + 1);
		srand48(seed);
		if (cgroup)
			join_cgroup(cgroup);
		if (syscall(SYS_ioprio_set, IOPRIO_WHO_PROCESS, 0, IOPRIO_PRIO_VALUE(class, 0)))
			err(1, "ioprio_set");
		scan(disk, scans);
	}
	return scans;
}

static struct scans *scans_of_class(const struct disk *disk, int count, int class)
{
	return start_scans(disk, count, class, NULL);
}

static struct scans *scans_in(const struct disk *disk, int count, const char *cgroup)
{
	return start_scans(disk, count, IOPRIO_CLASS_BE, cgroup);
}

/* The part that @one has of the reads which both make in @ms, once new tasks have no credit. */
static int64_t percent_of(struct scans *one, struct scans *other, int ms)
{
	sleep_ms(SETTLE_MS);
	one->reads = 0;
	other->reads = 0;
	sleep_ms(ms);
	return 100 * one->reads / (one->reads + other->reads ?: 1);
}

static void set_weight(const char *cgroup, int weight)
{
	write_text(text("%s/io.weight", cgroup), text("%d", weight));
}

static const char *weighted_cgroup(const char *parent, const char *name, int weight)
{
	const char *cgroup = text("%s/%s%d", parent, name, getpid());

	write_text(text("%s/cgroup.subtree_control", parent), "+io");
	if (mkdir(cgroup, 0755))
		err(1, "%s", cgroup);
	set_weight(cgroup, weight);
	return cgroup;
}

TEST_F(priority, one_real_time_reader_goes_before_many_others_and_none_of_them_starves)
{
	struct scans *others = scans_of_class(self->disk, 8, IOPRIO_CLASS_BE);
	struct scans *urgent = scans_of_class(self->disk, 1, IOPRIO_CLASS_RT);

	EXPECT_RANGE(95, 100, percent_of(urgent, others, 5000));
	EXPECT_RANGE(8, 16, others->reads);
	EXPECT_RANGE(5000, 5500, get(self->disk, "best_effort_wait_max_ms"));
}

TEST_F(priority, idle_readers_give_way_to_one_other_and_do_not_starve)
{
	struct scans *other = scans_of_class(self->disk, 1, IOPRIO_CLASS_BE);
	struct scans *idle = scans_of_class(self->disk, 8, IOPRIO_CLASS_IDLE);

	EXPECT_RANGE(98, 100, percent_of(other, idle, 10000));
	EXPECT_RANGE(8, 16, idle->reads);
	EXPECT_RANGE(10000, 10500, get(self->disk, "best_effort_wait_max_ms"));
}

TEST_F(priority, idle_readers_that_are_alone_have_the_whole_disk)
{
	struct scans *idle = scans_of_class(self->disk, 16, IOPRIO_CLASS_IDLE);
	int64_t busy_ns;

	sleep_ms(SETTLE_MS);
	busy_ns = drive_get(self->disk, "busy_ns");
	sleep_ms(1000);
	EXPECT_LT(970 * NS_PER_MS, drive_get(self->disk, "busy_ns") - busy_ns);
	EXPECT_LT(0, atomic_load(&idle->reads));
}

/*
 * At this speed the drive is much like the preset of 5400 rpm. The tracks ask for too much to pass
 * for light tasks, so only their class helps them.
 */
TEST_F(priority, real_time_tracks_play_beside_bulk_work_with_no_stream)
{
	lay_out(self->disk, "", "play", 24, 8 * MIB);
	lay_out(self->disk, "", "copy", 2, 32 * MIB);
	lay_out(self->disk, "", "library", 8, 4 * MIB);
	lower_dirty_limit();
	drop_caches();
	drive_set(self->disk, "speed_percent", 70);
	shell("cd %s && load --players=24 --rates=384000 --take=256KiB --realtime --copies=2 "
	      "--writers=1 --scans=32 --ramp=2 --hold=5 %s >/tmp/report && "
	      "jq .late_pieces /tmp/report >/tmp/late",
	      disk_path(self->disk, ""), self->disk->name);
	EXPECT_EQ(0, read_number("/tmp/late"));
	unlink(disk_path(self->disk, "bulk0"));
}

TEST_F(priority, real_time_readers_take_nothing_from_streams)
{
	static struct crowd crowd;
	struct scans *others, *urgent;

	open_blank(self->disk, 0);
	others = scans_of_class(self->disk, 8, IOPRIO_CLASS_BE);
	urgent = scans_of_class(self->disk, 16, IOPRIO_CLASS_RT);
	sleep_ms(SETTLE_MS);
	crowd_start(&crowd, self->disk, 40, 200 * KB, 6000);
	EXPECT_RANGE(90, 100, percent_of(urgent, others, 3000));
	EXPECT_EQ(40, crowd.count);
	EXPECT_EQ(0, crowd_join(&crowd));
}

/* A deeper queue makes a read cheaper, so the reads are not quite in the ratio of the times. */
TEST_F(priority, cgroups_divide_the_disk_by_weight_and_follow_a_change)
{
	const char *cgroup = weighted_cgroup(CGROUPS, "first", 400);
	struct scans *first = scans_in(self->disk, 4, cgroup);
	struct scans *second = scans_in(self->disk, 4, weighted_cgroup(CGROUPS, "second", 100));

	EXPECT_RANGE(73, 87, percent_of(first, second, 4000));
	set_weight(cgroup, 25);
	EXPECT_RANGE(13, 27, percent_of(first, second, 4000));
}

TEST_F(priority, weights_also_divide_what_streams_leave)
{
	struct player player = film_player(self->disk, 1, 400 * KB);
	struct scans *modest, *root;

	player_start(&player, 14000);
	modest = scans_in(self->disk, 8, weighted_cgroup(CGROUPS, "modest", 25));
	root = scans_in(self->disk, 8, NULL);
	EXPECT_RANGE(13, 27, percent_of(modest, root, 12000));
	player_join(&player);
	EXPECT_SMOOTH(player);
}

TEST_F(priority, a_cgroup_gains_nothing_by_the_weights_below_it)
{
	const char *tenant = weighted_cgroup(CGROUPS, "tenant", 25);
	struct scans *inner = scans_in(self->disk, 4, weighted_cgroup(tenant, "inner", 10000));
	struct scans *other = scans_in(self->disk, 4, weighted_cgroup(CGROUPS, "other", 100));

	EXPECT_RANGE(13, 27, percent_of(inner, other, 4000));
}

TEST_F(priority, more_cgroups_than_are_told_apart_are_all_served)
{
	struct scans *scans[20];

	for (size_t i = 0; i < ARRAY_SIZE(scans); i++)
		scans[i] = scans_in(self->disk, 1, weighted_cgroup(CGROUPS, text("c%zu-", i), 200));
	sleep_ms(2000);
	for (size_t i = 0; i < ARRAY_SIZE(scans); i++)
		scans[i]->reads = 0;
	sleep_ms(5500);
	for (size_t i = 0; i < ARRAY_SIZE(scans); i++)
		EXPECT_LT(0, atomic_load(&scans[i]->reads));
}

TEST_HARNESS_MAIN
