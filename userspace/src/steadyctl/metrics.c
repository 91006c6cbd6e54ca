// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "shared/util/replace.h"
#include "src/steadyctl/steadyctl.h"

struct request {
	const char *path;
	bool disks_only;
	bool with_names;
};

struct readings {
	struct json_object *enabled, *disks, *legs;
};

static const char help[] =
	"Usage: steadyctl metrics [--disks] [--output FILE [--names]]\n"
	"Print the counters of all disks and streams, in Prometheus' text format.\n"
	"\n"
	"  -d, --disks        leave the streams out; anyone may then run it\n"
	"  -o, --output FILE  replace FILE in one step, as node_exporter's textfile\n"
	"                     collector needs; all users can read it\n"
	"      --names        put the names of the streams' files in FILE all the same\n"
	"\n"
	"Example: steadyctl metrics -o /var/lib/prometheus/node-exporter/steady.prom";

static enum exit_status parse(int argc, char **argv, struct request *request)
{
	const struct command_option options[] = {
		{ "disks", 'd', .flag = &request->disks_only },
		{ "output", 'o', .text = &request->path },
		{ "names", .flag = &request->with_names },
		{ 0 },
	};
	struct stat status;

	command_option(&metrics_command, argc, argv, options);
	if (optind < argc)
		return fail(
			EXIT_USAGE,
			"metrics takes no operand, and '%s' is one; see 'steadyctl metrics --help'",
			argv[optind]);
	/* A rename would replace a link or a device itself. */
	if (request->path && !lstat(request->path, &status) && !S_ISREG(status.st_mode))
		return fail(EXIT_USAGE, "%s is not a regular file; name one, or leave --output out",
			    request->path);
	return EXIT_OK;
}

/* The draft's name does not end in .prom, so the collector passes over it. */
static enum exit_status write_file(const char *path, const struct readings *readings)
{
	char *text = NULL;
	size_t length;
	FILE *out = open_memstream(&text, &length);
	int ret = -ENOMEM;

	if (out) {
		bool is_whole;

		metrics_write(out, readings->enabled, readings->disks, readings->legs);
		is_whole = !ferror(out);
		if (!fclose(out) && is_whole)
			ret = replace_file(path, text, DURABILITY_CACHED);
	}
	free(text);
	return ret ? fail_errno(ret, "cannot write %s", path) : EXIT_OK;
}

/* A part of the metrics would pass for all of them, so a failure writes none. */
static enum exit_status collect(const struct request *request, const struct readings *readings)
{
	int ret = inventory_read_disks(NULL, readings->disks);
	enum exit_status status = ret ? fail_errno(ret, "cannot list /sys/block") : EXIT_OK;

	if (!status)
		status = enabled_disks_list(readings->enabled);
	if (!status && !request->disks_only)
		status = inventory_streams(NULL, readings->legs);
	if (status)
		return status;
	for_each_row(leg, readings->legs)
		if (request->path && !request->with_names)
			json_object_object_del(leg, "file");
	if (request->path)
		return write_file(request->path, readings);
	metrics_write(stdout, readings->enabled, readings->disks, readings->legs);
	return EXIT_OK;
}

static enum exit_status run(int argc, char **argv)
{
	struct request request = { 0 };
	enum exit_status status = parse(argc, argv, &request);
	const struct readings readings = {
		.enabled = json_object_new_array(),
		.disks = json_object_new_array(),
		.legs = json_object_new_array(),
	};

	if (!status)
		status = collect(&request, &readings);
	json_object_put(readings.enabled);
	json_object_put(readings.disks);
	json_object_put(readings.legs);
	return status;
}

const struct command metrics_command = {
	.name = "metrics",
	.summary = "print counters for Prometheus",
	.run = run,
	.help = help,
};
