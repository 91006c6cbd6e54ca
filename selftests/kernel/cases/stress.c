// SPDX-License-Identifier: GPL-2.0
/*
 * What can happen to a disk, a file or a process under streams, $ROUNDS times each, while
 * fio verifies the disk's other partition.
 */
#include <err.h>
#include <linux/falloc.h>
#include <linux/fs.h>
#include <steady.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/swap.h>
#include <sys/syscall.h>
#include <sys/utsname.h>

#include "../rig/workers.h"
#include "../rig/fixture.h"
#include "../rig/verify.h"

#define STRESS_TEST(name) TEST_F_TIMEOUT(stress, name, 120 + 6 * rounds())
#define WORKERS 3

static int rounds(void)
{
	const char *text = getenv("ROUNDS");

	return text ? atoi(text) : 8;
}

FIXTURE(stress)
{
	const struct disk *disk;
	pid_t verifier;
	pid_t workers[WORKERS];
};

FIXTURE_VARIANT(stress)
{
	const struct disk *disk;
};

FIXTURE_VARIANT_ADD(stress, ext4){ &partitioned_disk };

FIXTURE_SETUP(stress)
{
	*self = (FIXTURE_DATA(stress)){ .disk = variant->disk };
	disk_prepare(self->disk);
	close(open_film(self->disk, 0));
}

FIXTURE_TEARDOWN_PARENT(stress)
{
	/* Tied streams end a moment after their files. */
	for (int i = 0; i < 100 && steady_list_streams(0, &(struct steady_stream_info){ 0 }, 1,
						       sizeof(struct steady_stream_info));
	     i++)
		sleep_ms(100);
	EXPECT_EQ(0, get(variant->disk, "streams"));
	EXPECT_EQ(0, get(variant->disk, "buffer_bytes"));
	EXPECT_EQ(0, get(variant->disk, "memory_reserved_bytes"));
	EXPECT_STREQ("running", get_text(variant->disk, "state"));
}

static void start_load(FIXTURE_DATA(stress) * self, bool with_workers)
{
	static worker_round *const acts[WORKERS] = { play_briefly, play_programme, record_briefly };

	self->verifier = verify_start_loop(disk_spare_volume(self->disk));
	for (int i = 0; with_workers && i < WORKERS; i++)
		self->workers[i] = worker_start(acts[i], self->disk, i);
}

static void expect_load_intact(struct __test_metadata *_metadata, FIXTURE_DATA(stress) * self)
{
	drive_set(self->disk, "timing", 0);
	for (int i = 0; i < WORKERS && self->workers[i]; i++)
		EXPECT_EQ_FOR(text("worker %d", i), true, stop(self->workers[i]));
	EXPECT_TRUE(verify_stop_loop(self->verifier));
}

/* So that each round meets the load at another point. */
static void rest(int round)
{
	sleep_ms(5 + round * 37 % 120);
}

STRESS_TEST(the_scheduler_is_switched)
{
	static const char *const others[] = { "none", "mq-deadline", "bfq", "kyber" };

	start_load(self, true);
	for (int round = 0; round < rounds(); round++) {
		rest(round);
		disk_select(self->disk, others[round % ARRAY_SIZE(others)]);
		disk_select(self->disk, "steady");
		disk_load_curve(self->disk);
	}
	expect_load_intact(_metadata, self);
}

STRESS_TEST(nr_requests_is_changed)
{
	static const int depths[] = { 32, 1024, 4, 64, 256 };

	start_load(self, true);
	for (int round = 0; round < rounds(); round++) {
		rest(round);
		write_text(queue_path(self->disk, "nr_requests"),
			   text("%d", depths[round % ARRAY_SIZE(depths)]));
	}
	expect_load_intact(_metadata, self);
}

/* The block layer takes the scheduler away for that, and selects it again. */
STRESS_TEST(the_number_of_hardware_queues_is_changed)
{
	start_load(self, true);
	for (int round = 0; round < rounds() / 2 * 2; round++) {
		drive_set(self->disk, "hw_queues", 2 - round % 2);
		ASSERT_EQ(2 - round % 2, count_entries(text("/sys/block/%s/mq", self->disk->name)));
		disk_load_curve(self->disk);
		rest(round);
	}
	expect_load_intact(_metadata, self);
}

STRESS_TEST(the_file_system_is_frozen)
{
	const int top = must_open(disk_path(self->disk, ""), O_RDONLY);

	start_load(self, true);
	for (int round = 0; round < rounds(); round++) {
		rest(round);
		ASSERT_EQ(0, ioctl(top, FIFREEZE, 0));
		rest(round + 1);
		ASSERT_EQ(0, ioctl(top, FITHAW, 0));
	}
	expect_load_intact(_metadata, self);
}

/* The whole way down and up again, but for the sleep itself. */
STRESS_TEST(the_machine_is_suspended)
{
	write_text("/sys/power/pm_test", "devices");
	write_text("/sys/module/suspend/parameters/pm_test_delay", "0");
	start_load(self, true);
	for (int round = 0; round < rounds(); round++) {
		rest(round);
		write_text("/sys/power/sync_on_suspend", round % 8 ? "0" : "1");
		ASSERT_EQ(0, try_write_text("/sys/power/state", "freeze"));
	}
	expect_load_intact(_metadata, self);
}

static void mutilate(const struct output *output, int round)
{
	const int file = must_open(output->path, O_WRONLY);
	const int modes[] = { FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE,
			      FALLOC_FL_COLLAPSE_RANGE };

	if (round % 4 < 2 ? fallocate(file, modes[round % 4], round % 7 * 16 * PAGE, 64 * PAGE) :
			    round % 4 == 2 && ftruncate(file, round % 9 * 100 * KB))
		err(1, "%s", output->path);
	unlink(output->path);
	close(file);
}

STRESS_TEST(a_streams_file_is_truncated_punched_or_deleted)
{
	start_load(self, false);
	for (int round = 0; round < rounds(); round++) {
		struct recorder *recorder = unreserved_recorder(self->disk, MB, 0);
		struct player player = { .rate = 2 * MB, .method = round % 3, .blank = true };

		ASSERT_EQ(0, posix_fallocate(recorder->output.file, 0, 2 * MIB));
		write_film(recorder->output.file, 0, 512 * KIB);
		player.file = must_open(recorder->output.path, O_RDONLY);
		player.stream = try_reserve(player.file, player.rate).result;
		recorder->stream = try_reserve(recorder->output.file, MB).result;
		ASSERT_TRUE(can_happen(player.stream) && can_happen(recorder->stream));

		player_start(&player, 150);
		recorder_start(recorder, 150);
		rest(round);
		mutilate(&recorder->output, round);
		player_join(&player);
		recorder_join(recorder);
		EXPECT_EQ(0, player.error + recorder->error);
		recorder_close(recorder);
		close(player.stream);
		close(player.file);
	}
	expect_load_intact(_metadata, self);
}

/* It is hardly ever outside one of our calls. */
static bool call_without_pause(const struct disk *disk, int round)
{
	static uint64_t slots[100000] = { MB };
	const int film = open_film(disk, round % FILMS);
	const int take = must_open(disk_path(disk, text("take%d", round % 2)), O_WRONLY | O_CREAT);
	struct steady_reserve requests[] = {
		{ film, .schedule = (uintptr_t)slots, .slot_ns = NS_PER_MS,
		  .slots = ARRAY_SIZE(slots) },
		{ take, round % 2 ? STEADY_RESERVE_TIED : 0, .rate = MB },
	};
	int streams[ARRAY_SIZE(requests)];
	struct steady_group group = group_of(requests, streams, ARRAY_SIZE(requests));
	const bool good = can_happen(try_group(&group));

	try_seek(streams[0], MB / 2);
	try_set_rate(streams[1], 2 * MB);
	close(streams[0]);
	close(streams[1]);
	close(film);
	close(take);
	return good;
}

STRESS_TEST(an_owner_is_killed_in_the_middle_of_a_call)
{
	start_load(self, false);
	for (int round = 0; round < rounds(); round++) {
		const pid_t owner = worker_start(call_without_pause, self->disk, round);

		rest(round);
		ASSERT_TRUE(stop(owner));
	}
	expect_load_intact(_metadata, self);
}

/* Streams of both directions with IO under way. They hold no descriptor of the device. */
struct pair {
	struct player player;
	struct recorder *recorder;
};

static void pair_start(struct pair *pair, const struct disk *disk, int round, unsigned int flags)
{
	pair->player = (struct player){ open_film(disk, round % FILMS), .rate = 2 * MB };
	pair->recorder = unreserved_recorder(disk, MB, round % 3 ? 0 : O_DIRECT);
	pair->recorder->call_bytes = 8 * PAGE;
	pair->player.stream = steady_reserve(pair->player.file, 2 * MB, flags);
	pair->recorder->stream = steady_reserve(pair->recorder->output.file, MB, flags);
	if (!can_happen(pair->player.stream) || !can_happen(pair->recorder->stream))
		errx(1, "cannot reserve: %d, %d", pair->player.stream, pair->recorder->stream);
	player_start(&pair->player, 130);
	recorder_start(pair->recorder, 130);
	rest(round);
}

static void pair_close(struct pair *pair)
{
	player_join(&pair->player);
	recorder_join(pair->recorder);
	recorder_close(pair->recorder);
	close(pair->player.stream);
	posix_fadvise(pair->player.file, 0, 0, POSIX_FADV_DONTNEED);
	close(pair->player.file);
}

static void expect_pair_intact(struct __test_metadata *_metadata, const struct pair *pair)
{
	EXPECT_RIGHT_DATA(pair->player);
	EXPECT_EQ(0, pair->recorder->error);
	EXPECT_TRUE(output_is_whole(&pair->recorder->output, pair->recorder->position));
	unlink(pair->recorder->output.path);
}

static bool knock(const struct disk *disk, int round)
{
	const int film = open_film(disk, 0), stream = steady_reserve(film, KB, 0);

	close(stream);
	close(film);
	sleep_ms(round % 40);
	return can_happen(stream) || stream == -ENOENT;
}

STRESS_TEST(the_module_is_unloaded_and_loaded)
{
	struct utsname kernel;
	struct pair pair;
	int module, result;

	uname(&kernel);
	module = must_open(text("/lib/modules/%s/updates/steady-iosched.ko", kernel.release),
			   O_RDONLY);
	start_load(self, false);
	self->workers[0] = worker_start(knock, self->disk, 0);
	for (int round = 0; round < rounds(); round++) {
		pair_start(&pair, self->disk, round, round % 2 ? STEADY_RESERVE_TIED : 0);
		disk_select(self->disk, "none");
		if (!round)
			deselect_everywhere();
		pair_close(&pair);
		while ((result = try_unload()) == -EWOULDBLOCK)
			sleep_ms(5);
		ASSERT_EQ(0, result);
		expect_pair_intact(_metadata, &pair);

		ASSERT_EQ(0, syscall(SYS_finit_module, module, "", 0));
		disk_select(self->disk, "steady");
		disk_load_curve(self->disk);
	}
	expect_load_intact(_metadata, self);
}

/* The last reference to the file system may then be a stream's. */
STRESS_TEST(the_file_system_is_unmounted)
{
	struct pair pair;

	start_load(self, false);
	for (int round = 0; round < rounds(); round++) {
		pair_start(&pair, self->disk, round, round % 2 ? STEADY_RESERVE_TIED : 0);
		disk_unmount_lazily(self->disk);
		pair_close(&pair);
		disk_await_unused(self->disk);
		disk_mount(self->disk);
		expect_pair_intact(_metadata, &pair);
	}
	expect_load_intact(_metadata, self);
}

STRESS_TEST(the_disk_is_unplugged)
{
	struct pair pair;

	for (int round = 0; round < rounds(); round++) {
		const struct output synced = new_output(self->disk, O_WRONLY);
		uint64_t *buffer = aligned_buffer(64 * KIB);

		ASSERT_EQ(64 * KIB,
			  write(synced.file, fill_pattern(&synced, buffer, 0, 64 * KIB), 64 * KIB));
		ASSERT_EQ(0, fsync(synced.file) || close(synced.file));
		pair_start(&pair, self->disk, round, 0);
		disk_power_down(self->disk, true);
		pair_close(&pair);
		EXPECT_EQ(0, pair.player.bad_pieces);

		disk_revive(self->disk);
		disk_reselect(self->disk);
		disk_load_curve(self->disk);
		EXPECT_TRUE(output_is_whole(&synced, 64 * KIB));
		drive_set(self->disk, "timing", 1);
	}
	drive_set(self->disk, "timing", 0);
	EXPECT_TRUE(disk_checks_clean(self->disk));
}

/* Each round pushes a program's memory out to the streams' disk, and reads it back. */
STRESS_TEST(memory_is_short_and_swap_is_on_the_same_disk)
{
	const char *swap = disk_path(self->disk, "swap"), *cgroup = make_cgroup("short");
	const size_t words = MIB / 2 / sizeof(uint64_t);
	uint64_t *memory = aligned_buffer(MIB / 2);

	shell("fallocate -l 64M %s && chmod 600 %s && mkswap %s >/dev/null", swap, swap, swap);
	ASSERT_EQ(0, swapon(swap, 0));
	start_load(self, true);
	for (int i = 0; i < WORKERS; i++)
		write_text(text("%s/cgroup.procs", cgroup), text("%d", self->workers[i]));
	join_cgroup(cgroup);

	for (int round = 0; round < rounds(); round++) {
		write_text(text("%s/memory.max", cgroup), round % 2 ? "24M" : "64M");
		for (size_t i = 0; i < words; i++)
			memory[i] = round + i * sizeof(uint64_t);
		ASSERT_EQ(0, madvise(memory, MIB / 2, MADV_PAGEOUT));
		try_write_text(text("%s/memory.reclaim", cgroup), "2M");
		rest(round);
		ASSERT_TRUE(is_film(memory, round, MIB / 2));
	}
	EXPECT_LT(0, read_field("/proc/vmstat", "pswpin"));
	expect_load_intact(_metadata, self);
	EXPECT_EQ(0, swapoff(swap) || unlink(swap));
}

TEST_HARNESS_MAIN
