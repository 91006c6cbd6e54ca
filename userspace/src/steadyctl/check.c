// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <string.h>

#include "shared/util/files.h"
#include "shared/util/units.h"
#include "src/steadyctl/steadyctl.h"

static const char *const use_names[] = {
	[USE_NONE] = "note",
	[USE_READING] = "reading",
	[USE_RECORDING] = "recording",
	[USE_BOTH] = "problem",
};

static const char help[] =
	"Usage: steadyctl check [OPTION]... [PATH]\n"
	"Say whether streams of a file, or of the files in a directory, are guaranteed to you;\n"
	"what stands in the way; and the command that fixes it. It changes nothing.\n"
	"Without a path, say whether each enabled disk is ready.\n"
	"\n"
	"  -f, --for USE  ask only about reading, or only about recording\n"
	"  -J, --json     print JSON\n"
	"\n"
	"The exit status is 0 if the guarantee holds.";

static uint64_t fit_of(const struct diagnosis *diagnosis, enum use use)
{
	if (diagnosis_exit_status(diagnosis, use))
		return 0;
	return use == USE_READING ? diagnosis->reading_fit : diagnosis->recording_fit;
}

static void print_use(const struct diagnosis *diagnosis, enum use use)
{
	const uint64_t fit = fit_of(diagnosis, use);

	if (!(diagnosis->uses & use))
		return;
	if (fit)
		command_print("%s: guaranteed; up to %s would fit now", use_names[use],
			      format_rate(fit).text);
	else
		command_print("%s: %s", use_names[use],
			      diagnosis_exit_status(diagnosis, use) ? "not guaranteed" :
								      "guaranteed");
}

static void print_places(const struct diagnosis *diagnosis)
{
	for_each_volume(volume, &diagnosis->volumes) {
		if (volume->device.number)
			command_print("%s: %s on %s", volume->path, volume->type,
				      mapper_name(&volume->device).text);
		else if (*volume->type)
			command_print("%s: %s", volume->path, volume->type);
	}
	if (!diagnosis->disks.count)
		return;
	printf("disk%s:", diagnosis->disks.count == 1 ? "" : "s");
	for_each_disk(disk, &diagnosis->disks)
		printf(" %s", disk->name);
	putchar('\n');
}

static bool share_fix(const struct finding *one, const struct finding *other)
{
	return one->fix && other->fix && !strcmp(one->fix, other->fix);
}

static void print_text(const struct diagnosis *diagnosis)
{
	const struct finding *end = diagnosis->findings + diagnosis->count;

	print_places(diagnosis);
	print_use(diagnosis, USE_READING);
	print_use(diagnosis, USE_RECORDING);

	for_each_finding(finding, diagnosis) {
		if (finding == diagnosis->findings || !share_fix(finding - 1, finding))
			putchar('\n');
		command_print("%s: %s", use_names[finding->prevents], finding->text);
		if (finding->fix && (finding + 1 == end || !share_fix(finding, finding + 1)))
			command_print("fix: %s", finding->fix);
	}
}

static void put_use(struct json_object *root, const struct diagnosis *diagnosis, enum use use)
{
	const uint64_t fit = fit_of(diagnosis, use);
	struct json_object *object = diagnosis->uses & use ? json_object_new_object() : NULL;

	json_object_object_add(root, use_names[use], object);
	if (!object)
		return;
	object_put_flag(object, "guaranteed", !diagnosis_exit_status(diagnosis, use));
	json_object_object_add(object, "fit_bytes_per_second",
			       fit ? json_object_new_uint64(fit) : NULL);
}

static void put_finding(struct json_object *object, const struct finding *finding)
{
	struct json_object *prevents;

	object_put_text(object, "kind", finding->kind);
	prevents = object_put_array(object, "prevents");
	for (enum use use = USE_READING; use <= USE_RECORDING; use++)
		if (finding->prevents & use)
			json_object_array_add(prevents, json_object_new_string(use_names[use]));
	object_put_text(object, "text", finding->text);
	object_put_optional(object, "fix", finding->fix);
}

static void print_json(const struct diagnosis *diagnosis, const char *path)
{
	struct json_object *root = json_object_new_object(), *array;

	object_put_text(root, "path", path);
	put_use(root, diagnosis, USE_READING);
	put_use(root, diagnosis, USE_RECORDING);

	array = object_put_array(root, "volumes");
	for_each_volume(volume, &diagnosis->volumes) {
		struct json_object *object = array_append_object(array);

		object_put_text(object, "path", volume->path);
		object_put_optional(object, "mount_point", volume->mount_point);
		object_put_optional(object, "type", volume->type);
		object_put_optional(object, "device",
				    volume->device.number ? mapper_name(&volume->device).text :
							    NULL);
	}
	array = object_put_array(root, "disks");
	for_each_disk(disk, &diagnosis->disks)
		json_object_array_add(array, json_object_new_string(disk->name));
	array = object_put_array(root, "findings");
	for_each_finding(finding, diagnosis)
		put_finding(array_append_object(array), finding);
	object_print(root);
}

static enum exit_status check(const char *path, enum use uses, bool json)
{
	struct diagnosis diagnosis;
	enum exit_status status = require_file_or_directory(path);

	if (status)
		return status;

	status = diagnosis_make(&diagnosis, path, uses);
	if (!status) {
		if (json)
			print_json(&diagnosis, path);
		else
			print_text(&diagnosis);
		status = diagnosis_exit_status(&diagnosis, uses);
	}
	diagnosis_free(&diagnosis);
	return status;
}

static enum exit_status parse_use(const char *text, enum use *use)
{
	static const char *const words[] = { "reading", "recording", NULL };
	unsigned int index;
	enum exit_status status = parse_word("use", text, words, &index);

	*use = !status && index ? USE_RECORDING : USE_READING;
	return status;
}

static enum exit_status run(int argc, char **argv)
{
	enum exit_status status = EXIT_OK;
	enum use uses = USE_BOTH;
	const char *path = NULL;
	bool json = false;
	const struct command_option options[] = {
		{ "for", 'f', .has_value = true },
		{ "json", 'J', .flag = &json },
		{ 0 },
	};

	while (!status && command_option(&check_command, argc, argv, options) >= 0)
		status = parse_use(optarg, &uses);
	if (!status && optind == argc && uses == USE_BOTH)
		return enabled_disks_check(json);
	if (!status)
		status = command_operand(&check_command, argc, argv, "path", &path);
	return status ? status : check(path, uses, json);
}

const struct command check_command = {
	.name = "check",
	.summary = "say whether a path can have a guarantee, and what would fix it",
	.run = run,
	.help = help,
};
