// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "common/control.h"
#include "common/runtime.h"
#include "ctl/command.h"
#include "common/previous.h"
#include "common/settings.h"
#include "profiler/store.h"

static void help(void)
{
	puts("Usage: steadyctl enable [OPTION]... DISK\n"
	     "Make a disk ready for streams, until the next boot: load the module, select steady,\n"
	     "and load the disk's stored profile or measure one. A partition stands for its disk.\n"
	     "A failure leaves the disk as it was.\n"
	     "\n"
	     "  -m, --measure         measure even if a profile is stored\n"
	     "\n"
	     "Settings; those that are not given stay as they are:\n" SETTINGS_HELP);
}

static enum outcome check_writable(const struct disk *disk)
{
	int fd = disk_open_attribute(disk, "queue/scheduler", O_WRONLY);

	if (fd == -EACCES)
		return fail(OUTCOME_DENIED,
			    "no permission to change the scheduler of %s; run as root", disk->name);
	if (fd < 0)
		return fail_errno(fd, "cannot change the scheduler of %s", disk->name);
	close(fd);
	return OUTCOME_OK;
}

/* modprobe follows the administrator's configuration, and says itself what went wrong. */
static enum outcome load_module(const struct disk *disk)
{
	char *const argv[] = { "modprobe", STEADY_MODULE, NULL };
	pid_t child;

	if (disk_offers(disk, STEADY_SCHEDULER))
		return OUTCOME_OK;
	if (!posix_spawnp(&child, argv[0], NULL, NULL, argv, environ) ||
	    !posix_spawn(&child, "/sbin/modprobe", NULL, NULL, argv, environ))
		waitpid(child, NULL, 0);
	if (disk_offers(disk, STEADY_SCHEDULER))
		return OUTCOME_OK;
	return fail(OUTCOME_NOT_READY, "cannot load the " STEADY_MODULE
				       " module; install it for this kernel and run depmod");
}

static enum outcome obtain(const struct disk *disk, bool must_measure, struct profile *profile)
{
	enum outcome outcome = OUTCOME_OK;
	bool found = false;

	if (!must_measure)
		outcome = store_fetch(disk, profile, &found);
	if (outcome == OUTCOME_BAD_PROFILE)
		report("run 'steadyctl enable --measure %s' to replace it", disk->node);
	if (outcome || found)
		return outcome;

	report("measuring %s, which takes up to a minute", disk->name);
	outcome = profile_measure(disk, NULL, command_progress, profile);
	if (!outcome)
		store_save(disk, profile);
	return outcome;
}

/* With no @curve, the disk has one. */
static enum outcome set_up(const struct disk *disk, const struct steady_curve *curve,
			   const struct settings *settings)
{
	const struct settings before = settings_read(disk);
	enum outcome outcome = settings_write(disk, settings);

	if (!outcome && curve)
		outcome = control_load_curve(disk, curve);
	else if (!outcome)
		control_lengthen_queue(disk);
	if (outcome)
		settings_restore(disk, &before);
	return outcome;
}

static enum outcome switch_over(const struct disk *disk, const struct steady_curve *curve,
				const struct settings *settings)
{
	struct previous previous;
	enum outcome outcome;
	sigset_t all;
	int ret;

	/* From here the work is short, and a signal must not leave it half done. */
	sigfillset(&all);
	sigprocmask(SIG_BLOCK, &all, NULL);

	if (disk_is_selected(disk))
		return set_up(disk, curve, settings);
	outcome = previous_capture(disk, &previous);
	if (outcome)
		return outcome;
	ret = disk_write(disk, "queue/scheduler", STEADY_SCHEDULER);
	if (ret)
		return fail_errno(ret, "cannot select steady on %s", disk->name);

	outcome = set_up(disk, curve, settings);
	if (!outcome)
		previous_remember(disk, &previous);
	else if (!previous_restore(disk, &previous))
		report("%s is back on %s", disk->name, previous.scheduler);
	return outcome;
}

static enum outcome check_ready(const struct disk *disk)
{
	char state[DISK_WORD_SIZE];

	disk_read(disk, "queue/iosched/state", state, sizeof(state));
	if (!strcmp(state, "bypassed"))
		return fail(
			OUTCOME_NOT_READY,
			"the watchdog has stopped scheduling %s; run 'steadyctl disable %s' first",
			disk->name, disk->node);
	return control_check_rights();
}

/* The curve comes first, so that the long part can fail or be interrupted with nothing to undo. */
static enum outcome enable(const struct disk *disk, bool must_measure,
			   const struct settings *settings)
{
	struct disk_lock lock = disk_lock(disk);
	const bool needs_curve = must_measure || !disk_is_profiled(disk);
	struct profile profile;
	enum outcome outcome = needs_curve ? obtain(disk, must_measure, &profile) : OUTCOME_OK;

	if (!outcome)
		outcome = switch_over(disk, needs_curve ? &profile.curve : NULL, settings);
	disk_unlock(lock);
	if (outcome)
		return outcome;
	report("%s is ready for streams", disk->name);
	control_warn_if_unchecked(disk);
	return OUTCOME_OK;
}

static enum outcome run(int argc, char **argv)
{
	static const struct option options[] = {
		{ "measure", no_argument, NULL, 'm' },
		SETTINGS_OPTIONS,
		COMMAND_OPTIONS_END,
	};
	enum outcome outcome = OUTCOME_OK;
	struct settings settings = { 0 };
	bool must_measure = false;
	struct previous present;
	struct disk disk;
	int option;

	while (!outcome && (option = command_option(&enable_command, argc, argv, options)) >= 0) {
		if (option == 'm')
			must_measure = true;
		else
			outcome = settings_take_option(&settings, option, optarg);
	}

	if (!outcome)
		outcome = command_disk(&enable_command, argc, argv, &disk);
	if (!outcome)
		outcome = previous_capture(&disk, &present);
	if (!outcome)
		outcome = check_writable(&disk);
	if (!outcome)
		outcome = load_module(&disk);
	if (!outcome)
		outcome = check_ready(&disk);
	return outcome ? outcome : enable(&disk, must_measure, &settings);
}

const struct command enable_command = {
	.name = "enable",
	.summary = "select steady on a disk and give it a curve",
	.run = run,
	.help = help,
};
