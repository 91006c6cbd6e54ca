/* SPDX-License-Identifier: GPL-2.0 */
/* The disks of a trial, which go from one scheduler to the other, and back to how they were. */
#ifndef STEADY_TRIAL_TESTBED_H
#define STEADY_TRIAL_TESTBED_H

#include "shared/block/setup.h"
#include "shared/block/tunables.h"
#include "shared/profile/records.h"

struct tried_disk {
	struct disk disk;
	struct disk_lock lock;
	struct profile profile;
	bool has_stored_profile;
	/* What steady runs with. */
	struct settings settings;
	/* What it is compared with: the disk's scheduler, or the one that it had before steady. */
	struct saved_scheduler peer;

	/* How it was found. */
	bool was_selected;
	bool had_saved_scheduler;
	struct tunables tunables;
};

struct testbed {
	/* The file system's whole device, which may be stacked. */
	struct disk device;
	struct tried_disk *disks;
	size_t count;
};

static inline struct tried_disk *testbed_end(const struct testbed *testbed)
{
	return testbed->disks + testbed->count;
}

/*
 * Locks the disks under @device and loads the module. It fails if they cannot be tried, or if
 * that would harm a stream. Close @testbed even then.
 */
enum exit_status testbed_open(struct testbed *testbed, const struct disk *device);
void testbed_close(struct testbed *testbed);

/* Measures the disks that have no stored profile, all at once, and stores nothing. */
enum exit_status testbed_measure(struct testbed *testbed, measurement_observer *observer);

/* Notes how the disks are. This comes before any change. */
void testbed_note(struct testbed *testbed);

/* After a failure of these two, only some disks may have changed. */
enum exit_status testbed_use_peer(const struct testbed *testbed);
enum exit_status testbed_use_steady(const struct testbed *testbed);

/* Fails if someone else has changed a disk's scheduler since. */
enum exit_status testbed_check_kept(const struct testbed *testbed, bool uses_steady);

/* Brings the disks from any state back to what was noted. */
enum exit_status testbed_restore(const struct testbed *testbed);

/* The disks' own count of what they have read. */
uint64_t testbed_bytes_read(const struct testbed *testbed);

/*
 * How many streams of @rate the disk's profile promises, up to @most. The limit on memory
 * counts only while the disk uses steady, since only then can it be read.
 */
uint64_t tried_disk_plan(const struct tried_disk *tried, uint64_t rate, uint64_t most);

#endif
