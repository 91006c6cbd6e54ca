// SPDX-License-Identifier: GPL-2.0
#include <err.h>
#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "clock.h"
#include "number.h"
#include "plan.h"

/* The others have this long to get going before the first player starts. */
#define LEAD_NS (2 * SECOND)
#define ACTORS_MAX 10000
#define MS_MAX 3600000

static const char usage[] =
	"usage: load [OPTION...] DISK\n"
	"Runs streams and other work on the files of the current directory, which lies on the\n"
	"emulated disk DISK, and prints what happened as JSON.\n"
	"  --players N     they read play0, play1, ...\n"
	"  --rates LIST    bytes a second, dealt out in turn (default 1MB)\n"
	"  --method NAME   read (default), pread, sendfile or direct\n"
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
	"  --segment MS    they start a new file this often, and sync the old and its directory\n"
	"  --stamps SIZE   they record zeros, with a stamp this often (default 256KiB)\n"
	"  --pipe COMMAND  the first recorder feeds this, which is to write record0/0\n"
	"  --ledger FILE   note what was recorded, for `audit`\n"
	"  --reserve       each stream reserves its rate, and gives up if refused\n"
	"  --realtime      streams have real-time IO priority\n"
	"  --cgroup DIR    streams join this cgroup\n"
	"  --verify FILE   compare what is played with FILE, and record FILE\n"
	"  --copies N      they read copy0, copy1, ... whole\n"
	"  --writers N     they append to bulk0, bulk1, ...\n"
	"  --bulk-in DIR   in this directory\n"
	"  --scans N       they read 64 KiB at random in library0, library1, ...\n"
	"  --probe         it reads 4 KiB there every 0.37 s\n"
	"  --pause MS      the disk falls silent for this long, a third into the hold\n"
	"  --cut           the load ends with a power cut\n"
	"  --ramp SECONDS  players and then recorders start one by one over this time (default 30)\n"
	"  --hold SECONDS  and then all run for this long (default 15)\n";

static const struct option options[] = {
	{ "players", required_argument, NULL, 'n' },
	{ "rates", required_argument, NULL, 'r' },
	{ "method", required_argument, NULL, 'm' },
	{ "reserve", no_argument, NULL, 'R' },
	{ "realtime", no_argument, NULL, 'T' },
	{ "cgroup", required_argument, NULL, 'C' },
	{ "verify", required_argument, NULL, 'V' },
	{ "greed", required_argument, NULL, 'g' },
	{ "copies", required_argument, NULL, 'c' },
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
	{ "segment", required_argument, NULL, 'S' },
	{ "stamps", required_argument, NULL, 'M' },
	{ "pipe", required_argument, NULL, 'I' },
	{ "ledger", required_argument, NULL, 'L' },
	{ "bulk-in", required_argument, NULL, 'b' },
	{ "pause", required_argument, NULL, 'u' },
	{ "cut", no_argument, NULL, 'x' },
	{ "ramp", required_argument, NULL, 'a' },
	{ "hold", required_argument, NULL, 'o' },
	{ 0 },
};

static const char *const method_names[] = {
	[METHOD_READ] = "read",
	[METHOD_PREAD] = "pread",
	[METHOD_SENDFILE] = "sendfile",
	[METHOD_DIRECT] = "direct",
};

static enum method parse_method(const char *name)
{
	for (enum method method = METHOD_READ; method <= METHOD_DIRECT; method++)
		if (strcmp(name, method_names[method]) == 0)
			return method;
	errx(2, "there is no method '%s'", name);
}

static void parse_rates(struct plan *plan, char *list)
{
	for (plan->nr_rates = 0; list; plan->nr_rates++) {
		if (plan->nr_rates == RATES_MAX)
			errx(2, "there are more than %d rates", RATES_MAX);
		plan->rates[plan->nr_rates] = parse_number(strsep(&list, ","), 4 * KIB, 1000 * MIB);
	}
}

static void exit_with_usage(void)
{
	fputs(usage, stderr);
	exit(2);
}

static void parse_recording(struct recording *recording, int option)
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
		recording->sync_one_in = parse_number(optarg, 1, ACTORS_MAX);
		break;
	case 'A':
		recording->sync_aside = true;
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
		recording->ledger = optarg;
		break;
	default:
		exit_with_usage();
	}
}

static void check_plan(const struct plan *plan)
{
	const struct recording *recording = &plan->recording;

	if (plan->original && plan->method == METHOD_SENDFILE)
		errx(2, "a player that uses sendfile never sees its data, and cannot verify it");
	if (plan->follower && !plan->recorders)
		errx(2, "a follower needs a recorder");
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
		.ledger = "/dev/null",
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
	while ((option = getopt_long(argc, argv, "", options, NULL)) != -1) {
		switch (option) {
		case 'n':
			plan->players = parse_number(optarg, 0, ACTORS_MAX);
			break;
		case 'r':
			parse_rates(plan, optarg);
			break;
		case 'm':
			plan->method = parse_method(optarg);
			break;
		case 'R':
			plan->reserve = true;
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
		case 'c':
			plan->copies = parse_number(optarg, 0, ACTORS_MAX);
			break;
		case 'w':
			plan->writers = parse_number(optarg, 0, ACTORS_MAX);
			break;
		case 's':
			plan->scans = parse_number(optarg, 0, ACTORS_MAX);
			break;
		case 'p':
			plan->probe = true;
			break;
		case 'a':
			plan->ramp_s = parse_number(optarg, 0, 3600);
			break;
		case 'o':
			plan->hold_s = parse_number(optarg, 1, 3600);
			break;
		case 'f':
			plan->follower = true;
			break;
		case 'N':
			plan->recorders = parse_number(optarg, 0, ACTORS_MAX);
			break;
		case 'b':
			plan->bulk_directory = optarg;
			break;
		case 'u':
			plan->pause_ms = parse_number(optarg, 0, MS_MAX);
			break;
		case 'x':
			plan->cut = true;
			break;
		default:
			parse_recording(recording, option);
		}
	}
	if (argc - optind != 1)
		exit_with_usage();
	check_plan(plan);

	plan->disk = argv[optind];
	if (!recording->write_bytes)
		recording->write_bytes = recording->rate * (recording->period_ns / MS) / 1000;
}

bool power_is_cut(const struct plan *plan)
{
	return plan->cut && now_ns() >= plan->end_ns;
}

void start_clock(struct plan *plan)
{
	plan->start_ns = now_ns() + LEAD_NS;
	plan->hold_ns = plan->start_ns + plan->ramp_s * SECOND;
	plan->end_ns = plan->hold_ns + plan->hold_s * SECOND;
}
