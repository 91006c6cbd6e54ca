// SPDX-License-Identifier: LGPL-2.1-or-later
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "lib/text/reading.h"

#define DIGITS "0123456789"
#define DIGITS_MAX 40
#define EXPONENT_MAX 99

double steady_time_unit(const char *word)
{
	static const struct {
		const char *names[6];
		double seconds;
	} units[] = {
		{ { "ns", "nsec", "nsecs", "nanosecond", "nanoseconds" }, 1e-9 },
		{ { "us", "usec", "usecs", "microsecond", "microseconds" }, 1e-6 },
		{ { "ms", "msec", "msecs", "millisecond", "milliseconds" }, 1e-3 },
		{ { "s", "sec", "secs", "second", "seconds" }, 1 },
		{ { "m", "min", "mins", "minute", "minutes" }, 60 },
		{ { "h", "hr", "hrs", "hour", "hours" }, 3600 },
		{ { "d", "day", "days" }, 86400 },
	};

	for (size_t i = 0; i < sizeof(units) / sizeof(*units); i++)
		for (const char *const *name = units[i].names; *name; name++)
			if (!strcasecmp(word, *name))
				return units[i].seconds;
	return 0;
}

bool steady_numeral_scan(const char *text, struct steady_numeral *numeral)
{
	*numeral = (struct steady_numeral){ .whole = text + (*text == '+') };
	numeral->whole_digits = (int)strspn(numeral->whole, DIGITS);
	text = numeral->whole + numeral->whole_digits;
	if (*text == '.' || *text == ',')
		numeral->mark = *text++;
	numeral->fraction = text;
	numeral->fraction_digits = (int)strspn(text, DIGITS);
	numeral->end = text += numeral->fraction_digits;

	if ((*text == 'e' || *text == 'E') && strspn(text + 1 + !!strspn(text + 1, "+-"), DIGITS)) {
		char *end;

		numeral->exponent = strtol(text + 1, &end, 10);
		numeral->end = end;
	}
	return numeral->whole_digits + numeral->fraction_digits > 0 &&
	       numeral->whole_digits + numeral->fraction_digits <= DIGITS_MAX &&
	       numeral->exponent >= -EXPONENT_MAX && numeral->exponent <= EXPONENT_MAX;
}

/* strtod() is given no decimal mark, since the locale has its own. */
double steady_numeral_value(const struct steady_numeral *numeral)
{
	char text[2 * DIGITS_MAX];

	snprintf(text, sizeof(text), "%.*s%.*se%ld", numeral->whole_digits, numeral->whole,
		 numeral->fraction_digits, numeral->fraction,
		 numeral->exponent - numeral->fraction_digits);
	return strtod(text, NULL);
}

bool steady_numeral_could_be_thousands(const struct steady_numeral *numeral)
{
	return numeral->whole_digits >= 1 && numeral->whole_digits <= 3 && *numeral->whole != '0' &&
	       numeral->fraction_digits == 3 && numeral->end == numeral->fraction + 3;
}

/* Takes the number at the start of @text. 1.500 is 1.5 only by @mark, or if @is_likely. */
static int take_number(struct steady_csv *csv, const char *what, const char *text, char *mark,
		       bool is_likely, double *value, const char **rest)
{
	struct steady_numeral numeral;

	*rest = text;
	if (!*text)
		return steady_csv_fail(csv, "the %s is missing", what);
	if (!steady_numeral_scan(text, &numeral))
		return steady_csv_fail(csv, "the %s '%.40s' is %s", what, text,
				       *text == '-' && text[1] ? "negative" : "not a number");
	if (strspn(numeral.end, ".,' _") && strspn(numeral.end + 1, DIGITS))
		return steady_csv_fail(csv, "write the %s '%.40s' without thousands separators",
				       what, text);

	if (!steady_numeral_could_be_thousands(&numeral)) {
		if (numeral.mark)
			*mark = numeral.mark;
	} else if (*mark ? numeral.mark != *mark : !(is_likely && numeral.mark == '.')) {
		return steady_csv_fail(csv, "the %s '%.40s' is ambiguous: write %.*s%.3s or %.*s0",
				       what, text, numeral.whole_digits, numeral.whole,
				       numeral.fraction, (int)(numeral.end - text), text);
	}
	*value = steady_numeral_value(&numeral);
	*rest = numeral.end + strspn(numeral.end, " ");
	return 0;
}

int steady_cell_count(struct steady_csv *csv, struct steady_column *column, double *count)
{
	const char *text = steady_csv_cell(csv, column), *rest;
	int ret = take_number(csv, "size", text, &column->decimal_mark, false, count, &rest);

	if (!ret && *rest)
		return steady_csv_fail(csv, "the size '%.40s' is not a plain number", text);
	return ret;
}

int steady_cell_quantity(struct steady_csv *csv, struct steady_column *column, double *number,
			 const char **unit)
{
	/* Where cells are parted by semicolons, a point may well set off thousands. */
	int ret = take_number(csv, column->names[0], steady_csv_cell(csv, column),
			      &column->decimal_mark, csv->delimiter != ';', number, unit);

	if (!**unit)
		*unit = column->unit;
	return ret;
}

static int take_clock(struct steady_csv *csv, const char *what, const char *text, double *seconds)
{
	char hours[5], minutes[3];
	struct steady_numeral numeral;
	int end = 0;

	if (sscanf(text, "%4[0-9]:%2[0-9]:%n", hours, minutes, &end) < 2 || !end ||
	    !steady_numeral_scan(text + end, &numeral) || *numeral.end)
		return steady_csv_fail(
			csv, "write the %s '%.40s' in seconds, or as hours:minutes:seconds", what,
			text);
	*seconds = strtod(hours, NULL) * 3600 + strtod(minutes, NULL) * 60 +
		   steady_numeral_value(&numeral);
	return 0;
}

static int take_seconds(struct steady_csv *csv, const char *what, const char *text, char *mark,
			const char *unit, double *seconds)
{
	const char *rest;
	int ret;

	if (strchr(text, ':'))
		return take_clock(csv, what, text, seconds);

	ret = take_number(csv, what, text, mark, csv->delimiter != ';', seconds, &rest);
	if (ret)
		return ret;
	unit = *rest ? rest : unit;
	if (!*unit)
		return steady_csv_fail(csv, "the %s '%.40s' needs a unit, such as ms or s", what,
				       text);
	if (steady_time_unit(unit) <= 0)
		return steady_csv_fail(csv, "the %s has the unit '%.20s', not ms, s, min or h",
				       what, unit);
	*seconds *= steady_time_unit(unit);
	return 0;
}

int steady_cell_seconds(struct steady_csv *csv, struct steady_column *column, double *seconds)
{
	return take_seconds(csv, column->names[0], steady_csv_cell(csv, column),
			    &column->decimal_mark, *column->unit ? column->unit : "s", seconds);
}

int steady_setting_seconds(struct steady_csv *csv, double *seconds)
{
	char mark = 0;

	return take_seconds(csv, csv->setting_name, csv->setting, &mark, "", seconds);
}
