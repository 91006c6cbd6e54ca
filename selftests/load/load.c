// SPDX-License-Identifier: GPL-2.0
/* The load generator: streams as threads of this process, other work in processes of its own. */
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
/* How far a follower plays behind the recorder. */
#define LAG_NS (2 * SECOND)

static void join_cgroup(const char *directory)
{
	int fd = open_file(O_WRONLY, "%s/cgroup.procs", directory);

	if (dprintf(fd, "0") < 0)
		err(1, "cannot join %s", directory);
	close(fd);
}

/* Players start first, and then recorders. */
static int64_t delay_of(const struct plan *plan, int stream)
{
	return plan->ramp_s * SECOND * stream / MAX(plan->players + plan->recorders, 1);
}

static struct player cast_player(const struct plan *plan, const char *prefix, int number)
{
	struct player player = {
		.plan = plan,
		.fd = open_file(plan->method == METHOD_DIRECT ? O_RDONLY | O_DIRECT : O_RDONLY,
				"%s%d", prefix, number),
		.rate = plan->rates[number % plan->nr_rates],
		.reserved_rate = plan->rates[number % plan->nr_rates],
		.delay_ns = delay_of(plan, number),
	};

	watch_file(plan->disk, player.fd);
	return player;
}

static struct player cast_follower(const struct plan *plan)
{
	return (struct player){
		.plan = plan,
		.fd = open_file(O_RDONLY, FOOTAGE_PATH, 0, 0),
		.rate = plan->recording.rate,
		.reserved_rate = plan->recording.rate,
		.delay_ns = delay_of(plan, plan->players) + LAG_NS,
		.follows = true,
	};
}

/* The greedy player, if there is one, comes last in the array. Returns the array's length. */
static int cast_players(const struct plan *plan, struct outcome *outcome, const char *original)
{
	int cast;

	outcome->players = map_memory((plan->players + 2) * sizeof(struct player), MAP_PRIVATE);
	for (cast = 0; cast < plan->players; cast++) {
		outcome->players[cast] = cast_player(plan, "play", cast);
		outcome->players[cast].original = original;
	}
	if (plan->follower)
		outcome->players[cast++] = cast_follower(plan);
	outcome->nr_players = cast;
	if (!plan->greed)
		return cast;

	outcome->greedy = &outcome->players[cast];
	*outcome->greedy = cast_player(plan, "greedy", 0);
	outcome->greedy->rate *= plan->greed;
	return cast + 1;
}

static struct recorder *cast_recorders(const struct plan *plan, FILE *ledger, const char *original)
{
	struct recorder *recorders =
		map_memory((plan->recorders + 1) * sizeof(*recorders), MAP_PRIVATE);

	for (int i = 0; i < plan->recorders; i++) {
		recorders[i].plan = plan;
		recorders[i].ledger = ledger;
		recorders[i].original = original;
		recorders[i].delay_ns = delay_of(plan, plan->players + i);
		prepare_recorder(&recorders[i], i);
	}
	return recorders;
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

static void oversee(const struct plan *plan, struct outcome *outcome)
{
	outcome->hold = observe(plan, outcome, plan->hold_ns);
	if (plan->pause_ms) {
		observe(plan, outcome, plan->hold_ns + plan->hold_s * SECOND / 3);
		pause_disk(plan->disk, plan->pause_ms);
	}
	outcome->end = observe(plan, outcome, plan->end_ns);
	outcome->scheduler = read_scheduler(plan->disk);
	for (int i = 0; i < plan->recorders; i++)
		inspect_recorder(&outcome->recorders[i]);
	if (plan->cut)
		cut_power(plan->disk);
}

int main(int argc, char **argv)
{
	struct outcome outcome = { 0 };
	const char *original;
	struct plan plan;
	FILE *ledger;
	int cast;

	parse_plan(&plan, argc, argv);
	if (setrlimit(RLIMIT_NOFILE, &(struct rlimit){ FILES_MAX, FILES_MAX }))
		err(1, "cannot raise the limit on open files");
	original = plan.original ? map_file(plan.original) : NULL;
	ledger = fopen(plan.recording.ledger, "we");
	if (!ledger)
		err(1, "%s", plan.recording.ledger);
	outcome.recorders = cast_recorders(&plan, ledger, original);
	cast = cast_players(&plan, &outcome, original);

	start_clock(&plan);
	outcome.tally = start_others(&plan);
	if (plan.cgroup)
		join_cgroup(plan.cgroup);
	for (int i = 0; i < cast; i++)
		start_player(&outcome.players[i]);
	for (int i = 0; i < plan.recorders; i++)
		start_recorder(&outcome.recorders[i]);

	oversee(&plan, &outcome);

	for (int i = 0; i < cast; i++)
		pthread_join(outcome.players[i].thread, NULL);
	for (int i = 0; i < plan.recorders; i++)
		finish_recorder(&outcome.recorders[i]);
	wait_for_others();
	if (fclose(ledger))
		err(1, "%s", plan.recording.ledger);
	print_report(&plan, &outcome);
	return 0;
}
