// SPDX-License-Identifier: GPL-2.0
#include <limits.h>
#include <unistd.h>

#include "common/control.h"
#include "common/runtime.h"
#include "common/util.h"
#include "daemon/worker.h"
#include "profiler/store.h"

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

static enum outcome give_curve(const struct disk *disk)
{
	struct profile profile;
	enum outcome outcome;
	bool found;

	/* A profile that cannot be read has been reported, and is as good as none. */
	store_fetch(disk, &profile, &found);
	if (!found) {
		report("measuring %s", disk->name);
		outcome = profile_measure(disk, NULL, is_still_selected, &profile);
		if (outcome)
			return outcome;
		store_save(disk, &profile);
	}

	outcome = control_load_curve(disk, &profile.curve);
	if (!outcome)
		report("%s is ready for streams, with its %s profile", disk->name,
		       found ? "stored" : "new");
	control_warn_if_unchecked(disk);
	return outcome;
}

static enum outcome attempt(const char *disk_name)
{
	enum outcome outcome = OUTCOME_OK;
	struct disk_lock lock;
	struct disk disk;

	if (disk_from_name(&disk, disk_name))
		return OUTCOME_OK;

	/* Whoever held the lock may have done the work. */
	lock = disk_lock(&disk);
	if (disk_needs_curve(&disk))
		outcome = give_curve(&disk);
	disk_unlock(lock);
	return outcome;
}

enum outcome worker_run(const char *disk_name)
{
	for (unsigned int delay = RETRY_FIRST_S;; delay = MIN(2 * delay, RETRY_MAX_S)) {
		enum outcome outcome = attempt(disk_name);

		if (outcome != OUTCOME_SPOILED)
			return outcome;
		report("will try %s again in %u s", disk_name, delay);
		sleep(delay);
	}
}
