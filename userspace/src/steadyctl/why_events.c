// SPDX-License-Identifier: GPL-2.0
/* Picks the records that bear on a question out of the history, and adds the streams that run. */
#include <string.h>
#include <time.h>

#include "shared/follow/disk_alias.h"
#include "shared/follow/lifetimes.h"
#include "shared/util/scoped.h"
#include "src/steadyctl/why_parts.h"

/* A restart is not worth a word. */
#define AWAY_SECONDS_LEAST 10
/* Times in the history are whole seconds, and are those of the telling. */
#define SLACK_SECONDS 2

struct gathering {
	struct inquiry *inquiry;
	/* All that fall into the period, whatever they are about. */
	struct json_object *records;
	/* Of the last record, after which steadyd may have been away. */
	int64_t last_time;
};

static int64_t time_of(struct json_object *record)
{
	return row_number(record, "unix_time");
}

static int64_t beginning_of(struct json_object *record)
{
	return time_of(record) - row_number(record, "length_ns") / NSEC_PER_SEC;
}

static void note_absence(struct inquiry *inquiry, int64_t from, int64_t until)
{
	if (from && until - from >= AWAY_SECONDS_LEAST && until >= inquiry->since &&
	    from <= inquiry->until) {
		inquiry->away_from = from;
		inquiry->away_until = until;
	}
}

static void take_record(struct json_object *record, void *context)
{
	struct gathering *gathering = context;
	struct inquiry *inquiry = gathering->inquiry;

	inquiry->first_kept = inquiry->first_kept ?: time_of(record);
	if (event_is(record, "start"))
		note_absence(inquiry, gathering->last_time, time_of(record));
	gathering->last_time = time_of(record);
	if (event_is(record, "start") || event_is(record, "stop") ||
	    beginning_of(record) > inquiry->until)
		return;
	if (time_of(record) >= inquiry->since)
		json_object_array_add(gathering->records, json_object_get(record));
	else if (inquiry->file && row_has(record, "file") &&
		 topic_file_judge(inquiry->file, record) == RELEVANCE_SURE)
		inquiry->last_before = time_of(record);
}

static struct json_object *record_of_stream(struct json_object *stream)
{
	static const char *const keys[] = { "file",	  "command",	 "pid",
					    "disk",	  "uid",	 "inode",
					    "kind",	  "misses",	 "rate_bytes_per_second",
					    "used_bytes", "excess_bytes" };
	struct json_object *record = history_file_record("current");
	const struct disk_alias alias = disk_alias_of(row_text(stream, "disk"));
	auto_free char *figures = lifetimes_describe(stream);
	auto_free char *text =
		alloc_printf("stream %s still runs: %s", row_text(stream, "id"), figures);

	for (size_t i = 0; i < ARRAY_SIZE(keys); i++)
		if (row_has(stream, keys[i]))
			row_copy(record, stream, keys[i]);
	if (*alias.full)
		object_put_text(record, "disk_alias", alias.full);
	if (strcmp(row_text(stream, "state"), "running") != 0)
		object_put_text(record, "revoked", row_text(stream, "state"));
	object_put_number(record, "stream", row_number(stream, "id"));
	object_put_text(record, "text", text);
	return record;
}

static void add_current_streams(struct json_object *records)
{
	auto_put struct json_object *legs = json_object_new_array(), *streams = NULL;

	inventory_read_streams(NULL, legs);
	streams = legs_join(legs, NULL);
	for_each_row(stream, streams)
		json_object_array_add(records, record_of_stream(stream));
}

/* Numbers begin anew when the module is loaded, so the times and the program have to agree too. */
static bool is_within(struct json_object *record, struct json_object *stream)
{
	return stream && record != stream &&
	       row_number(record, "uid") == row_number(stream, "uid") &&
	       time_of(record) <= time_of(stream) &&
	       (row_has(stream, "length_ns") ?
			time_of(record) >= beginning_of(stream) - SLACK_SECONDS :
			row_number(record, "pid") == row_number(stream, "pid"));
}

/*
 * From the newest back, so that a stream's figures come before its other records. Its misses in
 * other segments then count too, and what a daemon said of it as it stopped gives way to its end.
 */
static void choose(struct inquiry *inquiry, struct json_object *records, enum relevance least)
{
	auto_put struct json_object *streams = json_object_new_object();
	auto_put struct json_object *chosen = json_object_new_array();

	for (size_t i = array_length(records); i--;) {
		struct json_object *record = array_at(records, i);
		const char *id = row_text(record, "stream");
		const bool is_part = is_within(record, row_member(streams, id));
		const enum relevance relevance = inquiry->file && !is_part ?
							 topic_file_judge(inquiry->file, record) :
							 RELEVANCE_SURE;

		if (relevance < least || (is_part && event_is(record, "running")))
			continue;
		if (relevance != RELEVANCE_SURE)
			object_put_flag(record, "uncertain", true);
		if (event_is_stream(record))
			json_object_object_add(streams, id, json_object_get(record));
		json_object_array_add(chosen, json_object_get(record));
	}
	for (size_t i = array_length(chosen); i--;)
		json_object_array_add(inquiry->events, json_object_get(array_at(chosen, i)));
}

static bool names_file(const struct inquiry *inquiry, struct json_object *records)
{
	for_each_row(record, records)
		if (row_has(record, "file") &&
		    topic_file_judge(inquiry->file, record) == RELEVANCE_SURE)
			return true;
	return false;
}

void inquiry_gather(struct inquiry *inquiry)
{
	auto_put struct json_object *records = json_object_new_array();
	struct gathering gathering = { inquiry, records, 0 };

	inquiry->error = history_file_read(take_record, &gathering, &inquiry->flaws);
	if (inquiry->until >= time(NULL))
		add_current_streams(records);
	/* A guess is better than nothing, but only clouds what is known. */
	choose(inquiry, records,
	       !inquiry->file || names_file(inquiry, records) ? RELEVANCE_SURE : RELEVANCE_SIBLING);
}
