// SPDX-License-Identifier: GPL-2.0
/* Prints the answers of `steadyctl why`, and the events behind them. */
#include <string.h>

#include "shared/follow/disk_alias.h"
#include "shared/util/scoped.h"
#include "src/steadyctl/why_parts.h"

#define EVENTS_LISTED 20

/* @text is escaped, which a second time would garble. */
static void put(const char *before, const char *text, const char *after)
{
	const size_t size = TEXT_ESCAPED_SIZE(strlen(text) + 1);
	auto_free char *shown = alloc_zeroed(size);

	text_for_locale(shown, size, text);
	if (*text)
		printf("%s%s%s", before, shown, after);
}

static void print_heading(const struct inquiry *inquiry)
{
	const struct topic_file *file = inquiry->file;

	put("", file ? escaped(file->path).text : "All files", "");
	if (file) {
		for_each_disk(disk, &file->diagnosis.disks) {
			put(disk == file->diagnosis.disks.items ? " on " : " and ",
			    escaped(disk->name).text, "");
			put(" (", escaped(disk_alias_of(disk->name).full).text, ")");
		}
	}
	printf(", since %s", moment_of(inquiry->since).text);
	if (inquiry->until != INT64_MAX)
		printf(" and until %s", moment_of(inquiry->until).text);
	puts(":");
}

static void print_event(struct json_object *event)
{
	printf("  %s ", moment_of(row_number(event, "unix_time")).text);
	put(" ", row_text(event, "file"), row_has(event, "command") ? "," : ":");
	put(" ", row_text(event, "command"), "");
	if (row_has(event, "command"))
		put("[", row_text(event, "pid"), "]");
	put(" ", row_has(event, "file") ? "" : row_text(event, "disk_alias"), ":");
	put(row_has(event, "command") ? ": " : " ", row_text(event, "text"), "");
	putchar('\n');
}

/* Among all files' streams, those to which nothing happened would hide the rest. */
static void print_events(const struct inquiry *inquiry, bool lists_all)
{
	auto_put struct json_object *listed = json_object_new_array();
	size_t first;

	for_each_row(event, inquiry->events)
		if (lists_all || inquiry->file || !event_is_clean_stream(event))
			json_object_array_add(listed, json_object_get(event));
	if (!array_length(listed))
		return;
	first = lists_all ? 0 : array_length(listed) - MIN(array_length(listed), EVENTS_LISTED);
	if (first)
		printf("\nThe last %d of %zu events; --all lists the rest:\n", EVENTS_LISTED,
		       array_length(listed));
	else
		puts("\nEvents:");
	for (size_t i = first; i < array_length(listed); i++)
		print_event(array_at(listed, i));
}

void inquiry_print_text(const struct inquiry *inquiry, bool lists_all)
{
	print_heading(inquiry);
	for_each_row(answer, inquiry->answers) {
		put("\n", row_text(answer, "text"), "\n");
		put("fix: ", row_text(answer, "fix"), "\n");
	}
	print_events(inquiry, lists_all);
}

void inquiry_print_json(const struct inquiry *inquiry)
{
	struct json_object *root = json_object_new_object();

	object_put_optional(root, "path", inquiry->file ? inquiry->file->path : NULL);
	object_put_number(root, "since_unix_time", inquiry->since);
	json_object_object_add(root, "until_unix_time",
			       inquiry->until == INT64_MAX ? NULL :
							     json_object_new_int64(inquiry->until));
	json_object_object_add(root, "answers", json_object_get(inquiry->answers));
	json_object_object_add(root, "events", json_object_get(inquiry->events));
	object_print(root);
}
