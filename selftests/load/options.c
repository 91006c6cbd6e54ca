// SPDX-License-Identifier: GPL-2.0
#include <err.h>
#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "../lib/clock.h"
#include "../lib/number.h"
#include "options.h"

#define WORKERS_MAX 10000
#define SECONDS_MAX 3600
#define MS_MAX 3600000

static const char usage[] =
	"usage: load [OPTION...] DISK\n"
	"Runs streams and other work on the files of the current directory, which lies on the\n"
	"emulated disk DISK, and prints what happened as JSON.\n"
	"  --players N     they read play0, play1, ...\n"
	"  --rates LIST    bytes a second, dealt out in turn (default 1MB)\n"
	"  --vary PERCENT  each second's rate is up to so much above or below that\n"
	"  --films LIST    they follow these schedule files, dealt out in turn\n"
	"  --seed N        for the places where players of a variable rate begin\n"
	"  --stages LIST   so many players come at each rate in turn, as the last lot leaves\n"
	"  --method NAME   read (default), pread, sendfile or direct\n"
	"  --take SIZE     they read pieces of this size, and not of a tenth of a second\n"
	"  --open-late     each opens its file as it starts, which adds to its first bytes' time\n"
	"  --greed N       one more player reads greedy0 at N times the first rate\n"
	"  --follower      one more player reads the first recording as it grows\n"
	"  --recorders N   they append to record0/0, record1/0, ...\n"
	"  --record-rate N bytes a second (default 500kB)\n"
	"  --period MS     they append this much time's data at once (default 100)\n"
	"  --write SIZE    in writes of this size (default: one write)\n"
	"  --tolerance MS  further behind than this, one has stalled (default 1000)\n"
	"  --loss MS       the bound on loss that they ask for\n"
	"  --sync MS       they call fdatasync this often\n"
	"  --sync-one-in N only every Nth recorder does\n"
	"  --sync-aside    a second thread makes the calls\n"
	"  --create        each creates its file as it starts, and not beforehand\n"
	"  --segment MS    they start a new file this often, and sync the old and its directory\n"
	"  --stamps SIZE   they record zeros, with a stamp this often (default 256KiB)\n"
	"  --pipe COMMAND  the first recorder feeds this, which is to write record0/0\n"
	"  --manifest FILE note what was recorded, for `audit`\n"
	"  --reserve[=HOW] each stream reserves, and gives up if refused; a variable rate by\n"
	"                  peak (default), statistical or schedule\n"
	"  --knock         time the admission of more schedules, once all streams run\n"
	"  --realtime      streams have real-time IO priority\n"
	"  --cgroup DIR    streams join this cgroup\n"
	"  --verify FILE   compare what is played with FILE, and record FILE\n"
	"  --copies N      they read copy0, copy1, ... whole\n"
	"  --inside        as threads of the streams' process\n"
	"  --scrub         it reads the whole block device in order, direct\n"
	"  --writers N     they append to bulk0, bulk1, ...\n"
	"  --bulk-in DIR   in this directory\n"
	"  --scans N       they read 64 KiB at random in library0, library1, ...\n"
	"  --probe         it reads 4 KiB there every 0.37 s\n"
	"  --pause MS      the disk falls silent for this long, a third into the hold\n"
	"  --cut           the load ends with a power cut\n"
	"  --until-stall   it ends at the first stall, and says only when that was\n"
	"  --ramp SECONDS  players and then recorders start one by one over this time (default 30)\n"
	"  --hold SECONDS  and then all run for this long (default 15)\n"
	"  --periods N     and for so many of the longest period that a stream has\n"
	"  --hold-max SECONDS  but not for longer than this\n"
	"  --sizes         run nothing, and print the size that each player's file needs\n"
	"  --spare SECONDS, --spare-bytes SIZE  with the larger of these for read-ahead\n";

static const struct option options[] = {
	{ "players", required_argument, NULL, 'n' },
	{ "rates", required_argument, NULL, 'r' },
	{ "method", required_argument, NULL, 'm' },
	{ "take", required_argument, NULL, 'K' },
	{ "open-late", no_argument, NULL, 'D' },
	{ "vary", required_argument, NULL, 'v' },
	{ "films", required_argument, NULL, 'F' },
	{ "seed", required_argument, NULL, 'd' },
	{ "stages", required_argument, NULL, 'G' },
	{ "reserve", optional_argument, NULL, 'R' },
	{ "knock", no_argument, NULL, 'k' },
	{ "realtime", no_argument, NULL, 'T' },
	{ "cgroup", required_argument, NULL, 'C' },
	{ "verify", required_argument, NULL, 'V' },
	{ "greed", required_argument, NULL, 'g' },
	{ "copies", required_argument, NULL, 'c' },
	{ "inside", no_argument, NULL, 'j' },
	{ "scrub", no_argument, NULL, 'B' },
	{ "writers", required_argument, NULL, 'w' },
	{ "scans", required_argument, NULL, 's' },
	{ "probe", no_argument, NULL, 'p' },
	{ "follower", no_argument, NULL, 'f' },
	{ "recorders", required_argument, NULL, 'N' },
	{ "record-rate", required_argument, NULL, 'e' },
	{ "period", required_argument, NULL, 'P' },
	{ "write", required_argument, NULL, 'W' },
	{ "tolerance", required_argument, NULL, 't' },
	{ "loss", required_argument, NULL, 'l' },
	{ "sync", required_argument, NULL, 'y' },
	{ "sync-one-in", required_argument, NULL, 'i' },
	{ "sync-aside", no_argument, NULL, 'A' },
	{ "create", no_argument, NULL, 'E' },
	{ "segment", required_argument, NULL, 'S' },
	{ "stamps", required_argument, NULL, 'M' },
	{ "pipe", required_argument, NULL, 'I' },
	{ "manifest", required_argument, NULL, 'L' },
	{ "bulk-in", required_argument, NULL, 'b' },
	{ "pause", required_argument, NULL, 'u' },
	{ "cut", no_argument, NULL, 'x' },
	{ "until-stall", no_argument, NULL, 'U' },
	{ "ramp", required_argument, NULL, 'a' },
	{ "hold", required_argument, NULL, 'o' },
	{ "periods", required_argument, NULL, 'O' },
	{ "hold-max", required_argument, NULL, 'H' },
	{ "sizes", no_argument, NULL, 'z' },
	{ "spare", required_argument, NULL, 'Z' },
	{ "spare-bytes", required_argument, NULL, 'Y' },
	{ 0 },
};

static void parse_method(struct plan *plan, const char *name)
{
	plan->direct = strcmp(name, "direct") == 0;
	if (plan->direct || strcmp(name, "read") == 0)
		plan->method = BY_READ;
	else if (strcmp(name, "pread") == 0)
		plan->method = BY_PREAD;
	else if (strcmp(name, "sendfile") == 0)
		plan->method = BY_SENDFILE_TO_NULL;
	else
		errx(2, "there is no method '%s'", name);
}

static enum reservation parse_reservation(const char *name)
{
	if (!name || strcmp(name, "peak") == 0)
		return RESERVE_PEAK;
	if (strcmp(name, "statistical") == 0)
		return RESERVE_STATISTICAL;
	if (strcmp(name, "schedule") == 0)
		return RESERVE_SCHEDULE;
	errx(2, "there is no reservation by '%s'", name);
}

/* Both return the length of the list. */
static int split_list(char **items, char *list)
{
	int count;

	for (count = 0; list; count++) {
		if (count == LIST_MAX)
			errx(2, "a list has more than %d items", LIST_MAX);
		items[count] = strsep(&list, ",");
	}
	return count;
}

static int parse_numbers(int64_t *numbers, char *list, int64_t least, int64_t most)
{
	char *items[LIST_MAX];
	int count = split_list(items, list);

	for (int i = 0; i < count; i++)
		numbers[i] = parse_number(items[i], least, most);
	return count;
}

static void exit_with_usage(void)
{
	fputs(usage, stderr);
	exit(2);
}

static bool parse_recording(struct recording *recording, int option)
{
	switch (option) {
	case 'e':
		recording->rate = parse_number(optarg, 4 * KIB, 1000 * MIB);
		break;
	case 'P':
		recording->period_ns = parse_number(optarg, 1, MS_MAX) * MS;
		break;
	case 'W':
		recording->write_bytes = parse_number(optarg, 1, 1000 * MIB);
		break;
	case 't':
		recording->tolerance_ns = parse_number(optarg, 1, MS_MAX) * MS;
		break;
	case 'l':
		recording->loss_ns = parse_number(optarg, 0, MS_MAX) * MS;
		break;
	case 'y':
		recording->sync_ns = parse_number(optarg, 0, MS_MAX) * MS;
		break;
	case 'i':
		recording->sync_one_in = parse_number(optarg, 1, WORKERS_MAX);
		break;
	case 'A':
		recording->sync_aside = true;
		break;
	case 'E':
		recording->creates = true;
		break;
	case 'S':
		recording->segment_ns = parse_number(optarg, 0, MS_MAX) * MS;
		break;
	case 'M':
		recording->stamp_interval = parse_number(optarg, 4 * KIB, 1000 * MIB);
		break;
	case 'I':
		recording->command = optarg;
		break;
	case 'L':
		recording->manifest = optarg;
		break;
	default:
		return false;
	}
	return true;
}

static bool parse_streams(struct plan *plan, int option)
{
	switch (option) {
	case 'n':
		plan->players = parse_number(optarg, 0, WORKERS_MAX);
		break;
	case 'r':
		plan->nr_rates = parse_numbers(plan->rates, optarg, 4 * KIB, 1000 * MIB);
		break;
	case 'v':
		plan->vary_percent = parse_number(optarg, 0, 100);
		break;
	case 'F':
		plan->nr_films = split_list(plan->films, optarg);
		break;
	case 'd':
		plan->seed = parse_number(optarg, 0, UINT16_MAX);
		break;
	case 'G':
		plan->nr_stages = parse_numbers(plan->stages, optarg, 1, WORKERS_MAX / LIST_MAX);
		break;
	case 'm':
		parse_method(plan, optarg);
		break;
	case 'K':
		plan->take_bytes = parse_number(optarg, 4 * KIB, 16 * MIB);
		break;
	case 'D':
		plan->opens_late = true;
		break;
	case 'R':
		plan->reserve = parse_reservation(optarg);
		break;
	case 'k':
		plan->knock = true;
		break;
	case 'T':
		plan->realtime = true;
		break;
	case 'C':
		plan->cgroup = optarg;
		break;
	case 'V':
		plan->original = optarg;
		break;
	case 'g':
		plan->greed = parse_number(optarg, 0, 100);
		break;
	case 'f':
		plan->follower = true;
		break;
	case 'N':
		plan->recorders = parse_number(optarg, 0, WORKERS_MAX);
		break;
	default:
		return false;
	}
	return true;
}

static bool parse_others(struct plan *plan, int option)
{
	switch (option) {
	case 'c':
		plan->copies = parse_number(optarg, 0, WORKERS_MAX);
		break;
	case 'j':
		plan->copies_inside = true;
		break;
	case 'B':
		plan->scrub = true;
		break;
	case 'w':
		plan->writers = parse_number(optarg, 0, WORKERS_MAX);
		break;
	case 'b':
		plan->bulk_directory = optarg;
		break;
	case 's':
		plan->scans = parse_number(optarg, 0, WORKERS_MAX);
		break;
	case 'p':
		plan->probe = true;
		break;
	default:
		return false;
	}
	return true;
}

static bool parse_course(struct plan *plan, int option)
{
	switch (option) {
	case 'a':
		plan->ramp_s = parse_number(optarg, 0, SECONDS_MAX);
		break;
	case 'o':
		plan->hold_s = parse_number(optarg, 1, SECONDS_MAX);
		break;
	case 'O':
		plan->periods = parse_number(optarg, 0, 100);
		break;
	case 'H':
		plan->hold_max_s = parse_number(optarg, 0, SECONDS_MAX);
		break;
	case 'u':
		plan->pause_ms = parse_number(optarg, 0, MS_MAX);
		break;
	case 'U':
		plan->until_stall = true;
		break;
	case 'x':
		plan->cut = true;
		break;
	case 'z':
		plan->sizes = true;
		break;
	case 'Z':
		plan->spare_s = parse_number(optarg, 0, SECONDS_MAX);
		break;
	case 'Y':
		plan->spare_bytes = parse_number(optarg, 0, 1000 * MIB);
		break;
	default:
		return false;
	}
	return true;
}

static void check_plan(const struct plan *plan)
{
	const struct recording *recording = &plan->recording;
	bool variable = plan->nr_films || plan->vary_percent;

	if (variable && (plan->direct || plan->nr_stages))
		errx(2, "direct players and stages need constant rates");
	if (plan->take_bytes && (variable || plan->direct))
		errx(2, "pieces of one size need buffered players of constant rates");
	if (plan->opens_late && (plan->knock || plan->direct))
		errx(2, "a knock and direct players need files that are open beforehand");
	if ((plan->reserve > RESERVE_PEAK || plan->knock) && !(variable && plan->players))
		errx(2, "a mean, a schedule and a knock each need players of a variable rate");
	if (plan->original && plan->method == BY_SENDFILE_TO_NULL)
		errx(2, "a player that uses sendfile never sees its data, and cannot verify it");
	if (plan->follower && !plan->recorders)
		errx(2, "a follower needs a recorder");
	if (plan->follower && recording->creates)
		errx(2, "a follower needs a file that is there beforehand");
	if (recording->segment_ns &&
	    (plan->follower || recording->sync_aside || recording->command))
		errx(2, "a follower, a second thread and a pipe each need one file, not segments");
}

static const struct plan defaults = {
	.rates = { 1000000 },
	.nr_rates = 1,
	.recording = {
		.rate = 500000,
		.period_ns = SECOND / 10,
		.tolerance_ns = SECOND,
		.sync_one_in = 1,
		.stamp_interval = 256 * KIB,
		.manifest = "/dev/null",
	},
	.bulk_directory = ".",
	.ramp_s = 30,
	.hold_s = 15,
};

void parse_plan(struct plan *plan, int argc, char **argv)
{
	struct recording *recording = &plan->recording;
	int option;

	*plan = defaults;
	while ((option = getopt_long(argc, argv, "", options, NULL)) != -1)
		if (!parse_streams(plan, option) && !parse_recording(recording, option) &&
		    !parse_others(plan, option) && !parse_course(plan, option))
			exit_with_usage();
	if (argc - optind != 1)
		exit_with_usage();
	check_plan(plan);

	plan->disk = argv[optind];
	if (plan->nr_stages)
		plan->players = 0;
	for (int stage = 0; stage < plan->nr_stages; stage++)
		plan->players += plan->stages[stage];
	if (!recording->write_bytes)
		recording->write_bytes = recording->rate * (recording->period_ns / MS) / 1000;
}
