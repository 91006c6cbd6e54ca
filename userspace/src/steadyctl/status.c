// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "src/steadyctl/steadyctl.h"

enum {
	DISKS,
	STREAMS,
	SECTIONS
};

struct section {
	const char *name;
	enum exit_status (*list)(const struct disk *only, struct json_object *rows);
	struct table table;
	bool is_wanted;
	struct json_object *rows;
};

struct request {
	struct section sections[SECTIONS];
	char *columns;
	bool all_columns;
	bool json;
};

static const char help[] =
	"Usage: steadyctl [status] [OPTION]... [DISK]\n"
	"Show the disks that use steady, and their streams.\n"
	"\n"
	"  -d, --disks        show only the disks\n"
	"  -s, --streams      show only the streams\n"
	"  -o, --output LIST  show these columns; +LIST adds to the usual ones\n"
	"  -O, --output-all   show all columns\n"
	"  -b, --bytes        show exact numbers, in the units that the JSON keys name\n"
	"  -n, --noheadings   leave the headings out\n"
	"  -J, --json         print JSON, with all columns unless --output is given\n"
	"\n"
	"Columns of disks:";

static void help_columns(void)
{
	table_help(&inventory_disk_table);
	puts("\nColumns of streams:");
	table_help(&inventory_stream_table);
}

static void parse(int argc, char **argv, struct request *request)
{
	struct section *disks = &request->sections[DISKS], *streams = &request->sections[STREAMS];
	const struct command_option options[] = {
		{ "disks", 'd', .flag = &disks->is_wanted },
		{ "streams", 's', .flag = &streams->is_wanted },
		{ "output", 'o', .has_value = true },
		{ "output-all", 'O', .flag = &request->all_columns },
		{ "bytes", 'b', .flag = &disks->table.raw_numbers },
		{ "noheadings", 'n', .flag = &disks->table.no_headings },
		{ "json", 'J', .flag = &request->json },
		{ 0 },
	};

	while (command_option(&status_command, argc, argv, options) >= 0)
		request->columns = optarg;
	streams->table.raw_numbers = disks->table.raw_numbers;
	streams->table.no_headings = disks->table.no_headings;
	if (!disks->is_wanted && !streams->is_wanted)
		disks->is_wanted = streams->is_wanted = true;
}

/* A name goes to every table that has it. */
static enum exit_status choose_listed(struct section *sections, char *list)
{
	const char *name = strtok_r(list, "+, ", &list);

	if (!name)
		return fail(EXIT_USAGE, "--output needs a column; see 'steadyctl status --help'");
	for (; name; name = strtok_r(NULL, "+, ", &list)) {
		bool is_known = false;

		for (int i = 0; i < SECTIONS; i++)
			is_known |= sections[i].is_wanted && table_choose(&sections[i].table, name);
		if (!is_known)
			return fail(EXIT_USAGE,
				    "unknown column '%s'; see 'steadyctl status --help'", name);
	}
	return EXIT_OK;
}

static enum exit_status choose_columns(struct request *request)
{
	for (int i = 0; i < SECTIONS; i++) {
		struct section *section = &request->sections[i];

		if (!section->is_wanted)
			continue;
		if (request->all_columns || (request->json && !request->columns))
			table_choose_all(&section->table);
		else if (!request->columns || request->columns[0] == '+')
			table_choose_defaults(&section->table);
	}
	return request->columns ? choose_listed(request->sections, request->columns) : EXIT_OK;
}

static enum exit_status print_document(const struct section *sections)
{
	struct json_object *root = json_object_new_object();

	for (int i = 0; i < SECTIONS; i++)
		if (sections[i].rows)
			json_object_object_add(root, sections[i].name,
					       table_to_json(&sections[i].table, sections[i].rows));
	object_print(root);
	return EXIT_OK;
}

static enum exit_status print_tables(const struct section *sections)
{
	enum exit_status status = EXIT_OK;
	bool is_first = true;

	for (int i = 0; i < SECTIONS && !status; i++) {
		if (!sections[i].rows || !json_object_array_length(sections[i].rows))
			continue;
		if (!is_first)
			putchar('\n');
		is_first = false;
		status = table_print(&sections[i].table, sections[i].rows);
	}
	return status;
}

/* What could be listed is shown, even if the rest could not. */
static enum exit_status show(struct request *request, const struct disk *only)
{
	struct section *sections = request->sections;
	enum exit_status listed = EXIT_OK, printed;

	for (int i = 0; i < SECTIONS && !listed; i++) {
		if (!sections[i].table.nr_chosen)
			continue;
		sections[i].rows = json_object_new_array();
		listed = sections[i].list(only, sections[i].rows);
	}

	printed = request->json ? print_document(sections) : print_tables(sections);
	if (sections[DISKS].rows && !enabled_disks_warn(only) && !request->json &&
	    !json_object_array_length(sections[DISKS].rows))
		report("%s steady; run 'steadyctl enable %s'",
		       only ? "the disk does not use" : "no disk uses", only ? only->node : "DISK");

	for (int i = 0; i < SECTIONS; i++)
		json_object_put(sections[i].rows);
	return listed ? listed : printed;
}

static enum exit_status run(int argc, char **argv)
{
	struct request request = {
		.sections = {
			[DISKS] = { "disks", inventory_disks, .table = inventory_disk_table },
			[STREAMS] = { "streams", inventory_streams, .table = inventory_stream_table },
		},
	};
	enum exit_status status;
	struct disk only;

	parse(argc, argv, &request);

	status = choose_columns(&request);
	if (status || optind == argc)
		return status ? status : show(&request, NULL);
	status = command_disk(&status_command, argc, argv, &only);
	return status ? status : show(&request, &only);
}

const struct command status_command = {
	.name = "status",
	.summary = "show disks and streams (the default)",
	.run = run,
	.help = help,
	.more_help = help_columns,
};
