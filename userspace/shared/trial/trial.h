/* SPDX-License-Identifier: GPL-2.0 */
/* A trial of steady on the user's own disks and files, as `steadyctl try` makes it. */
#ifndef STEADY_TRIAL_TRIAL_H
#define STEADY_TRIAL_TRIAL_H

#include "shared/block/topology.h"
#include "shared/trial/round.h"
#include "shared/trial/testbed.h"

struct trial {
	/* With no players, it chooses a number that the disks should carry with ease. */
	struct workload workload;
	struct volume volume;
	struct films films;
	struct testbed testbed;
	/* How many streams the profiles promise, each disk by itself. */
	uint64_t planned;
	struct round_result results[ROUND_KINDS];
	uint64_t disk_bytes[ROUND_KINDS];
	/* Of the file system's device, in the round without steady. */
	int64_t read_ahead_kb;
};

/* Runs the trial of the workload in @trial, which is otherwise zero. Free it even if this fails. */
enum exit_status trial_run(struct trial *trial, const char *path, measurement_observer *observer);
void trial_free(struct trial *trial);

#endif
