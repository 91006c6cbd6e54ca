/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_ADMIT_WATCHDOG_H
#define STEADY_ADMIT_WATCHDOG_H

#include <linux/workqueue.h>

/**
 * struct steady_watchdog - notices when steady itself holds a disk up
 * @work: runs while we keep an idle disk waiting
 * @stuck_since_ns: when we began to keep an idle disk waiting, or 0
 * @stuck_ns: for how long we have been seen to
 * @reason: why it fired; under steady_admission_mutex
 */
struct steady_watchdog {
	struct delayed_work work;
	u64 stuck_since_ns;
	u64 stuck_ns;
	char reason[96];
};

struct steady_disk;

/* Set through debugfs, to test the watchdog: no lane is served. */
extern bool steady_wedged;

void steady_watchdog_init(struct steady_watchdog *watchdog);

/* To be called after each call of dispatch, with whether it yielded a request. */
void steady_watchdog_note(struct steady_disk *disk, bool dispatched, u64 now);

#endif
