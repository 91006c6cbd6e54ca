// SPDX-License-Identifier: GPL-2.0
#include <inttypes.h>
#include <unistd.h>

#include "shared/block/setup.h"
#include "src/steadyctl/steadyctl.h"

#define SEE_HELP "; see 'steadyctl disable --help'"

struct request {
	bool force;
	bool is_temporary;
	bool all;
};

static const char help[] =
	"Usage: steadyctl disable [OPTION]... DEVICE|MOUNT-POINT...\n"
	"       steadyctl disable [OPTION]... --all\n"
	"Give disks back the schedulers that they had before 'steadyctl enable'. Their stored\n"
	"profiles are kept, and their settings are not. A partition, a device of LVM, LUKS\n"
	"or md, or a mount point stands for all the disks under it.\n"
	"\n"
	"  -a, --all        every disk, even those that are not attached now\n"
	"  -f, --force      revoke running streams; their files still read, as best effort\n"
	"  -t, --temporary  only until the next boot; the settings are kept";

static int64_t count_streams(const struct disk *disk)
{
	int64_t streams = 0;

	if (disk_is_selected(disk))
		disk_read_number(disk, "queue/iosched/streams", &streams);
	return streams;
}

static enum exit_status check_idle(const struct disk_set *disks)
{
	for_each_disk(disk, disks) {
		const int64_t streams = count_streams(disk);

		if (streams)
			return fail(
				EXIT_BUSY,
				"%s has %" PRId64
				" running stream%s; stop what 'steadyctl' lists, or revoke with --force",
				disk->name, streams, streams == 1 ? "" : "s");
	}
	return EXIT_OK;
}

static enum exit_status give_back(const struct disk *disk)
{
	const int64_t streams = count_streams(disk);
	struct saved_scheduler previous;
	enum exit_status status;

	saved_scheduler_recall(disk, &previous);
	status = saved_scheduler_restore(disk, &previous);
	if (status)
		return status;
	saved_scheduler_forget(disk);
	if (streams)
		report("revoked %" PRId64 " stream%s", streams, streams == 1 ? "" : "s");
	report("%s now uses %s", disk->name, previous.scheduler);
	return EXIT_OK;
}

static enum exit_status disable(const struct request *request, const struct disk *disk)
{
	const bool was_selected = disk_is_selected(disk);
	const bool was_stored = enabled_read(disk).exists;
	const bool pauses = !geteuid() && (was_stored || enabled_is_settled(disk));
	enum exit_status status;

	/* First, or the daemon would report that the disk has been taken. */
	if (pauses)
		enabled_pause(disk);
	status = was_selected ? give_back(disk) : EXIT_OK;
	if (status && pauses)
		enabled_settle(disk);
	if (!status && !request->is_temporary)
		status = enabled_write(disk, &(const struct enabled){ .exists = false });
	if (status)
		return status;

	if (!was_selected)
		report("%s does not use steady; %s", disk->name,
		       was_stored && !request->is_temporary ? "nor will it at the next boot" :
							      "nothing changed");
	return EXIT_OK;
}

/* One disk that fails does not keep the others on steady. */
static enum exit_status disable_all(const struct request *request, const struct disk_set *disks)
{
	enum exit_status status = request->force ? EXIT_OK : check_idle(disks);

	if (status)
		return status;
	for_each_disk(disk, disks) {
		const enum exit_status own = disable(request, disk);

		status = status ? status : own;
	}
	if (!geteuid())
		stack_loader_refresh(NULL);
	if (!status && request->all && !request->is_temporary)
		status = enabled_clear();
	return status;
}

static bool is_enabled(const struct disk *disk)
{
	return disk_is_selected(disk) || (enabled_is_settled(disk) && !enabled_is_paused(disk));
}

static enum exit_status run(int argc, char **argv)
{
	struct operands operands = { 0 };
	struct request request = { 0 };
	enum exit_status status;
	const struct command_option options[] = {
		{ "all", 'a', .flag = &request.all },
		{ "force", 'f', .flag = &request.force },
		{ "temporary", 't', .flag = &request.is_temporary },
		{ 0 },
	};

	command_option(&disable_command, argc, argv, options);
	if (request.all && optind < argc)
		return fail(EXIT_USAGE, "disable takes --all or disks, not both" SEE_HELP);
	if (!request.all && optind == argc)
		return fail(EXIT_USAGE, "disable needs a disk, a mount point or --all" SEE_HELP);

	status = request.all ? disk_set_fill(&operands.disks, is_enabled) :
			       operands_resolve(&operands, argv + optind, OPERANDS_LENIENT);
	if (!status)
		status = disable_all(&request, &operands.disks);
	operands_free(&operands);
	return status;
}

const struct command disable_command = {
	.name = "disable",
	.summary = "give disks their previous schedulers back",
	.run = run,
	.help = help,
};
