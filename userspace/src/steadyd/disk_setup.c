// SPDX-License-Identifier: GPL-2.0
#include <limits.h>
#include <signal.h>
#include <unistd.h>

#include "shared/block/control.h"
#include "shared/block/faults.h"
#include "shared/block/setup.h"
#include "src/steadyd/daemon.h"
#include "shared/profile/store.h"
#include "shared/profile/records.h"

#define RETRY_FIRST_S 10
#define RETRY_MAX_S 900

static bool is_still_selected(const struct disk *disk, unsigned int percent)
{
	static unsigned int checked = UINT_MAX;

	if (percent == checked)
		return true;
	checked = percent;
	return disk_is_selected(disk);
}

static enum exit_status give_curve(const struct disk *disk)
{
	struct profile profile;
	enum exit_status status;
	bool found;

	/* A profile that cannot be read has been reported, and is as good as none. */
	store_fetch(disk, &profile, &found);
	if (!found) {
		report("measuring %s", disk->name);
		status = profile_measure(disk, NULL, is_still_selected, &profile);
		if (status)
			return status;
		store_save(disk, &profile);
	}

	status = control_load_curve(disk, &profile.curve);
	if (!status)
		report("%s is ready for streams, with its %s profile", disk->name,
		       found ? "stored" : "new");
	control_warn_if_unchecked(disk);
	return status;
}

/* The disk is better off with the default settings than without steady. */
static enum exit_status select_with(const struct disk *disk, const struct settings *settings)
{
	struct selection selection;
	enum exit_status status =
		selection_make(&selection, disk, NULL, &(const struct settings){ 0 });

	if (status)
		return status;
	report("%s uses steady, as it was enabled", disk->name);
	if (selection_make(&selection, disk, NULL, settings))
		report("%s goes on without its stored settings", disk->name);
	return EXIT_OK;
}

/* Selecting steady is itself an event that makes the daemon start this worker over. */
static enum exit_status apply_record(const struct disk *disk)
{
	const struct enabled enabled = enabled_read(disk);
	enum exit_status status = EXIT_OK;
	sigset_t all, before;

	sigfillset(&all);
	sigprocmask(SIG_BLOCK, &all, &before);
	if (enabled.exists)
		status = module_load(disk);
	if (enabled.exists && !status)
		status = select_with(disk, &enabled.settings);
	if (enabled.exists && !status)
		enabled_settle(disk);
	sigprocmask(SIG_SETMASK, &before, NULL);
	return status;
}

static enum exit_status attempt(const char *disk_name)
{
	enum exit_status status = EXIT_OK;
	struct disk_lock lock;
	struct disk disk;

	if (disk_from_name(&disk, disk_name))
		return EXIT_OK;

	/* Whoever held the lock may have done the work. */
	lock = disk_lock(&disk);
	if (enabled_is_due(&disk))
		status = apply_record(&disk);
	if (disk_needs_curve(&disk))
		status = give_curve(&disk);
	disk_unlock(lock);
	return status;
}

bool disk_setup_is_needed(const struct disk *known)
{
	struct disk disk;

	return !disk_from_name(&disk, known->name) &&
	       (disk_needs_curve(&disk) || enabled_is_due(&disk));
}

enum exit_status disk_setup_run(const struct disk *known)
{
	for (unsigned int delay = RETRY_FIRST_S;; delay = MIN(2 * delay, RETRY_MAX_S)) {
		enum exit_status status = attempt(known->name);

		if (status != EXIT_SPOILED && status != EXIT_BUSY)
			return status;
		report("will try %s again in %u s", known->name, delay);
		sleep(delay);
	}
}
