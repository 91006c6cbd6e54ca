// SPDX-License-Identifier: GPL-2.0
/* Sums the events up as answers, with the likeliest causes of a stall first. */
#include <string.h>

#include "shared/util/scoped.h"
#include "shared/util/units.h"
#include "src/steadyctl/why_parts.h"

/* Of one kind of event. The list has the rest. */
#define CAUSES_TOLD 5

/* Events of one kind that have the same cause, but for the figures in it. */
struct group {
	const char *cause;
	struct json_object *last;
	uint64_t count;
	int64_t longest_ns;
};

static struct moment last_moment(const struct group *group)
{
	return moment_of(row_number(group->last, "unix_time"));
}

/* As "once, at ..." or "3 times, last at ...". */
static struct error_text how_often(const struct group *group)
{
	struct error_text phrase;

	if (group->count == 1)
		error_set(&phrase, "once, at %s", last_moment(group).text);
	else
		error_set(&phrase, "%ju times, last at %s", (uintmax_t)group->count,
			  last_moment(group).text);
	return phrase;
}

/* As " on sda (/srv/films, ST8000VN004)". */
static char *where(struct json_object *event)
{
	const char *disk = row_text(event, "disk"), *alias = row_text(event, "disk_alias");

	return *alias ? alloc_printf(" on %s (%s)", disk, alias) :
			alloc_printf("%s%s", *disk ? " on " : "", disk);
}

static void tell_misses(struct inquiry *inquiry, const struct group *group)
{
	auto_free char *place = where(group->last);

	inquiry_answer(inquiry, "missed", NULL, "Data came late%s%s%s %s: %s.",
		       !group->longest_ns ? "" :
		       group->count == 1  ? " by " :
					    " by up to ",
		       group->longest_ns ? format_time(group->longest_ns).text : "", place,
		       how_often(group).text, group->cause);
}

static void tell_revocations(struct inquiry *inquiry, const struct group *group)
{
	auto_free char *place = where(group->last);

	inquiry_answer(inquiry, "revoked", NULL, "A stream lost its reservation%s %s: %s.", place,
		       how_often(group).text, group->cause);
}

static void tell_refusals(struct inquiry *inquiry, const struct group *group)
{
	auto_free char *place = where(group->last);

	inquiry_answer(inquiry, "refused", NULL, "A stream was refused%s %s: %s.", place,
		       how_often(group).text, group->cause);
}

static void tell_failures(struct inquiry *inquiry, const struct group *group)
{
	auto_free char *place = where(group->last);

	inquiry_answer(inquiry, "disk-failed", NULL, "The guarantee%s was lost %s: %s", place,
		       how_often(group).text, group->cause);
}

static void tell_notes(struct inquiry *inquiry, const struct group *group)
{
	inquiry_answer(inquiry, "note", NULL, "steadyd noted %s: %s", how_often(group).text,
		       group->cause);
}

/* A count may take in files beside those that were asked about. */
static void tell_unserved(struct inquiry *inquiry, const struct group *group)
{
	const char *program = row_text(group->last, "command");
	struct error_text files;

	if (!inquiry->file || row_has(group->last, "uncertain"))
		error_set(&files, "%ju file%s", (uintmax_t)group->count, plural(group->count));
	else
		error_set(&files, "%s", inquiry->file->is_directory ? "Files in it" : "It");
	inquiry_answer(inquiry, "unserved", NULL,
		       "%s matched a rule and got no stream, last%s%s at %s: %s.", files.text,
		       *program ? " for " : "", program, last_moment(group).text, group->cause);
}

static struct group *group_of(struct group *groups, struct json_object *event)
{
	const char *cause = row_text(event, row_has(event, "cause") ? "cause" : "text");

	for (struct group *group = groups; group < groups + CAUSES_TOLD; group++) {
		if (!group->last)
			*group = (struct group){ .cause = cause, .last = event };
		if (differ_only_in_numbers(group->cause, cause) &&
		    !strcmp(row_text(group->last, "disk"), row_text(event, "disk")))
			return group;
	}
	return NULL;
}

/* Returns whether there were any. */
static bool explain(struct inquiry *inquiry, const char *kind,
		    void (*tell)(struct inquiry *inquiry, const struct group *group))
{
	struct group groups[CAUSES_TOLD] = { 0 };

	for (size_t i = array_length(inquiry->events); i--;) {
		struct json_object *event = array_at(inquiry->events, i);
		struct group *group = event_is(event, kind) ? group_of(groups, event) : NULL;

		if (!group)
			continue;
		group->count += MAX(row_number(event, "count"), 1);
		group->longest_ns = MAX(group->longest_ns, row_number(event, "late_ns"));
	}
	for (size_t i = 0; i < CAUSES_TOLD && groups[i].last; i++)
		tell(inquiry, &groups[i]);
	return groups[0].last;
}

struct totals {
	uint64_t streams, clean, misses, revoked, exceeding, unknown, pooled;
	/* The stream that went furthest beyond its rate. */
	struct json_object *worst;
};

static struct totals add_up(struct json_object *events)
{
	struct totals totals = { 0 };

	for_each_row(event, events) {
		totals.unknown += event_is(event, "end") && !event_is_stream(event);
		if (!event_is_stream(event))
			continue;
		totals.streams++;
		totals.pooled += !strcmp(row_text(event, "command"), "mergerfs");
		totals.clean += event_is_clean_stream(event);
		totals.misses += row_number(event, "misses");
		totals.revoked += row_has(event, "revoked");
		totals.exceeding += !!row_number(event, "excess_bytes");
		if (row_number(event, "excess_bytes") > row_number(totals.worst, "excess_bytes"))
			totals.worst = event;
	}
	return totals;
}

static void tell_excess(struct inquiry *inquiry, const struct totals *totals)
{
	struct json_object *worst = totals->worst;
	const char *rule = row_text(worst, "rule");
	auto_free char *others =
		totals->exceeding > 1 ? alloc_printf(" %ju streams in all went beyond their rates.",
						     (uintmax_t)totals->exceeding) :
					NULL;

	inquiry_answer(
		inquiry, "beyond-rate", NULL,
		"%s took %s of its %s beyond its rate of %s%s. Nothing beyond the rate is guaranteed, so if it stuttered, give it a higher rate%s%s%s.%s",
		row_text(worst, "command"), format_size(row_number(worst, "excess_bytes")).text,
		format_size(row_number(worst, "used_bytes")).text,
		format_rate(row_number(worst, "rate_bytes_per_second")).text,
		row_number(worst, "guessed") ? ", which was a guess" : "",
		*rule ? " in rule [" : "", rule, *rule ? "]" : "", others ?: "");
}

static void tell_served(struct inquiry *inquiry, const struct totals *totals, bool has_trouble)
{
	static const char elsewhere[] = "Look at the network, the transcoder or the player.";
	const uintmax_t clean = totals->clean;

	if (has_trouble)
		inquiry_answer(inquiry, "partly-served", NULL,
			       "%ju of %ju stream%s had no miss, and kept within the rate.", clean,
			       (uintmax_t)totals->streams, plural(totals->streams));
	else if (clean == 1 && inquiry->file)
		inquiry_answer(inquiry, "served", NULL,
			       "It had a stream and no miss, so the disk was not the cause. %s",
			       elsewhere);
	else
		inquiry_answer(inquiry, "served", NULL,
			       "%s %ju stream%s and no miss, so the disk was not the cause. %s",
			       inquiry->file ? "It had" :
			       clean == 1    ? "There was" :
					       "There were",
			       clean, plural(clean), elsewhere);
}

/* A scan or a copy that got no stream did not stutter. Any other reader may have. */
static bool has_unserved_viewer(struct json_object *events)
{
	for_each_row(event, events)
		if (event_is(event, "unserved") &&
		    strcmp(row_text(event, "reason"), "scanned") != 0 &&
		    strcmp(row_text(event, "reason"), "copied") != 0)
			return true;
	return false;
}

static void tell_gaps(struct inquiry *inquiry, bool has_streams)
{
	if (!array_length(inquiry->events) && !inquiry->error)
		inquiry_answer(inquiry, "no-record", NULL,
			       "The history has no stream, refusal or miss%s in that time.",
			       inquiry->file ? " of it" : "");
	if (!array_length(inquiry->events) && inquiry->last_before)
		inquiry_answer(inquiry, "earlier", NULL,
			       "It is last named at %s; use --since to look further back.",
			       moment_of(inquiry->last_before).text);
	if (has_streams && inquiry->file)
		return;
	if (inquiry->first_kept > inquiry->since)
		inquiry_answer(inquiry, "short-history", NULL, "The history begins only at %s.",
			       moment_of(inquiry->first_kept).text);
	if (inquiry->away_until)
		inquiry_answer(
			inquiry, "daemon-was-away", NULL,
			"steadyd started at %s, and was last heard of at %s. While it is away, rules give no new streams and nothing is recorded.",
			moment_of(inquiry->away_until).text, moment_of(inquiry->away_from).text);
}

static bool is_uncertain(struct json_object *events)
{
	for_each_row(event, events)
		if (row_has(event, "uncertain"))
			return true;
	return false;
}

void inquiry_explain_past(struct inquiry *inquiry)
{
	const struct totals totals = add_up(inquiry->events);

	if (is_uncertain(inquiry->events))
		inquiry_answer(
			inquiry, "uncertain", NULL,
			"The history does not name it. What follows is about files that it may have been read with.");
	if (!explain(inquiry, "miss", tell_misses) && totals.misses)
		inquiry_answer(
			inquiry, "missed", NULL,
			"Data came late in %ju cycle%s. The cause is not in this part of the history.",
			(uintmax_t)totals.misses, plural(totals.misses));
	if (!explain(inquiry, "revocation", tell_revocations) && totals.revoked)
		inquiry_answer(inquiry, "revoked", NULL, "A stream lost its reservation.");
	explain(inquiry, "refusal", tell_refusals);
	explain(inquiry, "failure", tell_failures);
	if (totals.worst)
		tell_excess(inquiry, &totals);
	if (totals.pooled ||
	    (totals.streams && inquiry->file && inquiry->file->diagnosis.volumes.is_merged))
		inquiry_answer(
			inquiry, "pooled", NULL,
			"Through mergerfs, a program can stall behind other programs' IO with no miss counted.");
	explain(inquiry, "note", tell_notes);
	explain(inquiry, "obstacle", tell_notes);
	if (totals.unknown)
		inquiry_answer(
			inquiry, "figures-lost", NULL,
			"The figures of %ju stream%s are lost, since too many ended at once.",
			(uintmax_t)totals.unknown, plural(totals.unknown));
	/* Without the history, the streams that run now say nothing of the past. */
	if (totals.clean && !inquiry->error)
		tell_served(inquiry, &totals,
			    array_length(inquiry->answers) || has_unserved_viewer(inquiry->events));
	explain(inquiry, "unserved", tell_unserved);
	tell_gaps(inquiry, totals.streams);
}
