// SPDX-License-Identifier: GPL-2.0
#include <err.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "number.h"

#define GOLDEN_RATIO 1.618033988749895

static const struct {
	const char *name;
	int64_t factor;
} units[] = {
	{ "", 1 },	{ "kB", 1000 }, { "MB", 1000000 },
	{ "KiB", KIB }, { "MiB", MIB }, { "GiB", 1024 * MIB },
};

int64_t parse_number(const char *text, int64_t least, int64_t most)
{
	char *unit;
	int64_t number = strtoll(text, &unit, 10);

	for (size_t i = 0; unit != text && i < sizeof(units) / sizeof(units[0]); i++)
		if (strcmp(unit, units[i].name) == 0 &&
		    !__builtin_mul_overflow(number, units[i].factor, &number) && number >= least &&
		    number <= most)
			return number;
	errx(2, "'%s' is not a number from %" PRId64 " to %" PRId64, text, least, most);
}

double scatter(int n)
{
	double turns = n * GOLDEN_RATIO;

	return turns - (int)turns;
}
