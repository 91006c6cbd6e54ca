// SPDX-License-Identifier: GPL-2.0
#include <time.h>

#include "shared/block/control.h"
#include "shared/block/setup.h"
#include "src/steadyctl/steadyctl.h"
#include "shared/profile/store.h"
#include "shared/block/stack.h"

enum action {
	ACTION_MEASURE_AND_LOAD,
	ACTION_MEASURE = CHAR_MAX + 1,
	ACTION_LOAD,
	ACTION_SHOW,
};

struct request {
	enum action action;
	const char *file;
	const char *scratch;
	bool json;
	bool svg;
	bool quiet;
	struct disk disk;
};

static const char help[] =
	"Usage: steadyctl profile [--no-load] [--scratch FILE] DISK\n"
	"       steadyctl profile --load [--file FILE] DISK\n"
	"       steadyctl profile --show DISK | --show --file FILE\n"
	"Measure a disk, store its profile, load the curve and print it. The measurement\n"
	"is safe on a mounted disk, and takes up to a minute. Without --scratch it only reads.\n"
	"\n"
	"  -s, --scratch FILE  measure writes too, in FILE: a new file on DISK, which is removed\n"
	"      --no-load       measure and store only; the disk need not use steady\n"
	"      --load          load the stored profile without measuring\n"
	"      --show          print the stored profile and change nothing\n"
	"  -f, --file FILE     with --load or --show: use FILE, not the stored profile\n"
	"  -J, --json          print the profile as JSON, as it is stored\n"
	"  -S, --svg           print a plot of its curves, as SVG\n"
	"  -q, --quiet         print neither progress nor the profile\n"
	"\n"
	"Profiles are stored in $" STORE_VARIABLE ", or else in " STORE_DIRECTORY ".";

static enum exit_status parse(int argc, char **argv, struct request *request)
{
	const struct command_option options[] = {
		{ "no-load", ACTION_MEASURE, .has_value = false },
		{ "load", ACTION_LOAD, .has_value = false },
		{ "show", ACTION_SHOW, .has_value = false },
		{ "file", 'f', .text = &request->file },
		{ "scratch", 's', .text = &request->scratch },
		{ "json", 'J', .flag = &request->json },
		{ "svg", 'S', .flag = &request->svg },
		{ "quiet", 'q', .flag = &request->quiet },
		{ 0 },
	};
	int option;

	while ((option = command_option(&profile_command, argc, argv, options)) >= 0) {
		if (request->action && (int)request->action != option)
			return fail(EXIT_USAGE, "give only one of --no-load, --load and --show");
		request->action = option;
	}

	if (request->json && request->svg)
		return fail(EXIT_USAGE, "give only one of --json and --svg");
	if (request->scratch && (request->action == ACTION_LOAD || request->action == ACTION_SHOW))
		return fail(EXIT_USAGE, "--scratch is for measuring, not for --load or --show");
	if (request->file && request->action != ACTION_LOAD && request->action != ACTION_SHOW)
		return fail(EXIT_USAGE,
			    "--file needs --load or --show; to save a profile, redirect --json");
	if (!request->file || request->action != ACTION_SHOW)
		return command_disk(&profile_command, argc, argv, &request->disk);
	return optind < argc ? fail(EXIT_USAGE, "--show takes a disk or --file, not both") :
			       EXIT_OK;
}

static enum exit_status read_profile(const struct request *request, struct profile *profile)
{
	return request->file ? store_read_file(request->file, profile) :
			       store_require(&request->disk, profile);
}

static enum exit_status check_loadable(const struct disk *disk)
{
	enum exit_status status;

	if (stack_is_needed(disk))
		return fail(
			EXIT_USAGE,
			"%s is stacked on other devices; name one of the disks that 'lsblk --inverse %s' lists",
			disk->name, disk->node);
	status = control_check_selected(disk);
	return status ? status : control_check_rights();
}

static enum exit_status load(const struct request *request, struct profile *profile)
{
	const struct disk *disk = &request->disk;
	enum exit_status status = read_profile(request, profile);
	struct disk_lock lock;

	if (!status)
		status = check_loadable(disk);
	if (status)
		return status;

	/* A measurement under way would replace this curve when it ends. */
	lock = disk_lock(disk);
	status = control_load_curve(disk, &profile->curve);
	disk_unlock(lock);
	if (!status && !profile_is_of(profile, disk))
		report("warning: the profile was measured on another disk (%s); the guarantee holds only if %s is as fast",
		       profile->identity, disk->name);
	return status;
}

/* steadyd starts measuring as soon as steady is selected, and once is enough. */
static bool was_measured_since(const struct disk *disk, time_t start, struct profile *profile)
{
	bool found;

	return !store_fetch(disk, profile, &found) && found &&
	       profile->measured_unix_time >= (uint64_t)start &&
	       profile->measured_unix_time <= (uint64_t)time(NULL);
}

static enum exit_status measure(const struct request *request, struct profile *profile)
{
	const bool loads = request->action == ACTION_MEASURE_AND_LOAD;
	const struct disk *disk = &request->disk;
	enum exit_status status = loads ? check_loadable(disk) : EXIT_OK;
	enum exit_status stored = EXIT_OK;
	const time_t start = time(NULL);
	struct disk_lock lock;

	if (status)
		return status;

	lock = disk_lock(disk);
	if (request->scratch || !lock.waited || !was_measured_since(disk, start, profile)) {
		status = profile_measure(disk, request->scratch,
					 request->quiet ? NULL : command_progress, profile);
		if (!status)
			stored = store_save(disk, profile);
	}
	if (!status)
		status = loads ? control_load_curve(disk, &profile->curve) : stored;
	disk_unlock(lock);
	return status;
}

static enum exit_status run(int argc, char **argv)
{
	struct request request = { 0 };
	struct profile profile;
	enum exit_status status = parse(argc, argv, &request);

	if (status)
		return status;
	if (request.action == ACTION_SHOW)
		status = read_profile(&request, &profile);
	else if (request.action == ACTION_LOAD)
		status = load(&request, &profile);
	else
		status = measure(&request, &profile);

	if (status || request.quiet)
		return status;
	if (request.svg)
		plot_profile(&profile);
	else if (request.json)
		object_print(profile_to_json(&profile));
	else
		status = chart_profile(&profile);
	return status;
}

const struct command profile_command = {
	.name = "profile",
	.summary = "measure a disk and load its curve",
	.run = run,
	.help = help,
};
