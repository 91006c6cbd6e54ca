// SPDX-License-Identifier: GPL-2.0
/* The load generator: players as threads of this process, other work in processes of its own. */
#include <err.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/param.h>
#include <sys/resource.h>
#include <unistd.h>

#include "clock.h"
#include "files.h"
#include "report.h"

/* Out of step with players and cycles, so that it sees every phase of them. */
#define SAMPLE_NS (23 * MS)
#define FILES_MAX 65536

static void join_cgroup(const char *directory)
{
	int fd = open_file(O_WRONLY, "%s/cgroup.procs", directory);

	if (dprintf(fd, "0") < 0)
		err(1, "cannot join %s", directory);
	close(fd);
}

static const char *map_original(const char *path)
{
	int fd = open_file(O_RDONLY, "%s", path);
	const char *original = mmap(NULL, lseek(fd, 0, SEEK_END), PROT_READ, MAP_PRIVATE, fd, 0);

	if (original == MAP_FAILED)
		err(1, "%s", path);
	close(fd);
	return original;
}

static struct player cast_player(const struct plan *plan, const char *prefix, int number)
{
	struct player player = {
		.plan = plan,
		.fd = open_file(plan->method == METHOD_DIRECT ? O_RDONLY | O_DIRECT : O_RDONLY,
				"%s%d", prefix, number),
		.rate = plan->rates[number % plan->nr_rates],
		.reserved_rate = plan->rates[number % plan->nr_rates],
		.delay_ns = plan->ramp_s * SECOND * number / MAX(plan->players, 1),
	};

	watch_file(plan->disk, player.fd);
	return player;
}

/* The greedy player, if there is one, comes last in the array. Returns the array's length. */
static int cast_players(const struct plan *plan, struct outcome *outcome)
{
	const char *original = plan->original ? map_original(plan->original) : NULL;

	outcome->nr_players = plan->players;
	outcome->players = map_memory((plan->players + 1) * sizeof(struct player), MAP_PRIVATE);
	for (int i = 0; i < plan->players; i++) {
		outcome->players[i] = cast_player(plan, "play", i);
		outcome->players[i].original = original;
	}
	if (!plan->greed)
		return plan->players;

	outcome->greedy = &outcome->players[plan->players];
	*outcome->greedy = cast_player(plan, "greedy", 0);
	outcome->greedy->rate *= plan->greed;
	return plan->players + 1;
}

static struct reading observe(const struct plan *plan, struct outcome *outcome, int64_t until)
{
	for (int64_t now = now_ns(); now < until; now = now_ns()) {
		int64_t bytes = read_buffer_bytes(plan->disk);

		outcome->peak_buffer_bytes = MAX(outcome->peak_buffer_bytes, bytes);
		sleep_until(MIN(now + SAMPLE_NS, until));
	}
	return read_disk(plan->disk);
}

int main(int argc, char **argv)
{
	struct outcome outcome = { 0 };
	struct plan plan;
	int cast;

	parse_plan(&plan, argc, argv);
	if (setrlimit(RLIMIT_NOFILE, &(struct rlimit){ FILES_MAX, FILES_MAX }))
		err(1, "cannot raise the limit on open files");
	cast = cast_players(&plan, &outcome);

	start_clock(&plan);
	outcome.tally = start_others(&plan);
	if (plan.cgroup)
		join_cgroup(plan.cgroup);
	for (int i = 0; i < cast; i++)
		start_player(&outcome.players[i]);

	outcome.hold = observe(&plan, &outcome, plan.hold_ns);
	outcome.end = observe(&plan, &outcome, plan.end_ns);
	outcome.scheduler = read_scheduler(plan.disk);

	for (int i = 0; i < cast; i++)
		pthread_join(outcome.players[i].thread, NULL);
	wait_for_others();
	print_report(&plan, &outcome);
	return 0;
}
