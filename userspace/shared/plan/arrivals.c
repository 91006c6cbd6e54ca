// SPDX-License-Identifier: GPL-2.0
#include <limits.h>
#include <string.h>

#include "shared/util/alloc.h"
#include "shared/util/util.h"
#include "shared/util/units.h"
#include "lib/text/reading.h"
#include "shared/plan/plan.h"

/* Room for Unix times, with sums of nanoseconds still in 63 bits. */
#define SECONDS_MAX 4e9
#define DIGITS "0123456789"

/* Without a header, a row has the first two or three. */
enum field {
	TIME,
	RATE,
	DURATION,
	MEAN,
	KIND,
	SCHEDULE,
	SKIP,
	LOSS,
	FIELDS
};

static const char *const *const headings[FIELDS] = {
	[TIME] = (const char *const[]){ "time", "timestamp", "arrival time", "arrival_time",
					"arrival", "start time", "start_time", "start", NULL },
	[RATE] = (const char *const[]){ "rate", "bitrate", "peak rate", "peak_rate", "peak", NULL },
	[DURATION] = (const char *const[]){ "duration", NULL },
	[MEAN] = (const char *const[]){ "mean rate", "mean_rate", "mean", NULL },
	[KIND] = (const char *const[]){ "kind", NULL },
	[SCHEDULE] = (const char *const[]){ "schedule", NULL },
	[SKIP] = (const char *const[]){ "skip", NULL },
	[LOSS] = (const char *const[]){ "max-loss", "max_loss", "max loss", NULL },
};

struct reader {
	const char *path;
	struct steady_csv csv;
	struct steady_column columns[FIELDS];
	char why[256];
	char schedule_path[PATH_MAX + STEADY_LINE_BYTES_MAX];
};

static const char *cell(const struct reader *reader, enum field field)
{
	return steady_csv_cell(&reader->csv, &reader->columns[field]);
}

/* The CSV reader's own messages name their line. */
static enum exit_status fail_csv(const struct reader *reader, int error)
{
	report_blame(NULL, 0);
	return fail_input(error, reader->path, reader->why);
}

/* As in 1h30m. */
static bool has_terms(const char *text)
{
	return strpbrk(text + strcspn(text, "dhmDHM"), DIGITS) && strspn(text, DIGITS);
}

static enum exit_status take_time(struct reader *reader, enum field field, uint64_t *ns)
{
	enum exit_status status;
	int64_t terms_ns = 0;
	double seconds;
	int ret;

	if (field != TIME && !*cell(reader, field))
		return EXIT_OK;
	if (has_terms(cell(reader, field))) {
		status = parse_duration(cell(reader, field), &terms_ns);
		*ns = terms_ns;
		return status;
	}

	ret = steady_cell_seconds(&reader->csv, &reader->columns[field], &seconds);
	if (ret)
		return fail_csv(reader, ret);
	if (seconds > SECONDS_MAX)
		return fail(
			EXIT_USAGE,
			"the %s is above %.0f s; if it is in another unit, put that in the heading",
			*headings[field], SECONDS_MAX);
	*ns = (uint64_t)(2 * seconds * NSEC_PER_SEC + 1) / 2;
	if (!*ns && (field == DURATION || field == LOSS))
		return fail(EXIT_USAGE, "the %s is 0; leave it empty for none", *headings[field]);
	return EXIT_OK;
}

static enum exit_status take_rate(struct reader *reader, enum field field, uint64_t *rate)
{
	const char *unit, *per_second;
	char text[128];
	double number;
	int ret;

	if (!*cell(reader, field))
		return EXIT_OK;
	ret = steady_cell_quantity(&reader->csv, &reader->columns[field], &number, &unit);
	if (ret)
		return fail_csv(reader, ret);

	per_second = strcasestr(unit, "_per_second");
	snprintf(text, sizeof(text), "%.15g%.*s", number,
		 per_second ? (int)(per_second - unit) : INT_MAX, unit);
	return parse_rate(text, rate);
}

/* Words such as "direct write". */
static enum exit_status take_kind(const struct reader *reader, struct stream_spec *spec)
{
	static const char *const words[] = { "read", "write", "direct", "statistical", NULL };
	char text[STEADY_LINE_BYTES_MAX], *rest = text;
	bool reads = false;
	bool *const flags[] = { &reads, &spec->writes, &spec->direct, &spec->statistical };

	snprintf(text, sizeof(text), "%s", cell(reader, KIND));
	for (const char *word; (word = strtok_r(rest, " +-_,", &rest));) {
		unsigned int index;
		enum exit_status status = parse_word("kind", word, words, &index);

		if (status)
			return status;
		*flags[index] = true;
	}
	return reads && spec->writes ? fail(EXIT_USAGE, "a stream reads or writes, not both") :
				       EXIT_OK;
}

/* A relative name starts from the list's directory. */
static const char *find_schedule(struct reader *reader)
{
	const char *name = cell(reader, SCHEDULE), *slash = strrchr(reader->path, '/');

	if (!*name)
		return NULL;
	snprintf(reader->schedule_path, sizeof(reader->schedule_path), "%.*s%s",
		 slash && *name != '/' ? (int)(slash + 1 - reader->path) : 0, reader->path, name);
	return reader->schedule_path;
}

/* A stream leaves at the end of its schedule, unless it has a duration. */
static enum exit_status fit_schedule(struct arrival *arrival)
{
	const struct steady_schedule *schedule = arrival->kind.schedule;
	const uint64_t length_ns = schedule ? schedule->seconds * NSEC_PER_SEC : 0;

	if (!schedule)
		return arrival->skip_ns ? fail(EXIT_USAGE, "only a schedule can be skipped into") :
					  EXIT_OK;
	if (arrival->skip_ns >= length_ns)
		return fail(EXIT_USAGE, "it skips all %u s of its schedule", schedule->seconds);
	if (!arrival->duration_ns)
		arrival->duration_ns = length_ns - arrival->skip_ns;
	return EXIT_OK;
}

static enum exit_status take_row(struct reader *reader, struct schedule_cache *cache,
				 struct arrival *arrival)
{
	struct stream_spec *spec = &arrival->kind.spec;
	enum exit_status status;
	uint64_t loss_ns = 0;

	*arrival = (struct arrival){ .line = reader->csv.lines.number };
	status = take_time(reader, TIME, &arrival->time_ns);
	if (!status)
		status = take_rate(reader, RATE, &spec->rate);
	if (!status)
		status = take_time(reader, DURATION, &arrival->duration_ns);
	if (!status)
		status = take_rate(reader, MEAN, &spec->mean_rate);
	if (!status)
		status = take_kind(reader, spec);
	if (!status)
		status = take_time(reader, SKIP, &arrival->skip_ns);
	if (!status)
		status = take_time(reader, LOSS, &loss_ns);
	if (status)
		return status;

	spec->loss_ns = (int64_t)loss_ns;
	spec->schedule_path = find_schedule(reader);
	status = schedule_cache_prepare(cache, &arrival->kind);
	return status ? status : fit_schedule(arrival);
}

/* A misspelt heading would otherwise change the result without a word. */
static void mention_unused(const struct reader *reader)
{
	for (int index = 0; index < (int)reader->csv.width; index++) {
		enum field field = 0;

		while (field < FIELDS && reader->columns[field].index != index)
			field++;
		if (field == FIELDS)
			report("%s: ignoring column %d, which has no heading that plan knows",
			       reader->path, index + 1);
	}
}

static int find_columns(struct reader *reader)
{
	struct steady_csv *csv = &reader->csv;

	if (csv->has_header) {
		mention_unused(reader);
		return 1;
	}
	csv->width = DURATION + 1;
	if (csv->nr_cells > csv->width)
		return steady_csv_fail(
			csv,
			"it has %u cells; name them in a header, such as time,rate,duration,kind",
			csv->nr_cells);
	for (unsigned int i = 0; i < csv->width; i++)
		reader->columns[i].index = (int)i;
	return 1;
}

static enum exit_status take_rows(struct reader *reader, struct schedule_cache *cache,
				  struct arrivals *arrivals)
{
	int ret = steady_csv_first(&reader->csv);

	if (!ret)
		return fail(EXIT_USAGE, "%s has no arrivals", reader->path);
	if (ret > 0)
		ret = find_columns(reader);
	for (; ret > 0; ret = steady_csv_next(&reader->csv)) {
		enum exit_status status;

		report_blame(reader->path, reader->csv.lines.number);
		if (arrivals->count == ARRIVALS_MAX)
			return fail(EXIT_USAGE, "a list can have at most %d arrivals",
				    ARRIVALS_MAX);
		status = take_row(reader, cache, &arrivals->list[arrivals->count++]);
		if (status)
			return status;
	}
	return ret ? fail_csv(reader, ret) : EXIT_OK;
}

enum exit_status arrivals_read(const char *path, struct schedule_cache *cache,
			       struct arrivals *arrivals)
{
	struct reader reader = {
		.path = path,
		.csv = { .columns = reader.columns, .nr_columns = FIELDS },
	};
	enum exit_status status;
	int ret;

	/* The pages that a short list leaves untouched cost nothing. */
	*arrivals =
		(struct arrivals){ .list = alloc_zeroed(ARRIVALS_MAX * sizeof(*arrivals->list)) };
	for (enum field field = 0; field < FIELDS; field++)
		reader.columns[field].names = headings[field];

	ret = steady_lines_open(&reader.csv.lines, path, reader.why, sizeof(reader.why));
	status = ret ? fail_csv(&reader, ret) : take_rows(&reader, cache, arrivals);
	steady_lines_close(&reader.csv.lines);
	report_blame(NULL, 0);
	return status;
}
