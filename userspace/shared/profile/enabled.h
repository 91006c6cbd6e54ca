/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_PROFILE_ENABLED_H
#define STEADY_PROFILE_ENABLED_H

#include "shared/block/settings.h"

/* The disks that use steady across reboots: a record for each, by its identity. */

#define ENABLED_SUBDIRECTORY "enabled"

struct enabled {
	bool exists;
	/* Those that were given, not the defaults. */
	struct settings settings;
};

/* A record that cannot be used is reported, and counts as none. */
struct enabled enabled_read(const struct disk *disk);

/* Writes the record or removes it. A damaged one is kept beside its successor. */
enum exit_status enabled_write(const struct disk *disk, const struct enabled *enabled);

/* Removes every record, even of disks that are not attached. */
enum exit_status enabled_clear(void);

/* The limits on memory are for all disks, so the records that have them take these. */
void enabled_share(const struct settings *settings);

/*
 * A record is applied once each time that its disk is attached, so that nobody's later
 * choice of scheduler is undone. It is due until the disk is settled.
 */
bool enabled_is_due(const struct disk *disk);
void enabled_settle(const struct disk *disk);

#endif
