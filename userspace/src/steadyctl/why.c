// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <errno.h>
#include <string.h>
#include <strings.h>
#include <time.h>

#include "shared/profile/store.h"
#include "shared/util/units.h"
#include "src/steadyctl/why_parts.h"

/* Long enough for last night, on the evening after. */
#define DEFAULT_SECONDS (INT64_C(48) * 3600)

struct request {
	const char *since, *until;
	bool lists_all, as_json;
};

static const char help[] =
	"Usage: steadyctl why [OPTION]... [FILE]\n"
	"Say why FILE stuttered, or what went wrong with any stream, from steadyd's history and\n"
	"from how things stand now. FILE may be a directory, a playlist or a segment of a series.\n"
	"\n"
	"  -S, --since TIME  look back to then; 2 days by default\n"
	"  -U, --until TIME  and no later than then\n"
	"  -a, --all         list every event, and not only the last 20\n"
	"  -J, --json        print JSON, with every event\n"
	"\n"
	"A TIME is a duration before now such as 12h, today, yesterday, or 2027-01-31 [21:30].\n"
	"\n"
	"Example: sudo steadyctl why --since yesterday /srv/films/film.mkv";

static bool parse_date(const char *text, int64_t *unix_time)
{
	static const char *const formats[] = { "%F", "%F %R", "%F %T", "%FT%R", "%FT%T" };

	for (size_t i = 0; i < ARRAY_SIZE(formats); i++) {
		struct tm date = { .tm_isdst = -1 };
		const char *end = strptime(text, formats[i], &date);
		const int day = date.tm_mday;

		if (!end || *end)
			continue;
		*unix_time = mktime(&date);
		/* mktime() takes 30 February for a day in March. */
		return date.tm_mday == day;
	}
	return false;
}

static int64_t midnight(int days_ago)
{
	const time_t now = time(NULL);
	struct tm date;

	localtime_r(&now, &date);
	return mktime(&(struct tm){ .tm_year = date.tm_year,
				    .tm_mon = date.tm_mon,
				    .tm_mday = date.tm_mday - days_ago,
				    .tm_isdst = -1 });
}

static enum exit_status parse_time(const char *text, int64_t *unix_time)
{
	int64_t ago_ns;

	if (!strcasecmp(text, "today") || !strcasecmp(text, "yesterday")) {
		*unix_time = midnight(!strcasecmp(text, "yesterday"));
		return EXIT_OK;
	}
	if (parse_date(text, unix_time))
		return EXIT_OK;
	/* 21:30:00 would pass for a duration. */
	if (!isdigit((unsigned char)*text) || strpbrk(text, "-:/"))
		return fail(EXIT_USAGE,
			    "'%s' is not a time; write one as 12h, yesterday or '2027-01-31 21:30'",
			    text);
	if (parse_duration(text, &ago_ns))
		return EXIT_USAGE;
	*unix_time = time(NULL) - ago_ns / NSEC_PER_SEC;
	return EXIT_OK;
}

static enum exit_status choose_period(const struct request *request, struct inquiry *inquiry)
{
	inquiry->until = INT64_MAX;
	if (request->until && parse_time(request->until, &inquiry->until))
		return EXIT_USAGE;
	inquiry->since = MIN(inquiry->until, time(NULL)) - DEFAULT_SECONDS;
	if (request->since && parse_time(request->since, &inquiry->since))
		return EXIT_USAGE;
	if (inquiry->since > MIN(inquiry->until, time(NULL)))
		return fail(EXIT_USAGE, "--since %s is %s", request->since,
			    inquiry->since > inquiry->until ? "later than --until" :
							      "in the future");
	return EXIT_OK;
}

static enum exit_status tell_flaws(const struct inquiry *inquiry)
{
	const struct history_flaws *flaws = &inquiry->flaws;

	if (flaws->damaged)
		report("warning: passed over %zu damaged line%s of the history", flaws->damaged,
		       plural(flaws->damaged));
	if (flaws->too_new)
		report("warning: passed over %zu line%s of the history that a later release wrote",
		       flaws->too_new, plural(flaws->too_new));
	if (inquiry->error == -EACCES)
		return fail(EXIT_DENIED, "only root can read the history; run this with sudo");
	if (inquiry->error)
		return fail_errno(inquiry->error, "cannot read %s/" HISTORY_SUBDIRECTORY,
				  store_directory());
	return EXIT_OK;
}

static enum exit_status answer(const struct request *request, struct inquiry *inquiry)
{
	const struct topic_file *file = inquiry->file;

	inquiry_gather(inquiry);
	if (file && !file->exists && !array_length(inquiry->events) && !inquiry->last_before &&
	    !inquiry->error)
		return fail(EXIT_FAILED, "%s does not exist, and the history does not name it",
			    file->path);
	inquiry_explain_past(inquiry);
	inquiry_explain_present(inquiry);
	if (request->as_json)
		inquiry_print_json(inquiry);
	else
		inquiry_print_text(inquiry, request->lists_all);
	fflush(stdout);
	return tell_flaws(inquiry);
}

static enum exit_status run(int argc, char **argv)
{
	struct request request = { 0 };
	const struct command_option options[] = {
		{ "since", 'S', .text = &request.since },
		{ "until", 'U', .text = &request.until },
		{ "all", 'a', .flag = &request.lists_all },
		{ "json", 'J', .flag = &request.as_json },
		{ 0 },
	};
	struct inquiry inquiry = { .events = json_object_new_array(),
				   .answers = json_object_new_array() };
	struct topic_file file = { 0 };
	enum exit_status status;
	const char *path;

	command_option(&why_command, argc, argv, options);
	status = choose_period(&request, &inquiry);
	if (!status && optind < argc) {
		status = command_operand(&why_command, argc, argv, "file", &path) ?:
				 topic_file_find(&file, path);
		inquiry.file = &file;
	}
	if (!status)
		status = answer(&request, &inquiry);
	topic_file_free(&file);
	json_object_put(inquiry.events);
	json_object_put(inquiry.answers);
	return status;
}

const struct command why_command = {
	.name = "why",
	.summary = "say why a file stuttered, from the history of streams",
	.run = run,
	.help = help,
};
