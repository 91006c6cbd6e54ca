/* SPDX-License-Identifier: GPL-2.0 */
/* What is stored about a disk, under its identity: its profile, and whether it is enabled. */
#ifndef STEADY_PROFILE_RECORDS_H
#define STEADY_PROFILE_RECORDS_H

#include <limits.h>
#include <linux/steady.h>

#include "shared/block/disk.h"
#include "shared/block/settings.h"
#include "shared/util/document.h"

#define IDENTITY_SIZE 1024

struct identity {
	/* Printable. Two disks are the same if this is. */
	char text[IDENTITY_SIZE];
	/* For a file name, with room for suffixes. Different disks may share it. */
	char label[NAME_MAX - 32];
	/* Otherwise the disk has no serial number, and this holds only while it is attached. */
	bool is_lasting;
};

struct identity identity_of(const struct disk *disk);

/* A curve, and the disk and time at which it was measured. */
struct profile {
	char identity[IDENTITY_SIZE];
	uint64_t measured_unix_time;
	struct steady_curve curve;
};

/* Called after every IO. Returning false ends the measurement, which then fails quietly. */
typedef bool measurement_observer(const struct disk *disk, unsigned int percent);

static inline bool profile_has_writes(const struct profile *profile)
{
	return profile->curve.writes.points[0].mean;
}

struct json_object *profile_to_json(const struct profile *profile);

/* Returns 0 or -errno; -EBADMSG comes with a reason. */
int profile_read(const char *path, struct profile *profile, struct error_text *why);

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

struct enabled_file {
	char path[PATH_MAX];
	char identity[IDENTITY_SIZE];
	/* Empty if the record can be used. */
	struct error_text damage;
};

struct enabled_files {
	struct enabled_file *items;
	size_t count;
};

/* Appends every record. Returns 0 or -errno, and says nothing. */
int enabled_list(struct enabled_files *files);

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
/* Also true of a disk that was enabled without a record. */
bool enabled_is_settled(const struct disk *disk);

/* A paused disk has left steady on purpose. Settling it again ends that. */
void enabled_pause(const struct disk *disk);
bool enabled_is_paused(const struct disk *disk);

/* So has one that `steadyctl try` compares with another scheduler. Settling ends that too. */
void enabled_begin_trial(const struct disk *disk);
void enabled_end_trial(const struct disk *disk);
bool enabled_is_on_trial(const struct disk *disk);

#endif
