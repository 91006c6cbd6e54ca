// SPDX-License-Identifier: GPL-2.0
/*
 * libsteady-media, as a command.
 */
#include <err.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "../lib/number.h"
#include "lib/media/steady-media.h"

#define DATA_BYTES (8 << 20)

static const char usage[] = "usage: reader FILE CALL...\n"
			    "  track N         write all units of a track, one at a time\n"
			    "  run FIRST COUNT write those units, by one call\n"
			    "  time MS, unit N seek, and print the unit's number\n"
			    "  reserve         reserve\n"
			    "  position        print where the stream is";

static int64_t check(int64_t result)
{
	if (result < 0)
		errx(1, "%s", strerrorname_np(-result));
	return result;
}

static void write_run(const struct steady_title *title, uint64_t first, size_t count)
{
	static uint8_t data[DATA_BYTES];

	fwrite(data, 1, check(steady_title_read(title, first, count, data, sizeof(data))), stdout);
}

static void write_track(const struct steady_title *title, uint32_t track)
{
	struct steady_unit unit;

	for (uint64_t i = 0; steady_title_units(title, i, &unit, 1); i++)
		if (unit.track == track)
			write_run(title, i, 1);
}

static int64_t number(char ***word)
{
	return parse_number(*++*word ?: "", 0, INT32_MAX);
}

int main(int argc, char **argv)
{
	struct steady_stream_info info;
	struct steady_title *title;
	int stream = -1;

	if (argc < 2)
		errx(2, "%s", usage);
	check(steady_title_open(argv[1], getenv("CACHE_DIRECTORY"), &title));
	for (char **word = argv + 2; *word; word++) {
		if (!strcmp(*word, "track")) {
			write_track(title, number(&word));
		} else if (!strcmp(*word, "run")) {
			const int64_t first = number(&word);

			write_run(title, first, number(&word));
		} else if (!strcmp(*word, "time")) {
			printf("%" PRId64 "\n",
			       check(steady_title_seek_time(title, number(&word) * 1000000)));
		} else if (!strcmp(*word, "unit")) {
			printf("%" PRId64 "\n",
			       check(steady_title_seek_unit(title, number(&word))));
		} else if (!strcmp(*word, "reserve")) {
			stream = check(steady_title_reserve(title));
		} else {
			check(steady_get_stream(stream, &info, sizeof(info)));
			printf("%llu\n", info.position);
		}
	}
	steady_title_close(title);
	return 0;
}
