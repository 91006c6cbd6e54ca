// SPDX-License-Identifier: GPL-2.0
/* What steadyctl says of the enabled disks, whether or not they use steady now. */
#include <string.h>

#include "shared/profile/readiness.h"
#include "shared/util/scoped.h"
#include "src/steadyctl/steadyctl.h"

static enum exit_status read_list(struct readiness_list *list)
{
	const int ret = readiness_read(list);

	return ret ? fail_errno(ret, "cannot list the enabled disks") : EXIT_OK;
}

static void put_fault(struct json_object *row, const struct fault *fault)
{
	object_put_optional(row, "cause", fault->cause);
	object_put_optional(row, "text", fault->text);
	object_put_optional(row, "fix", fault->fix);
}

static void put_rows(struct json_object *rows, const struct readiness_list *list)
{
	for_each_readiness(readiness, list) {
		struct json_object *row = array_append_object(rows);

		object_put_optional(row, "disk", readiness->disk.name);
		object_put_text(row, "identity", readiness->identity);
		object_put_flag(row, "ready", !readiness->fault.cause);
		object_put_flag(row, "failed", readiness->has_failed);
		put_fault(row, &readiness->fault);
	}
}

enum exit_status enabled_disks_list(struct json_object *rows)
{
	struct readiness_list list;
	const enum exit_status status = read_list(&list);

	put_rows(rows, &list);
	readiness_free(&list);
	return status;
}

bool enabled_disks_warn(const struct disk *only)
{
	struct readiness_list list;
	bool has_warned = false;

	read_list(&list);
	for_each_readiness(readiness, &list) {
		auto_free char *line = readiness->fault.cause ? readiness_line(readiness) : NULL;

		if (!line || (only && only->number != readiness->disk.number))
			continue;
		report("warning: %s", line);
		has_warned = true;
	}
	readiness_free(&list);
	return has_warned;
}

static struct faults find_notes(const struct readiness_list *list)
{
	struct faults notes = { 0 };

	for_each_readiness(readiness, list) {
		if (readiness->fault.cause)
			continue;
		faults_find_hidden_cache(&notes, &readiness->disk);
		faults_find_shared_link(&notes, &readiness->disk);
	}
	return notes;
}

static void print_text(const struct readiness_list *list, const struct faults *notes)
{
	if (!list->count)
		command_print("no disk is enabled");
	for_each_readiness(readiness, list) {
		auto_free char *line = readiness->fault.cause ? readiness_line(readiness) : NULL;

		if (line)
			command_print("%s", line);
		else
			command_print("%s is ready for streams", readiness->disk.name);
	}
	for_each_fault(note, notes) {
		auto_free char *line = fault_line(note);

		command_print("note: %s", line);
	}
}

static void print_json(const struct readiness_list *list, const struct faults *notes)
{
	struct json_object *root = json_object_new_object(), *rows;

	put_rows(object_put_array(root, "disks"), list);
	rows = object_put_array(root, "notes");
	for_each_fault(note, notes)
		put_fault(array_append_object(rows), note);
	object_print(root);
}

enum exit_status enabled_disks_check(bool json)
{
	struct readiness_list list;
	enum exit_status status = read_list(&list);
	struct faults notes = find_notes(&list);

	if (!status && json)
		print_json(&list, &notes);
	else if (!status)
		print_text(&list, &notes);
	faults_free(&notes);
	for_each_readiness(readiness, &list)
		if (!status && readiness->has_failed)
			status = EXIT_NOT_READY;
	readiness_free(&list);
	return status;
}
