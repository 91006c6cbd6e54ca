// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

#include "shared/block/control.h"
#include "shared/block/faults.h"
#include "shared/util/alloc.h"
#include "shared/util/scoped.h"
#include "shared/block/setup.h"
#include "src/steadyctl/steadyctl.h"
#include "shared/profile/store.h"

struct request {
	bool must_measure;
	bool is_temporary;
	struct settings settings;
	struct operands operands;
};

/* The work on one disk. */
struct job {
	const struct disk *disk;
	struct disk_lock lock;
	bool needs_curve;
	struct profile profile;
	struct enabled stored;
	struct selection selection;
	bool is_selected;
	bool is_stored;
};

static const char help[] =
	"Usage: steadyctl enable [OPTION]... DEVICE|MOUNT-POINT...\n"
	"Make disks ready for streams: load the module, select steady, and load each disk's\n"
	"stored profile or measure one. steadyd does so again at each boot. A partition, a\n"
	"device of LVM, LUKS or md, or a mount point stands for all the disks under it.\n"
	"A failure leaves every disk as it was.\n"
	"\n"
	"  -m, --measure         measure even if a profile is stored\n"
	"  -t, --temporary       only until the next boot\n"
	"\n"
	"Settings; those that are not given stay as they are:\n" SETTINGS_HELP
	"\n\nThe most that one user other than root may reserve:\n" USER_LIMIT_HELP;

static enum exit_status check_writable(const struct disk *disk)
{
	int fd = disk_open_attribute(disk, "queue/scheduler", O_WRONLY);

	if (fd == -EACCES)
		return fail(EXIT_DENIED, "no permission to change the scheduler of %s; run as root",
			    disk->name);
	if (fd < 0)
		return fail_errno(fd, "cannot change the scheduler of %s", disk->name);
	close(fd);
	return EXIT_OK;
}

static enum exit_status obtain(const struct disk *disk, bool must_measure, struct profile *profile)
{
	enum exit_status status = EXIT_OK;
	bool found = false;

	if (!must_measure)
		status = store_fetch(disk, profile, &found);
	if (status == EXIT_BAD_PROFILE)
		report("run 'steadyctl enable --measure %s' to replace it", disk->node);
	if (status || found)
		return status;

	report("measuring %s, which takes up to a minute", disk->name);
	status = profile_measure(disk, NULL, command_progress, profile);
	if (!status)
		store_save(disk, profile);
	return status;
}

static enum exit_status check_ready(const struct disk *disk)
{
	char state[DISK_WORD_SIZE];

	disk_read(disk, "queue/iosched/state", state, sizeof(state));
	if (!strcmp(state, "bypassed"))
		return fail(
			EXIT_NOT_READY,
			"the watchdog has stopped scheduling %s; run 'steadyctl disable %s' first",
			disk->name, disk->node);
	return control_check_rights();
}

static enum exit_status check_all(const struct disk_set *disks)
{
	enum exit_status status = EXIT_OK;

	for (size_t i = 0; !status && i < disks->count; i++)
		status = check_writable(&disks->items[i]);
	for (size_t i = 0; !status && i < disks->count; i++) {
		status = module_load(&disks->items[i]);
		if (!status)
			status = check_ready(&disks->items[i]);
	}
	return status;
}

static enum exit_status prepare(const struct request *request, struct job *job)
{
	job->lock = disk_lock(job->disk);
	job->stored = enabled_read(job->disk);
	job->needs_curve = request->must_measure || !disk_is_profiled(job->disk);
	return job->needs_curve ? obtain(job->disk, request->must_measure, &job->profile) : EXIT_OK;
}

static enum exit_status switch_over(const struct request *request, struct job *job)
{
	struct settings settings = { 0 };
	enum exit_status status;

	if (!disk_is_selected(job->disk))
		settings = job->stored.settings;
	settings_merge(&settings, &request->settings);
	status = selection_make(&job->selection, job->disk,
				job->needs_curve ? &job->profile.curve : NULL, &settings);
	job->is_selected = !status;
	return status;
}

static enum exit_status store(const struct request *request, struct job *job)
{
	struct enabled enabled = { .exists = true, .settings = job->stored.settings };
	enum exit_status status;

	if (!identity_of(job->disk).is_lasting) {
		report("warning: %s has no serial number to know it by, so it is enabled only until the next boot",
		       job->disk->name);
		return EXIT_OK;
	}

	settings_merge(&enabled.settings, &request->settings);
	status = enabled_write(job->disk, &enabled);
	if (status)
		report("--temporary enables %s without a record, until the next boot",
		       job->disk->name);
	job->is_stored = !status;
	return status;
}

static void undo(const struct job *jobs, size_t count)
{
	while (count--) {
		if (jobs[count].is_stored)
			enabled_write(jobs[count].disk, &jobs[count].stored);
		if (jobs[count].is_selected)
			selection_undo(&jobs[count].selection);
	}
	stack_loader_refresh(NULL);
}

static void warn_of_links(const struct disk_set *disks)
{
	struct faults faults = { 0 };

	for_each_disk(disk, disks) {
		faults_find_hidden_cache(&faults, disk);
		faults_find_shared_link(&faults, disk);
	}
	for_each_fault(fault, &faults) {
		auto_free char *line = fault_line(fault);

		report("warning: %s", line);
	}
	faults_free(&faults);
}

static void conclude(const struct request *request)
{
	if (!request->is_temporary)
		enabled_share(&request->settings);
	for_each_disk(disk, &request->operands.disks) {
		enabled_settle(disk);
		report("%s is ready for streams", disk->name);
		control_warn_if_unchecked(disk);
	}
	warn_of_links(&request->operands.disks);
}

/* This work is short, and a signal must not leave it half done. */
static enum exit_status commit(const struct request *request, struct job *jobs, size_t count)
{
	enum exit_status status = EXIT_OK;
	sigset_t all;

	sigfillset(&all);
	sigprocmask(SIG_BLOCK, &all, NULL);

	for (size_t i = 0; !status && i < count; i++)
		status = switch_over(request, &jobs[i]);
	if (!status)
		status = stack_loader_refresh(&request->operands.devices);
	for (size_t i = 0; !status && !request->is_temporary && i < count; i++)
		status = store(request, &jobs[i]);

	if (status)
		undo(jobs, count);
	else
		conclude(request);
	return status;
}

/*
 * The curves come first, so that the long part can fail or be interrupted with nothing to undo.
 * Everyone locks disks in the order of their names.
 */
static enum exit_status enable(const struct request *request)
{
	const struct disk_set *disks = &request->operands.disks;
	struct job *jobs = alloc_zeroed(disks->count * sizeof(*jobs));
	enum exit_status status = EXIT_OK;
	size_t count;

	for (count = 0; !status && count < disks->count; count++) {
		jobs[count].disk = &disks->items[count];
		status = prepare(request, &jobs[count]);
	}
	if (!status)
		status = commit(request, jobs, count);
	while (count--)
		disk_unlock(jobs[count].lock);
	free(jobs);
	return status;
}

static enum exit_status run(int argc, char **argv)
{
	enum exit_status status = EXIT_OK;
	struct request request = { 0 };
	int option;
	const struct command_option options[] = {
		{ "measure", 'm', .flag = &request.must_measure },
		{ "temporary", 't', .flag = &request.is_temporary },
		SETTINGS_OPTIONS,
		USER_LIMIT_OPTIONS,
		{ 0 },
	};

	while (!status && (option = command_option(&enable_command, argc, argv, options)) >= 0)
		status = settings_take_option(&request.settings, option, optarg);
	if (status)
		return status;
	if (optind == argc)
		return fail(EXIT_USAGE,
			    "enable needs a disk or a mount point; see 'steadyctl enable --help'");

	status = operands_resolve(&request.operands, argv + optind, OPERANDS_STRICT);
	if (!status)
		status = check_all(&request.operands.disks);
	if (!status)
		status = enable(&request);
	operands_free(&request.operands);
	return status;
}

const struct command enable_command = {
	.name = "enable",
	.summary = "make disks, or those under a mount point, ready for streams",
	.run = run,
	.help = help,
};
