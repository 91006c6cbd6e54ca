// SPDX-License-Identifier: GPL-2.0
/* What a client asks for in a URL's query. */
#include <string.h>

#include "shared/title/selection.h"
#include "shared/util/alloc.h"
#include "shared/util/units.h"
#include "shared/util/util.h"

#define SPEED_MAX 256
#define FPS_MAX 1000
#define BUFFER_MIN (4 * KIB)
#define SECONDS_MAX 1e8
#define WAIT_MAX_NS (300 * NSEC_PER_SEC)

/* Digits, with a point or a comma. */
static bool take_decimal(const char **text, double *number)
{
	const char *start = *text;
	double scale = 1;

	for (*number = 0; **text >= '0' && **text <= '9'; ++*text)
		*number = *number * 10 + (**text - '0');
	if (*text == start || !**text || !strchr(".,", **text))
		return *text > start;

	/* 1,000 may be a thousand. */
	if (**text == ',' && strspn(*text + 1, "0123456789") == 3)
		return false;
	for (++*text; **text >= '0' && **text <= '9'; ++*text)
		*number += (**text - '0') * (scale /= 10);
	return true;
}

/* Unlike a duration, it may be 0, and a bare number is seconds as in other players. */
static enum exit_status parse_moment(const char *text, int64_t *ns)
{
	const char *end = text;
	double seconds;

	if (take_decimal(&end, &seconds) && !*end && seconds < SECONDS_MAX) {
		*ns = (int64_t)(2 * seconds * NSEC_PER_SEC + 1) / 2;
		return EXIT_OK;
	}
	*ns = 0;
	return *text == '0' && !strcmp(text + strspn(text, "0:."), strchr(text, ':') ? "" : "s") ?
		       EXIT_OK :
		       parse_duration(text, ns);
}

static enum exit_status take_start(struct query *query, const char *value)
{
	return parse_moment(value, &query->start_ns);
}

static enum exit_status take_stop(struct query *query, const char *value)
{
	const enum exit_status status = parse_moment(value, &query->stop_ns);

	return status || query->stop_ns ? status : fail(EXIT_USAGE, "it must be after the start");
}

static enum exit_status take_speed(struct query *query, const char *value)
{
	return parse_count("speed", value, 1, SPEED_MAX, &query->speed);
}

static enum exit_status take_fps(struct query *query, const char *value)
{
	const char *text = value;
	bool is_good = take_decimal(&text, &query->fps_least);

	query->fps_most = query->fps_least;
	if (is_good && *text == '-') {
		query->fps_most = FPS_MAX;
		is_good = !*++text || take_decimal(&text, &query->fps_most);
	}
	if (is_good && !*text && query->fps_least > 0 && query->fps_least <= query->fps_most &&
	    query->fps_most <= FPS_MAX)
		return EXIT_OK;
	return fail(EXIT_USAGE, "'%.60s' is not a frame rate or a range of them, like 12.5-25",
		    value);
}

static enum exit_status take_tracks(struct query *query, const char *value)
{
	char *list = alloc_printf("%s", value), *rest = list;
	enum exit_status status = EXIT_OK;
	uint64_t track;

	query->names_tracks = true;
	while (!status && rest) {
		status =
			parse_count("a track", strsep(&rest, ","), 0, INDEX_TRACKS_MAX - 1, &track);
		if (!status)
			query->tracks[track] = true;
	}
	free(list);
	return status;
}

static enum exit_status take_format(struct query *query, const char *value)
{
	static const char *const words[] = { "mp4", "mkv", "ts", NULL };
	unsigned int index = 0;
	const enum exit_status status = parse_word("format", value, words, &index);

	query->format = FORMAT_MP4 + index;
	return status;
}

static enum exit_status take_buffer(struct query *query, const char *value)
{
	const enum exit_status status = parse_size(value, &query->buffer_bytes);

	if (status || query->buffer_bytes >= BUFFER_MIN)
		return status;
	return fail(EXIT_USAGE, "the least is %s", format_size(BUFFER_MIN).text);
}

static enum exit_status take_rate(struct query *query, const char *value)
{
	return parse_rate(value, &query->rate);
}

enum exit_status parse_wait(const char *text, int64_t *ns)
{
	const enum exit_status status = parse_moment(text, ns);

	return status || *ns <= WAIT_MAX_NS ? status : fail(EXIT_USAGE, "a wait is at most 5min");
}

static enum exit_status take_wait(struct query *query, const char *value)
{
	query->names_wait = true;
	return parse_wait(value, &query->wait_ns);
}

static enum exit_status take_spare(struct query *query, const char *value)
{
	static const char *const words[] = { "no", "yes", NULL };
	unsigned int index = 0;
	const enum exit_status status = parse_word("answer", value, words, &index);

	query->spare = SPARE_NO + index;
	return status;
}

static enum exit_status take_companion(struct query *query, const char *value)
{
	if (query->nr_companions == QUERY_COMPANIONS_MAX)
		return fail(EXIT_USAGE, "at most %d files can go with one", QUERY_COMPANIONS_MAX);
	query->companions[query->nr_companions++] = value;
	return EXIT_OK;
}

static const struct key {
	const char *name;
	enum exit_status (*take)(struct query *query, const char *value);
	bool is_of_frames;
} keys[] = {
	{ "start", take_start, true },	  { "stop", take_stop, true },
	{ "speed", take_speed, true },	  { "fps", take_fps, true },
	{ "tracks", take_tracks, true },  { "format", take_format, true },
	{ "buffer", take_buffer, false }, { "with", take_companion, false },
	{ "rate", take_rate, false },	  { "wait", take_wait, false },
	{ "spare", take_spare, false },
};

bool query_take(struct query *query, const char *key, const char *value, struct error_text *why)
{
	char cause[sizeof(why->text)];
	enum exit_status status;

	for (const struct key *known = keys; known < keys + ARRAY_SIZE(keys); known++) {
		if (strcasecmp(known->name, key) != 0)
			continue;
		if (!value || !*value)
			return error_set(why, "%s needs a value", known->name);

		query->is_of_frames |= known->is_of_frames;
		report_divert(cause, sizeof(cause));
		status = known->take(query, value);
		report_divert(NULL, 0);
		return !status || error_set(why, "%s: %s", known->name, cause);
	}
	return true;
}

bool query_check(const struct query *query, struct error_text *why)
{
	if (query->stop_ns && query->stop_ns <= query->start_ns)
		return error_set(why, "stop: it must be after the start");
	if (query->speed > 1 &&
	    (query->fps_most > 0 || query->names_tracks || query->nr_companions))
		return error_set(
			why, "speed: it sends only key frames, so not with fps, tracks or with");
	return true;
}
