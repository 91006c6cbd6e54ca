// SPDX-License-Identifier: GPL-2.0
/* For an hour, three users' players and recorders come, jump and go beside the busy load. */
// test: long usually=6.12 timeout=20000 memory=3072 program=fio
#include <stdatomic.h>
#include <sys/param.h>
#include <sys/syscall.h>

#include "../kernel/rig/fixture.h"
#include "../kernel/rig/verify.h"

#define MINUTES 60
#define SLOTS 100
#define CAMERAS 4
#define USERS 3
#define FILE_BYTES (96 * MIB)

/* As in the benchmarks. */
#define GRACE_MS 1000

static const struct disk *const disk = &large_disk;
static int64_t end_ns;

static struct {
	atomic_long admitted, refused, jumps, stalls, misses, revoked, faults, slowest_start_ms;
} seen;

struct slot {
	pthread_t thread;
	int number;
	unsigned short seed[3];
};

static int64_t below(struct slot *slot, int64_t limit)
{
	return nrand48(slot->seed) % limit;
}

static int try_stream(struct steady_reserve request)
{
	const int stream = try_request(STEADY_IOC_RESERVE, request).result;

	seen.admitted += stream >= 0;
	seen.refused += stream == -EBUSY;
	seen.faults += stream < 0 && stream != -EBUSY;
	return stream;
}

static void give_back(int stream, int stalls, int faults)
{
	const struct steady_stream_info info = stream_info(stream);

	if (stalls || info.misses || info.revoked || faults)
		printf("# at %jd s, stream %llu of kind %u at %llu B/s: %d stalls, %llu misses, %d faults\n",
		       (intmax_t)(clock_now_ns() / NS_PER_S), info.id, info.kind, info.rate, stalls,
		       info.misses, faults);
	seen.stalls += stalls;
	seen.misses += info.misses;
	seen.revoked += !!info.revoked;
	seen.faults += faults;
	close(stream);
}

/* The clock starts with the first byte. */
static void play_from(struct player *player, int64_t position, int ms)
{
	const int64_t asked_ns = clock_now_ns();

	player->error |= pread(player->file, &(char){ 0 }, 1, position) != 1;
	seen.slowest_start_ms = MAX(seen.slowest_start_ms, (clock_now_ns() - asked_ns) / NS_PER_MS);
	player_seek(player, position);
	play(player, ms);
}

static void watch(struct slot *slot)
{
	static const int64_t rates[] = { 128 * KB, 250 * KB, 500 * KB, MB, MB, 2 * MB };
	struct player player = {
		.file = must_open(disk_path(disk, text("feature%d", slot->number)), O_RDONLY),
		.rate = rates[below(slot, ARRAY_SIZE(rates))],
		.method = below(slot, 2) ? BY_READ : BY_PREAD,
		.patience_ms = GRACE_MS,
		.blank = true,
	};
	int64_t position = below(slot, FILE_BYTES / 2 / PAGE) * PAGE;

	player.stream = try_stream((struct steady_reserve){ player.file, STEADY_RESERVE_OFFSET,
							    player.rate, .offset = position });
	for (int jumps = below(slot, 4); player.stream >= 0 && jumps >= 0; jumps--) {
		play_from(&player, position, 5000 + below(slot, 60000));
		posix_fadvise(player.file, 0, 0, POSIX_FADV_DONTNEED);
		position = below(slot, FILE_BYTES / 2 / PAGE) * PAGE;
		seen.jumps += !!jumps;
	}
	if (player.stream >= 0)
		give_back(player.stream, player.pace.stalls, !!player.error);
	close(player.file);
}

static void film(struct slot *slot)
{
	struct recorder *recorder = unreserved_recorder(disk, 100 * KB, 0);
	const int file = recorder->output.file;

	recorder->patience_ms = GRACE_MS;
	recorder->call_bytes = 20 * KB;
	recorder->stream = try_stream((struct steady_reserve){ file, .rate = recorder->rate });
	if (recorder->stream >= 0) {
		record(recorder, 10000 + below(slot, 50000));
		give_back(recorder->stream, recorder->pace.stalls, !!recorder->error);
		seen.faults += !output_is_whole(&recorder->output, recorder->position);
	}
	close(file);
	unlink(recorder->output.path);
	free(recorder);
}

static void *occupy(void *argument)
{
	struct slot *slot = argument;

	/* Not through libc, which would change the user of every thread. */
	if (slot->number >= CAMERAS)
		syscall(SYS_setresuid, -1, slot->number % USERS * 1000, -1);
	while (clock_now_ns() < end_ns) {
		sleep_ms(below(slot, 30000));
		(slot->number < CAMERAS ? film : watch)(slot);
	}
	return NULL;
}

FIXTURE(hour){};

FIXTURE_SETUP(hour)
{
	disk_prepare(disk);
	write_text(queue_path(disk, "nr_requests"), "1024");
	control();
}

FIXTURE_TEARDOWN_PARENT(hour)
{
	expect_nothing_left(_metadata, disk);
}

TEST_F_TIMEOUT(hour, no_admitted_stream_stalls, 2 * 60 * MINUTES)
{
	static struct slot slots[SLOTS];
	pid_t verifier;

	lay_out(disk, "", "feature", SLOTS, FILE_BYTES);
	busy_start_for(disk, 60 * MINUTES);
	verifier = verify_start_loop(disk_path(disk, "verify"));
	end_ns = clock_now_ns() + 60 * NS_PER_S * MINUTES;
	for (int i = 0; i < SLOTS; i++) {
		slots[i] = (struct slot){ .number = i, .seed = { i, 7 * i, 6 } };
		ASSERT_EQ(0, pthread_create(&slots[i].thread, NULL, occupy, &slots[i]));
	}

	for (int minute = 1; minute <= MINUTES; minute++) {
		sleep_ms(60000);
		printf("# minute %d: %jd streams reserve %jd ms of %jd, at slowness %jd\n", minute,
		       (intmax_t)get(disk, "streams"), (intmax_t)get(disk, "reserved_us") / 1000,
		       (intmax_t)get(disk, "cycle_ms"), (intmax_t)get(disk, "slowness_percent"));
		fflush(stdout);
	}
	for (int i = 0; i < SLOTS; i++)
		pthread_join(slots[i].thread, NULL);

	TH_LOG("%ld admitted, %ld refused, %ld jumps; first bytes in %ld ms at most; best effort waited %jd ms at most",
	       seen.admitted, seen.refused, seen.jumps, seen.slowest_start_ms,
	       (intmax_t)get(disk, "best_effort_wait_max_ms"));
	EXPECT_TRUE(verify_stop_loop(verifier));
	EXPECT_LT(20 * MINUTES, +seen.admitted);
	EXPECT_EQ(0, +seen.stalls);
	EXPECT_EQ(0, +seen.misses);
	EXPECT_EQ(0, +seen.revoked);
	EXPECT_EQ(0, +seen.faults);
}

TEST_HARNESS_MAIN
