/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_PROFILE_STORE_H
#define STEADY_PROFILE_STORE_H

#include "shared/profile/records.h"

#define STORE_DIRECTORY "/var/lib/steady"
#define STORE_VARIABLE "STEADY_STATE_DIR"

const char *store_directory(void);

/* Reads a profile from any file. */
enum exit_status store_read_file(const char *path, struct profile *profile);

/* Reads @disk's own profile. That there is none is no failure, and is told by @found. */
enum exit_status store_fetch(const struct disk *disk, struct profile *profile, bool *found);

/* The same, where there must be one. */
enum exit_status store_require(const struct disk *disk, struct profile *profile);

/* Replaces @disk's profile. A damaged one is kept beside it. */
enum exit_status store_save(const struct disk *disk, const struct profile *profile);

bool profile_is_of(const struct profile *profile, const struct disk *disk);

/* Measures @disk, and stores nothing. Without a @scratch_path it only reads. */
enum exit_status profile_measure(const struct disk *disk, const char *scratch_path,
				 measurement_observer *observer, struct profile *profile);

#endif
