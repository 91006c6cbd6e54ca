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

static const char usage[] =
	"usage: load [OPTION...] DISK\n"
	"Runs players and other work on the files of the current directory, which lies on the\n"
	"emulated disk DISK, and prints what happened as JSON.\n"
	"  --players N     they read play0, play1, ...\n"
	"  --rates LIST    bytes a second, dealt out in turn (default 1MB)\n"
	"  --method NAME   read (default), pread, sendfile or direct\n"
	"  --reserve       each player reserves its rate, and gives up if refused\n"
	"  --realtime      players have real-time IO priority\n"
	"  --cgroup DIR    players join this cgroup\n"
	"  --verify FILE   compare what is played with FILE\n"
	"  --greed N       one more player reads greedy0 at N times the first rate\n"
	"  --copies N      they read copy0, copy1, ... whole\n"
	"  --writers N     they append to bulk0, bulk1, ...\n"
	"  --scans N       they read 64 KiB at random in library0, library1, ...\n"
	"  --probe         it reads 4 KiB there every 0.37 s\n"
	"  --ramp SECONDS  players start one by one over this time (default 30)\n"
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

void parse_plan(struct plan *plan, int argc, char **argv)
{
	int option;

	*plan = (struct plan){ .rates = { 1000000 }, .nr_rates = 1, .ramp_s = 30, .hold_s = 15 };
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
		default:
			exit_with_usage();
		}
	}
	if (argc - optind != 1)
		exit_with_usage();
	if (plan->original && plan->method == METHOD_SENDFILE)
		errx(2, "a player that uses sendfile never sees its data, and cannot verify it");

	plan->disk = argv[optind];
}

void start_clock(struct plan *plan)
{
	plan->start_ns = now_ns() + LEAD_NS;
	plan->hold_ns = plan->start_ns + plan->ramp_s * SECOND;
	plan->end_ns = plan->hold_ns + plan->hold_s * SECOND;
}
