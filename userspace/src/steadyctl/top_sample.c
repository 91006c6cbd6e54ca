// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "shared/follow/disk_alias.h"
#include "shared/util/alloc.h"
#include "shared/util/clock.h"
#include "shared/util/scoped.h"
#include "src/steadyctl/steadyctl.h"
#include "src/steadyctl/top_view.h"

/* Many readers take seconds of data at once, so a rate is of one to two such spans. */
#define USAGE_SPAN_US (5 * NSEC_PER_SEC / NSEC_PER_USEC)

const struct table *sample_stream_table(void)
{
	static const struct column actual = { .heading = "ACTUAL",
					      .key = "used_bytes_per_second",
					      .type = CELL_RATE };
	static struct column *columns;
	static struct table table;
	const size_t count = inventory_stream_table.nr_columns;

	if (!columns) {
		columns = alloc_array(NULL, count + 1, sizeof(*columns));
		memcpy(columns, inventory_stream_table.columns, count * sizeof(*columns));
		columns[count] = actual;
		table = (struct table){ .columns = columns, .nr_columns = count + 1 };
	}
	return &table;
}

bool sample_has_shares(struct json_object *disk)
{
	return row_has(disk, "stream_percent");
}

static struct json_object *find_disk(struct json_object *disks, const char *name)
{
	for_each_row(disk, disks)
		if (!strcmp(row_text(disk, "disk"), name))
			return disk;
	return NULL;
}

static int64_t percent(int64_t part, int64_t whole)
{
	return (100 * part + whole / 2) / whole;
}

/* Shares are of the time since a disk's mark, which its row carries. */
static void put_mark(struct json_object *disk, int64_t now_us)
{
	object_put_number(disk, "mark_us", now_us);
	object_put_number(disk, "mark_stream_us", row_number(disk, "stream_time_us"));
	object_put_number(disk, "mark_other_us", row_number(disk, "best_effort_time_us"));
}

static void put_shares(struct json_object *disk, struct json_object *before, int64_t elapsed_us)
{
	const int64_t streams =
		row_number(disk, "stream_time_us") - row_number(before, "mark_stream_us");
	const int64_t others =
		row_number(disk, "best_effort_time_us") - row_number(before, "mark_other_us");
	/* A request that began before the mark counts in full. */
	const int64_t whole = MAX(elapsed_us, streams + others);
	int64_t stream_percent, busy_percent;

	/* The counters start afresh when steady is selected again. */
	if (streams < 0 || others < 0 || whole <= 0)
		return;
	stream_percent = percent(streams, whole);
	busy_percent = percent(streams + others, whole);
	object_put_number(disk, "stream_percent", stream_percent);
	object_put_number(disk, "other_percent", busy_percent - stream_percent);
	object_put_number(disk, "slack_percent", 100 - busy_percent);
}

static void carry_over(struct json_object *disk, struct json_object *before)
{
	static const char *const keys[] = { "mark_us",	      "mark_stream_us", "mark_other_us",
					    "stream_percent", "other_percent",	"slack_percent" };

	for (size_t i = 0; i < ARRAY_SIZE(keys); i++)
		row_copy(disk, before, keys[i]);
}

/* Less than a cycle would show only whether the streams' turns fell in it. */
static void compare_disk(struct json_object *disk, struct json_object *before, int64_t now_us)
{
	int64_t elapsed_us;

	put_mark(disk, now_us);
	if (!before || !row_number(before, "streams") || !row_number(disk, "streams"))
		return;
	elapsed_us = now_us - row_number(before, "mark_us");
	if (elapsed_us >= 1000 * row_number(disk, "cycle_ms"))
		put_shares(disk, before, elapsed_us);
	else
		carry_over(disk, before);
}

static void compare_disks(struct json_object *disks, struct json_object *earlier)
{
	const int64_t now_us = clock_now_ns() / NSEC_PER_USEC;

	for_each_row(disk, disks) {
		object_put_optional(disk, "alias", disk_alias_of(row_text(disk, "disk")).brief);
		compare_disk(disk, find_disk(earlier, row_text(disk, "disk")), now_us);
	}
}

/* A stream's row carries two marks, each a time and the bytes used by then. */
static void compare_stream(struct json_object *stream, struct json_object *before, int64_t now_us)
{
	const int64_t used = row_number(stream, "used_bytes");
	struct json_object *older = row_member(before, "older_mark");
	struct json_object *newer = row_member(before, "newer_mark");
	auto_put struct json_object *mark = json_object_new_array();
	int64_t elapsed_us;

	array_append_number(mark, now_us);
	array_append_number(mark, used);
	/* Numbers begin anew when the module is loaded again. */
	if (!before || used < row_number(before, "used_bytes")) {
		older = newer = mark;
	} else if (now_us - array_number(newer, 0) >= USAGE_SPAN_US) {
		older = newer;
		newer = mark;
	}
	json_object_object_add(stream, "older_mark", json_object_get(older));
	json_object_object_add(stream, "newer_mark", json_object_get(newer));
	elapsed_us = now_us - array_number(older, 0);
	if (elapsed_us > 0)
		object_put_number(stream, "used_bytes_per_second",
				  (int64_t)(1e6 * (double)(used - array_number(older, 1)) /
					    (double)elapsed_us));
}

static void compare_streams(struct json_object *streams, struct json_object *earlier)
{
	auto_put struct json_object *by_id = json_object_new_object();
	const int64_t now_us = clock_now_ns() / NSEC_PER_USEC;

	for_each_row(stream, earlier)
		json_object_object_add(by_id, row_text(stream, "id"), json_object_get(stream));
	for_each_row(stream, streams)
		compare_stream(stream, row_member(by_id, row_text(stream, "id")), now_us);
}

int sample_take(struct sample *sample, const struct disk *only)
{
	struct json_object *legs = json_object_new_array();
	struct sample next = { .disks = json_object_new_array() };
	int ret = inventory_read_disks(only, next.disks);

	compare_disks(next.disks, sample->disks);
	next.streams_error = inventory_read_streams(NULL, legs);
	next.streams = legs_join(legs, only);
	compare_streams(next.streams, sample->streams);
	json_object_put(legs);
	sample_free(sample);
	*sample = next;
	return ret;
}

void sample_free(struct sample *sample)
{
	json_object_put(sample->disks);
	json_object_put(sample->streams);
}

int64_t sample_patience_ns(const struct sample *sample)
{
	int64_t longest_ms = 0;

	for_each_row(disk, sample->disks)
		if (row_number(disk, "streams") && !sample_has_shares(disk))
			longest_ms = MAX(longest_ms, row_number(disk, "cycle_ms"));
	return longest_ms * NSEC_PER_MSEC;
}
