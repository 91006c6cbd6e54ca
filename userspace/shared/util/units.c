// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <float.h>
#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <linux/steady.h>

#include "shared/util/util.h"
#include "shared/util/units.h"
#include "lib/text/reading.h"

#define EXAMPLES "8Mbit/s, 1.5MB/s or 500KiB/s"
#define DURATION_EXAMPLES "90s, 10min or 1h30m"
#define SIZE_EXAMPLES "128MB or 2GiB"
#define SIZE_BYTES_MAX (UINT64_C(1) << 46)
#define DURATION_DAYS_MAX 366
#define DIGITS "0123456789"
#define SPELLING_SIZE 48

struct prefix {
	const char *name;
	double factor;
};

/* The longest match comes first. */
static const struct prefix prefixes[] = {
	{ "Ki", 0x1p10 }, { "Mi", 0x1p20 }, { "Gi", 0x1p30 }, { "Ti", 0x1p40 }, { "k", 1e3 },
	{ "M", 1e6 },	  { "G", 1e9 },	    { "T", 1e12 },    { "", 1 },
};

enum unit {
	UNIT_UNKNOWN,
	UNIT_AMBIGUOUS,
	UNIT_BITS,
	UNIT_BYTES
};

/* A rate, or one term of a duration, taken apart. */
struct spelling {
	char number[SPELLING_SIZE];
	/* With its prefix. */
	char unit[SPELLING_SIZE];
};

static const char *skip_blanks(const char *text)
{
	while (isspace((unsigned char)*text))
		text++;
	return text;
}

static enum exit_status check_spaces(const char *text)
{
	if (!steady_has_special_space(text))
		return EXIT_OK;
	return fail(EXIT_USAGE, "'%.60s' has a no-break or zero-width space; type it again", text);
}

static bool split(const char *text, struct spelling *spelling)
{
	size_t length, used = 0;

	text = skip_blanks(text);
	length = strspn(text, DIGITS ".,");
	if (strlen(text) >= SPELLING_SIZE || strcspn(text, DIGITS) >= length)
		return false;
	snprintf(spelling->number, SPELLING_SIZE, "%.*s", (int)length, text);
	for (text = skip_blanks(text + length); *text; text = skip_blanks(text + 1))
		spelling->unit[used++] = *text;
	spelling->unit[used] = '\0';
	return true;
}

static const struct prefix *find_prefix(const char *unit)
{
	const struct prefix *prefix = prefixes;

	while (strncasecmp(unit, prefix->name, strlen(prefix->name)) != 0)
		prefix++;
	return prefix;
}

static bool is_one_of(const char *word, size_t length, const char *one, const char *other)
{
	return (length == strlen(one) && !strncasecmp(word, one, length)) ||
	       (length == strlen(other) && !strncasecmp(word, other, length));
}

/*
 * A lone "b" is bits by the standard and often bytes in practice. "Mbps" is
 * taken as bits only in that very case: tc, for one, reads "mbps" as bytes.
 */
static enum unit find_unit(const char *unit, const struct prefix *prefix)
{
	const char *word = unit + strlen(prefix->name);
	const size_t length = strcspn(word, "/");
	const char *period = word + length;

	if (*period && !is_one_of(period, strlen(period), "/s", "/sec"))
		return UNIT_UNKNOWN;
	if (is_one_of(word, length, "bit", "bits"))
		return UNIT_BITS;
	if (is_one_of(word, length, "byte", "bytes") || !strcmp(word, "Bps") ||
	    (length == 1 && *word == 'B'))
		return UNIT_BYTES;
	if (!strcmp(word, "bps") && !strchr("mgt", *unit))
		return UNIT_BITS;
	return !length || is_one_of(word, length, "b", "bps") ? UNIT_AMBIGUOUS : UNIT_UNKNOWN;
}

/* A comma is a decimal mark, unless it could as well be setting off thousands. */
static enum exit_status parse_number(const char *what, const char *text,
				     const struct spelling *spelling, double *value)
{
	struct steady_numeral numeral;

	if (!steady_numeral_scan(spelling->number, &numeral))
		return fail(EXIT_USAGE, "the %s '%s' has too many digits", what, text);
	if (*numeral.end)
		return fail(EXIT_USAGE, "write the %s '%s' without thousands separators", what,
			    text);
	if (numeral.mark == ',' && steady_numeral_could_be_thousands(&numeral))
		return fail(EXIT_USAGE, "the %s '%s' is ambiguous: write %.*s%s%s or %.*s.%s%s",
			    what, text, numeral.whole_digits, numeral.whole, numeral.fraction,
			    spelling->unit, numeral.whole_digits, numeral.whole, numeral.fraction,
			    spelling->unit);
	*value = steady_numeral_value(&numeral);
	return EXIT_OK;
}

/* Takes a number and its unit apart. */
static enum exit_status parse_amount(const char *what, const char *examples, const char *text,
				     struct spelling *spelling, double *value)
{
	if (check_spaces(text))
		return EXIT_USAGE;
	if (split(text, spelling))
		return parse_number(what, text, spelling, value);
	return fail(EXIT_USAGE, "'%.60s' is not a %s; write one like %s", text, what, examples);
}

enum exit_status parse_rate(const char *text, uint64_t *rate)
{
	const struct prefix *prefix;
	struct spelling spelling = { 0 };
	enum unit unit;
	double value = 0;

	if (parse_amount("rate", EXAMPLES, text, &spelling, &value))
		return EXIT_USAGE;

	prefix = find_prefix(spelling.unit);
	unit = find_unit(spelling.unit, prefix);
	if (unit == UNIT_UNKNOWN)
		return fail(EXIT_USAGE,
			    "the rate '%s' has an unknown unit; write one like " EXAMPLES, text);

	/* An ambiguous rate is out of range only if it is so either way. */
	value *= prefix->factor;
	if (value / (unit == UNIT_BYTES ? 1 : CHAR_BIT) > (double)STEADY_RATE_MAX)
		return fail(EXIT_USAGE, "the rate '%s' is too high: the most is %s", text,
			    format_rate(STEADY_RATE_MAX).text);
	value /= unit == UNIT_BITS ? CHAR_BIT : 1;
	if (value < 1)
		return fail(EXIT_USAGE, "the rate '%s' is too low: the least is 1B/s", text);
	if (unit == UNIT_AMBIGUOUS)
		return fail(
			EXIT_USAGE,
			"the rate '%s' is ambiguous: write %s%sB/s for bytes or %s%sbit/s for bits",
			text, spelling.number, prefix->name, spelling.number, prefix->name);

	*rate = (uint64_t)(2 * value + 1) / 2;
	return EXIT_OK;
}

enum exit_status parse_size(const char *text, uint64_t *bytes)
{
	const struct prefix *prefix;
	struct spelling spelling = { 0 };
	double value = 0;
	const char *word;

	if (parse_amount("size", SIZE_EXAMPLES, text, &spelling, &value))
		return EXIT_USAGE;

	/* Nobody measures memory in bits, but a lone M is as often MiB as MB. */
	prefix = find_prefix(spelling.unit);
	word = spelling.unit + strlen(prefix->name);
	if (!*word && strlen(prefix->name) == 1)
		return fail(EXIT_USAGE, "the size '%s' is ambiguous: write %s%sB or %s%ciB", text,
			    spelling.number, prefix->name, spelling.number, toupper(*prefix->name));
	if (*word && strcasecmp(word, "B") != 0 && !is_one_of(word, strlen(word), "byte", "bytes"))
		return fail(EXIT_USAGE,
			    "the size '%s' has an unknown unit; write one like " SIZE_EXAMPLES,
			    text);

	value *= prefix->factor;
	if (value > (double)SIZE_BYTES_MAX)
		return fail(EXIT_USAGE, "the size '%s' is too large: the most is %s", text,
			    format_size(SIZE_BYTES_MAX).text);
	*bytes = (uint64_t)(2 * value + 1) / 2;
	return EXIT_OK;
}

enum exit_status parse_count(const char *what, const char *text, uint64_t least, uint64_t most,
			     uint64_t *count)
{
	struct spelling spelling;

	if (split(text, &spelling) && !*spelling.unit && !strpbrk(spelling.number, ".,")) {
		*count = strtoull(spelling.number, NULL, 10);
		if (*count >= least && *count <= most)
			return EXIT_OK;
	}
	return fail(EXIT_USAGE, "the %s '%.60s' is not a whole number from %" PRIu64 " to %" PRIu64,
		    what, text, least, most);
}

enum exit_status parse_priority(const char *text, int32_t *priority)
{
	char *end;
	const long number = strtol(text, &end, 10);

	if (end == text || *skip_blanks(end) || number < -STEADY_PRIORITY_MAX ||
	    number > STEADY_PRIORITY_MAX)
		return fail(
			EXIT_USAGE,
			"the priority '%.60s' is not a whole number from -%d to %d, with - for minus",
			text, STEADY_PRIORITY_MAX, STEADY_PRIORITY_MAX);
	*priority = (int32_t)number;
	return EXIT_OK;
}

enum exit_status parse_word(const char *what, const char *text, const char *const *words,
			    unsigned int *index)
{
	char list[128] = "";

	for (*index = 0; words[*index]; ++*index) {
		const size_t used = strlen(list);

		if (!strcasecmp(text, words[*index]))
			return EXIT_OK;
		snprintf(list + used, sizeof(list) - used, "%s%s",
			 !used		   ? "" :
			 words[*index + 1] ? ", " :
					     " or ",
			 words[*index]);
	}
	return fail(EXIT_USAGE, "the %s '%.60s' is not %s", what, text, list);
}

static enum exit_status not_a_duration(const char *text)
{
	return fail(EXIT_USAGE, "'%.60s' is not a duration; write one like " DURATION_EXAMPLES,
		    text);
}

/* Terms such as 1h and 30m, with falling units. */
static enum exit_status parse_terms(const char *text, double *seconds)
{
	double unit, last_unit = DBL_MAX, value = 0;
	struct spelling term, rest;

	if (!split(text, &term))
		return not_a_duration(text);
	for (bool has_more = true; has_more; term = rest, last_unit = unit) {
		char *end = term.unit + strcspn(term.unit, DIGITS ".,");
		enum exit_status status;

		rest = term;
		has_more = *end;
		if (has_more && (end == term.unit || !split(end, &rest)))
			return not_a_duration(text);
		*end = '\0';
		status = parse_number("duration", text, &term, &value);
		if (status)
			return status;

		if (!*term.unit)
			return fail(
				EXIT_USAGE,
				"the duration '%s' is ambiguous: write %ss for seconds or %smin for minutes",
				text, term.number, term.number);
		unit = steady_time_unit(term.unit);
		if (unit <= 0 || unit >= last_unit)
			return not_a_duration(text);
		*seconds += value * unit;
	}
	return EXIT_OK;
}

/* Hours, minutes and seconds, as in 1:30:00. */
static enum exit_status parse_clock(const char *text, double *seconds)
{
	char parts[3][5];
	int end = 0;
	const int count = sscanf(skip_blanks(text), "%4[0-9]:%2[0-9]%n:%2[0-9]%n", parts[0],
				 parts[1], &end, parts[2], &end);

	if (count < 2 || *skip_blanks(skip_blanks(text) + end))
		return not_a_duration(text);
	if (count == 2)
		return fail(EXIT_USAGE,
			    "the duration '%s' is ambiguous: write %sh%smin or %smin%ss", text,
			    parts[0], parts[1], parts[0], parts[1]);
	for (int i = 0; i < count; i++)
		*seconds = *seconds * 60 + strtod(parts[i], NULL);
	return EXIT_OK;
}

static enum exit_status parse_time(const char *text, const char *least, double least_s, int64_t *ns)
{
	double seconds = 0;
	const enum exit_status status =
		check_spaces(text) ?:
				     (strchr(text, ':') ? parse_clock : parse_terms)(text, &seconds);

	if (status)
		return status;
	if (seconds < least_s || seconds > DURATION_DAYS_MAX * 86400)
		return fail(EXIT_USAGE, "the duration '%s' is not from %s to %d days", text, least,
			    DURATION_DAYS_MAX);
	*ns = (int64_t)(2 * seconds * NSEC_PER_SEC + 1) / 2;
	return EXIT_OK;
}

enum exit_status parse_duration(const char *text, int64_t *ns)
{
	return parse_time(text, "1ms", 1e-3, ns);
}

enum exit_status parse_latency(const char *text, int64_t *ns)
{
	return parse_time(text, "1us", 1e-6, ns);
}

/* At least three digits of @value, cut off, in the largest of @units that it reaches. */
static struct quantity format(const char *sign, uint64_t value, unsigned int base,
			      const char *const *units)
{
	struct quantity quantity;
	uint64_t scale = 1, whole, hundredths;
	char fraction[sizeof(".00")] = "";

	for (; units[1] && value / scale >= base; units++)
		scale *= base;
	whole = value / scale;
	hundredths = value % scale * 100 / scale;
	if (whole >= 10)
		hundredths -= whole >= 100 ? hundredths : hundredths % 10;

	if (hundredths) {
		fraction[0] = '.';
		fraction[1] = DIGITS[hundredths / 10];
		if (hundredths % 10)
			fraction[2] = DIGITS[hundredths % 10];
	}
	snprintf(quantity.text, sizeof(quantity.text), "%s%" PRIu64 "%s%s", sign, whole, fraction,
		 *units);
	return quantity;
}

struct quantity format_rate(uint64_t rate)
{
	static const char *const units[] = { "B/s", "kB/s", "MB/s", "GB/s", NULL };

	return format("", rate, 1000, units);
}

struct quantity format_size(uint64_t bytes)
{
	static const char *const units[] = { "B", "KiB", "MiB", "GiB", "TiB", NULL };

	return format("", bytes, KIB, units);
}

struct quantity format_time(int64_t ns)
{
	static const char *const units[] = { "us", "ms", "s", NULL };
	const int64_t us = ns / NSEC_PER_USEC;

	return format(us < 0 ? "-" : "", imaxabs(us), 1000, units);
}
