// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <inttypes.h>
#include <unistd.h>

#include "shared/probe/client.h"
#include "shared/title/commands.h"
#include "src/steadyctl/steadyctl.h"

enum listing {
	LIST_SUMMARY,
	LIST_JSON,
	LIST_UNITS,
	LIST_SCHEDULE
};

struct request {
	struct index_home home;
	bool fresh;
	enum listing listing;
};

static const char help[] =
	"Usage: steadyctl index [OPTION]... FILE\n"
	"Record each frame of a media file, unless its index is up to date, and describe it.\n"
	"The index goes beside the file, as FILE" INDEX_SUFFIX ", or if it cannot, into a cache.\n"
	"The rate auto and steady-serve then reserve the file's own schedule.\n"
	"\n"
	"  -c, --cache DIRECTORY  keep the index there\n"
	"  -f, --force            make it anew\n"
	"  -J, --json             print JSON\n"
	"  -u, --units            print each unit, as CSV\n"
	"  -s, --schedule         print the bytes of each second, as a schedule file";

static void print_units(const struct steady_index *index)
{
	struct index_walk walk = { .index = index };
	const struct steady_unit *unit;

	puts("unit,track,time_ns,due_ns,offset,size,key,disposable,lost,stored_offset");
	while ((unit = steady_index_next(&walk)))
		printf("%" PRIu64 ",%u,%" PRId64 ",%" PRId64 ",%" PRIu64 ",%u,%d,%d,%d,%" PRIu64
		       "\n",
		       walk.number - 1, unit->track, unit->time_ns, unit->due_ns, unit->offset,
		       unit->size, !!(unit->flags & STEADY_UNIT_KEY),
		       !!(unit->flags & STEADY_UNIT_DISPOSABLE), !!(unit->flags & STEADY_UNIT_LOST),
		       unit->stored_offset);
}

static void print_schedule(const struct steady_slots *slots)
{
	puts("# slot 1s");
	for (size_t i = 0; i < slots->count; i++)
		printf("%" PRIu64 "\n", slots->bytes[i]);
}

static enum exit_status store(const struct index_home *home, const struct steady_index *index,
			      char *path)
{
	int ret = home->cache ? -EROFS : sidecar_store(home, SIDECAR_BESIDE, index, path);

	if (ret == -EROFS || ret == -EACCES || ret == -EPERM || ret == -ENAMETOOLONG)
		ret = sidecar_store(home, SIDECAR_CACHE, index, path);
	return ret ? fail_errno(ret, "cannot write the index %s", path) : EXIT_OK;
}

static enum exit_status list(const struct request *request, const struct steady_index *index,
			     const char *written)
{
	struct json_object *title;

	if (request->listing == LIST_UNITS) {
		print_units(index);
		return EXIT_OK;
	}
	if (request->listing == LIST_SCHEDULE) {
		print_schedule(&index->summary.schedule);
		return EXIT_OK;
	}

	title = title_describe(request->home.path, index);
	if (*written)
		object_put_text(title, "index", written);
	return title_print(title, request->listing == LIST_JSON);
}

static enum exit_status take_options(struct request *request, int argc, char **argv)
{
	const struct command_option options[] = {
		{ "cache", 'c', .text = &request->home.cache },
		{ "force", 'f', .flag = &request->fresh },
		{ "json", 'J', .has_value = false },
		{ "units", 'u', .has_value = false },
		{ "schedule", 's', .has_value = false },
		{ 0 },
	};
	int option;

	while ((option = command_option(&index_command, argc, argv, options)) >= 0) {
		if (request->listing)
			return fail(EXIT_USAGE, "give one of --json, --units and --schedule");
		request->listing = option == 'J' ? LIST_JSON :
				   option == 'u' ? LIST_UNITS :
						   LIST_SCHEDULE;
	}
	return command_operand(&index_command, argc, argv, "file", &request->home.path);
}

static enum exit_status run(int argc, char **argv)
{
	struct request request = { .home.fd = -1 };
	struct steady_index *index = NULL;
	char written[PATH_MAX] = "";
	bool is_new = false;
	enum exit_status status = take_options(&request, argc, argv);

	if (!status)
		status = title_open(request.home.path, &request.home.fd);
	if (!status)
		status = title_index(&request.home, request.fresh, &index, &is_new);
	if (!status && is_new)
		status = store(&request.home, index, written);
	if (!status)
		status = list(&request, index, written);
	steady_index_free(index);
	if (request.home.fd >= 0)
		close(request.home.fd);
	return status;
}

const struct command index_command = {
	.name = "index",
	.summary = "record the frames of a media file, and so its schedule",
	.run = run,
	.help = help,
};
