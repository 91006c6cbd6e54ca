// SPDX-License-Identifier: GPL-2.0
/* The load generator: streams as threads of this process, other work in processes of its own. */
#include <err.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/param.h>
#include <sys/resource.h>
#include <unistd.h>

#include "assign.h"
#include "../lib/clock.h"
#include "files.h"
#include "admission_time.h"
#include "options.h"
#include "report.h"

/* Out of step with players and cycles, so that it sees every phase of them. */
#define SAMPLE_NS (23 * MS)
#define FILES_MAX 65536
/* How far a follower plays behind the recorder. */
#define LAG_NS (2 * SECOND)
/* A worker may decide a second before the end that it is done, so the end moves sooner or never. */
#define NOTICE_NS (1500 * MS)

static void join_cgroup(const char *directory)
{
	int fd = open_file(O_WRONLY, "%s/cgroup.procs", directory);

	if (dprintf(fd, "0") < 0)
		err(1, "cannot join %s", directory);
	close(fd);
}

static void open_film(struct load_player *player, const char *prefix, int number)
{
	const struct plan *plan = player->plan;
	int flags = plan->direct ? O_RDONLY | O_DIRECT : O_RDONLY;

	player->base.file = open_file(flags, "%s%d", prefix, number);
	watch_file(plan->disk, player->base.file);
}

static struct load_player new_follower(const struct plan *plan)
{
	return (struct load_player){
		.plan = plan,
		.base.file = open_file(O_RDONLY, RECORDING_PATH, 0, 0),
		.base.rate = plan->recording.rate,
		.reserved_rate = plan->recording.rate,
		.delay_ns = delay_of(plan, plan->players) + LAG_NS,
		.follows = true,
	};
}

/* The greedy player, if there is one, comes last in the array. Returns the array's length. */
static int open_players(const struct plan *plan, struct outcome *outcome, const char *original)
{
	int count;

	outcome->players = assign_players(plan);
	for (count = 0; count < plan->players; count++) {
		outcome->players[count].number = count;
		outcome->players[count].opens_late = plan->opens_late;
		if (!plan->opens_late)
			open_film(&outcome->players[count], "play", count);
		outcome->players[count].base.original = original;
	}
	if (plan->follower)
		outcome->players[count++] = new_follower(plan);
	outcome->nr_players = count;
	if (!plan->greed)
		return count;

	outcome->greedy = &outcome->players[count];
	*outcome->greedy = (struct load_player){
		.plan = plan,
		.base.rate = plan->rates[0] * plan->greed,
		.reserved_rate = plan->rates[0],
	};
	open_film(outcome->greedy, "greedy", 0);
	return count + 1;
}

static struct load_recorder *new_recorders(const struct plan *plan, FILE *manifest,
					   const char *original)
{
	struct load_recorder *recorders =
		map_memory((plan->recorders + 1) * sizeof(*recorders), MAP_PRIVATE);

	for (int i = 0; i < plan->recorders; i++) {
		recorders[i].plan = plan;
		recorders[i].manifest = manifest;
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

/* Periods may grow during the hold, so this looks again before each end. */
static void prolong(struct plan *plan, struct outcome *outcome)
{
	int64_t end_ns = plan->end_ns, period_ns;

	do {
		plan->end_ns = end_ns;
		observe(plan, outcome, end_ns - NOTICE_NS);
		period_ns = read_longest_period_ns();
		outcome->longest_period_ns = MAX(outcome->longest_period_ns, period_ns);
		end_ns = MIN(plan->hold_ns + plan->periods * period_ns, plan->latest_end_ns);
	} while (end_ns > plan->end_ns);
	if (plan->hold_ns + plan->periods * period_ns > plan->end_ns)
		warnx("the files are too short for %d periods of %g s", plan->periods,
		      (double)period_ns / SECOND);
}

static void oversee(struct plan *plan, struct outcome *outcome)
{
	for (int stage = 0; stage + 1 < plan->nr_stages; stage++) {
		observe(plan, outcome, plan->start_ns + (stage + 1) * stage_ns(plan) - SAMPLE_NS);
		outcome->stages[stage] = read_scheduler(plan->disk);
	}
	outcome->hold = observe(plan, outcome, plan->hold_ns);
	if (plan->knock)
		outcome->knocks = time_admissions(&outcome->players[0]);
	if (plan->pause_ms) {
		observe(plan, outcome, plan->hold_ns + plan->hold_s * SECOND / 3);
		pause_disk(plan->disk, plan->pause_ms);
	}
	if (plan->reserve)
		prolong(plan, outcome);
	outcome->end = observe(plan, outcome, plan->end_ns);
	outcome->scheduler = read_scheduler(plan->disk);
	if (plan->nr_stages)
		outcome->stages[plan->nr_stages - 1] = json_object_get(outcome->scheduler);
	for (int i = 0; i < plan->recorders; i++)
		inspect_recorder(&outcome->recorders[i]);
	if (plan->cut)
		cut_power(plan->disk);
}

static void run(struct plan *plan)
{
	const char *original = plan->original ? map_file(plan->original) : NULL;
	FILE *manifest = fopen(plan->recording.manifest, "we");
	struct outcome outcome = { 0 };
	int count;

	if (!manifest)
		err(1, "%s", plan->recording.manifest);
	if (setrlimit(RLIMIT_NOFILE, &(struct rlimit){ FILES_MAX, FILES_MAX }))
		err(1, "cannot raise the limit on open files");
	outcome.recorders = new_recorders(plan, manifest, original);
	count = open_players(plan, &outcome, original);

	start_clock(plan);
	outcome.totals = start_others(plan);
	if (plan->cgroup)
		join_cgroup(plan->cgroup);
	for (int i = 0; i < count; i++)
		start_player(&outcome.players[i]);
	for (int i = 0; i < plan->recorders; i++)
		start_recorder(&outcome.recorders[i]);

	oversee(plan, &outcome);

	for (int i = 0; i < count; i++)
		pthread_join(outcome.players[i].base.thread, NULL);
	for (int i = 0; i < plan->recorders; i++)
		finish_recorder(&outcome.recorders[i]);
	wait_for_others();
	if (fclose(manifest))
		err(1, "%s", plan->recording.manifest);
	print_report(plan, &outcome);
}

int main(int argc, char **argv)
{
	struct plan *plan = map_memory(sizeof(*plan), MAP_SHARED);

	parse_plan(plan, argc, argv);
	if (plan->sizes) {
		start_clock(plan);
		print_sizes(plan);
	} else {
		run(plan);
	}
	return 0;
}
