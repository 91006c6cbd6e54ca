// SPDX-License-Identifier: GPL-2.0
/*
 * A viewer that reads in the way of some real program, and knows nothing of steady. Its clock
 * starts with its first bytes. It then takes a piece in each period, and has stalled if one
 * ends more than its lead after its time.
 */
#include <err.h>
#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>

#include "../lib/clock.h"
#include "../lib/number.h"
#include "../lib/pace.h"
#include "source.h"

#define PIECE_MAX (64 * MIB)
#define MS_MAX 3600000

static const char usage[] =
	"usage: habit [OPTION...] WAY PATH\n"
	"Plays PATH, and prints as JSON how far it fell behind. The ways are:\n"
	"  open      keep one file open\n"
	"  ranges    open the file for each piece, and read 16 KiB at a time from a pool of threads\n"
	"  segments  each piece is the next of PATH/0.ts, PATH/1.ts, ...\n"
	"  http      PATH is PORT/PATH on 127.0.0.1, which is asked for once\n"
	"  hls       segments, each asked for in that way\n"
	"Options:\n"
	"  -b SIZE   of a piece (default 100kB)\n"
	"  -B FILE   the size of each piece in turn, one a line\n"
	"  -p MS     the period (default 100)\n"
	"  -l MS     the lead (default 1000)\n"
	"  -t MS     how long it plays (default 22000)\n"
	"  -o SIZE   where in the file it begins\n"
	"  -s SIZE   what it skips after each piece";

struct habit {
	int64_t piece_bytes;
	FILE *sizes;
	int64_t skipped_bytes;
	int64_t period_ns;
	int64_t lead_ns;
	int64_t length_ns;
};

static int64_t next_size(const struct habit *habit)
{
	char word[32];

	if (!habit->sizes)
		return habit->piece_bytes;
	if (fscanf(habit->sizes, "%31s", word) != 1)
		errx(1, "the list of sizes is too short");
	return parse_number(word, 0, PIECE_MAX);
}

static void view(const struct habit *habit, struct source *source)
{
	const int64_t asked_ns = now_ns();
	struct pace pace = { .piece_ns = asked_ns };

	do {
		pace_begin(&pace);
		source->way->take(source, next_size(habit));
		source->position += habit->skipped_bytes;
		if (!source->pieces++)
			pace.piece_ns = source->first_bytes_ns;
		pace_end(&pace, habit->period_ns, habit->lead_ns);
	} while (pace.piece_ns < source->first_bytes_ns + habit->length_ns &&
		 now_ns() < asked_ns + habit->length_ns);

	printf("{\"asked_ms\": %lld, \"ended_ms\": %lld, \"first_bytes_ms\": %lld, "
	       "\"behind_ms\": %lld, \"stalled\": %s}\n",
	       asked_ns / MS, pace.ended_ns / MS, (source->first_bytes_ns - asked_ns) / MS,
	       pace.furthest_behind_ns / MS, pace.stalls ? "true" : "false");
}

int main(int argc, char **argv)
{
	struct habit habit = { .piece_bytes = 100000,
			       .period_ns = 100 * MS,
			       .lead_ns = SECOND,
			       .length_ns = 22 * SECOND };
	struct source source = { .file = -1 };
	int option;

	while ((option = getopt(argc, argv, "b:B:p:l:t:o:s:")) != -1) {
		switch (option) {
		case 'b':
			habit.piece_bytes = parse_number(optarg, 1, PIECE_MAX);
			break;
		case 'B':
			habit.sizes = fopen(optarg, "r");
			if (!habit.sizes)
				err(1, "%s", optarg);
			break;
		case 'p':
			habit.period_ns = parse_number(optarg, 1, MS_MAX) * MS;
			break;
		case 'l':
			habit.lead_ns = parse_number(optarg, 0, MS_MAX) * MS;
			break;
		case 't':
			habit.length_ns = parse_number(optarg, 1, MS_MAX) * MS;
			break;
		case 'o':
			source.position = parse_number(optarg, 0, INT64_MAX / 2);
			break;
		case 's':
			habit.skipped_bytes = parse_number(optarg, 0, INT32_MAX);
			break;
		default:
			errx(2, "%s", usage);
		}
	}
	source.way = argc - optind == 2 ? find_way(argv[optind]) : NULL;
	if (!source.way)
		errx(2, "%s", usage);
	source.path = argv[optind + 1];
	view(&habit, &source);
	return 0;
}
