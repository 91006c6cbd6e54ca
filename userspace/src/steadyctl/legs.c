// SPDX-License-Identifier: GPL-2.0
#include <linux/steady.h>
#include <stdio.h>
#include <string.h>

#include "shared/util/util.h"
#include "src/steadyctl/legs.h"
#include "shared/util/table.h"

static struct json_object *copy_row(struct json_object *leg)
{
	struct json_object *stream = json_object_new_object();

	json_object_object_foreach(leg, key, value)
		json_object_object_add(stream, key, json_object_get(value));
	return stream;
}

/* A disk that has been removed has no name. */
static void add_disk(struct json_object *stream, struct json_object *leg)
{
	const char *known = row_text(stream, "disk"), *next = row_text(leg, "disk");
	char names[STEADY_STACK_DISKS_MAX * DISK_NAME_SIZE];

	if (!*next)
		return;
	snprintf(names, sizeof(names), "%s%s%s", known, *known ? "," : "", next);
	json_object_object_add(stream, "disk", json_object_new_string(names));
}

static bool is_less(struct json_object *row, struct json_object *other, const char *key)
{
	return row_has(row, key) &&
	       (!row_has(other, key) || row_number(row, key) < row_number(other, key));
}

static void add_leg(struct json_object *stream, struct json_object *leg)
{
	static const char *const summed[] = { "reserved_ns", "disk_bytes", "disk_time_ns",
					      "misses" };
	static const char *const least[] = { "slack_last_ns", "slack_least_ns" };

	for (size_t i = 0; i < ARRAY_SIZE(summed); i++)
		object_put_number(stream, summed[i],
				  row_number(stream, summed[i]) + row_number(leg, summed[i]));
	for (size_t i = 0; i < ARRAY_SIZE(least); i++)
		if (is_less(leg, stream, least[i]))
			row_copy(stream, leg, least[i]);
	if (strcmp(row_text(leg, "state"), "running") != 0)
		row_copy(stream, leg, "state");
	add_disk(stream, leg);
}

/* Maps the first_id of each stream to its row, in the order of the list. */
static struct json_object *join_all(struct json_object *legs)
{
	struct json_object *streams = json_object_new_object();

	for (size_t i = 0; i < json_object_array_length(legs); i++) {
		struct json_object *leg = json_object_array_get_idx(legs, i);

		if (row_number(leg, "id") == row_number(leg, "first_id"))
			json_object_object_add(streams, row_text(leg, "id"), copy_row(leg));
	}
	for (size_t i = 0; i < json_object_array_length(legs); i++) {
		struct json_object *leg = json_object_array_get_idx(legs, i);
		struct json_object *stream =
			json_object_object_get(streams, row_text(leg, "first_id"));

		if (stream && row_number(leg, "id") != row_number(leg, "first_id"))
			add_leg(stream, leg);
	}
	return streams;
}

struct json_object *legs_join(struct json_object *legs, const struct disk *only)
{
	struct json_object *streams = join_all(legs), *rows = json_object_new_array();

	for (size_t i = 0; i < json_object_array_length(legs); i++) {
		struct json_object *leg = json_object_array_get_idx(legs, i);
		const char *id = row_text(leg, "first_id");
		struct json_object *stream = json_object_object_get(streams, id);

		if (!stream || (only && strcmp(row_text(leg, "disk"), only->name) != 0))
			continue;
		json_object_array_add(rows, json_object_get(stream));
		json_object_object_del(streams, id);
	}
	json_object_put(streams);
	return rows;
}
