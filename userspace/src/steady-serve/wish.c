// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "shared/util/heap.h"
#include "shared/util/units.h"
#include "shared/util/util.h"
#include "src/steady-serve/wish.h"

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
static enum outcome parse_moment(const char *text, int64_t *ns)
{
	const char *end = text;
	double seconds;

	if (take_decimal(&end, &seconds) && !*end && seconds < SECONDS_MAX) {
		*ns = (int64_t)(2 * seconds * NSEC_PER_SEC + 1) / 2;
		return OUTCOME_OK;
	}
	*ns = 0;
	return *text == '0' && !strcmp(text + strspn(text, "0:."), strchr(text, ':') ? "" : "s") ?
		       OUTCOME_OK :
		       parse_duration(text, ns);
}

static enum outcome take_start(struct wish *wish, const char *value)
{
	return parse_moment(value, &wish->start_ns);
}

static enum outcome take_stop(struct wish *wish, const char *value)
{
	const enum outcome outcome = parse_moment(value, &wish->stop_ns);

	return outcome || wish->stop_ns ? outcome :
					  fail(OUTCOME_USAGE, "it must be after the start");
}

static enum outcome take_speed(struct wish *wish, const char *value)
{
	return parse_count("the speed", value, 1, SPEED_MAX, &wish->speed);
}

static enum outcome take_fps(struct wish *wish, const char *value)
{
	const char *text = value;
	bool is_good = take_decimal(&text, &wish->fps_least);

	wish->fps_most = wish->fps_least;
	if (is_good && *text == '-') {
		wish->fps_most = FPS_MAX;
		is_good = !*++text || take_decimal(&text, &wish->fps_most);
	}
	if (is_good && !*text && wish->fps_least > 0 && wish->fps_least <= wish->fps_most &&
	    wish->fps_most <= FPS_MAX)
		return OUTCOME_OK;
	return fail(OUTCOME_USAGE, "'%.60s' is not a frame rate or a range of them, like 12.5-25",
		    value);
}

static enum outcome take_tracks(struct wish *wish, const char *value)
{
	char *list = heap_print("%s", value), *rest = list;
	enum outcome outcome = OUTCOME_OK;
	uint64_t track;

	wish->names_tracks = true;
	while (!outcome && rest) {
		outcome =
			parse_count("a track", strsep(&rest, ","), 0, INDEX_TRACKS_MAX - 1, &track);
		if (!outcome)
			wish->tracks[track] = true;
	}
	free(list);
	return outcome;
}

static enum outcome take_format(struct wish *wish, const char *value)
{
	static const char *const words[] = { "mp4", "mkv", "ts", NULL };
	unsigned int index = 0;
	const enum outcome outcome = parse_word("the format", value, words, &index);

	wish->format = FORMAT_MP4 + index;
	return outcome;
}

static enum outcome take_buffer(struct wish *wish, const char *value)
{
	const enum outcome outcome = parse_size(value, &wish->buffer_bytes);

	if (outcome || wish->buffer_bytes >= BUFFER_MIN)
		return outcome;
	return fail(OUTCOME_USAGE, "the least is %s", format_size(BUFFER_MIN).text);
}

static enum outcome take_rate(struct wish *wish, const char *value)
{
	return parse_rate(value, &wish->rate);
}

enum outcome parse_wait(const char *text, int64_t *ns)
{
	const enum outcome outcome = parse_moment(text, ns);

	return outcome || *ns <= WAIT_MAX_NS ? outcome :
					       fail(OUTCOME_USAGE, "a wait is at most 5min");
}

static enum outcome take_wait(struct wish *wish, const char *value)
{
	wish->names_wait = true;
	return parse_wait(value, &wish->wait_ns);
}

static enum outcome take_spare(struct wish *wish, const char *value)
{
	static const char *const words[] = { "no", "yes", NULL };
	unsigned int index = 0;
	const enum outcome outcome = parse_word("the answer", value, words, &index);

	wish->spare = SPARE_NO + index;
	return outcome;
}

static enum outcome take_companion(struct wish *wish, const char *value)
{
	if (wish->nr_companions == WISH_COMPANIONS_MAX)
		return fail(OUTCOME_USAGE, "at most %d files can go with one", WISH_COMPANIONS_MAX);
	wish->companions[wish->nr_companions++] = value;
	return OUTCOME_OK;
}

static const struct key {
	const char *name;
	enum outcome (*take)(struct wish *wish, const char *value);
	bool is_of_frames;
} keys[] = {
	{ "start", take_start, true },	  { "stop", take_stop, true },
	{ "speed", take_speed, true },	  { "fps", take_fps, true },
	{ "tracks", take_tracks, true },  { "format", take_format, true },
	{ "buffer", take_buffer, false }, { "with", take_companion, false },
	{ "rate", take_rate, false },	  { "wait", take_wait, false },
	{ "spare", take_spare, false },
};

bool wish_take(struct wish *wish, const char *key, const char *value, struct flaw *flaw)
{
	char cause[sizeof(flaw->text)];
	enum outcome outcome;

	for (const struct key *known = keys; known < keys + ARRAY_SIZE(keys); known++) {
		if (strcasecmp(known->name, key) != 0)
			continue;
		if (!value || !*value)
			return flaw_set(flaw, "%s needs a value", known->name);

		wish->is_of_frames |= known->is_of_frames;
		report_divert(cause, sizeof(cause));
		outcome = known->take(wish, value);
		report_divert(NULL, 0);
		return !outcome || flaw_set(flaw, "%s: %s", known->name, cause);
	}
	return true;
}

bool wish_check(const struct wish *wish, struct flaw *flaw)
{
	if (wish->stop_ns && wish->stop_ns <= wish->start_ns)
		return flaw_set(flaw, "stop: it must be after the start");
	if (wish->speed > 1 && (wish->fps_most > 0 || wish->names_tracks || wish->nr_companions))
		return flaw_set(flaw,
				"speed: it sends only key frames, so not with fps, tracks or with");
	return true;
}
