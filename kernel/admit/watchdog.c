// SPDX-License-Identifier: GPL-2.0
/*
 * The watchdog.
 *
 * Steady has no reason to leave the disk idle for more than milliseconds while
 * it holds a request. If it does, its schedule is broken, and data matters more
 * than promises: the streams are revoked and all IO passes straight through.
 *
 * Only time in which we were asked and declined counts. A disk that is slow,
 * quiesced or recovering from an error is not our fault, and does not ask.
 */
#include "admit/api.h"

#define PERIOD		(HZ / 2)
#define LIMIT_NS	(3ULL * NSEC_PER_SEC)

void steady_watchdog_note(struct steady_disk *disk, bool dispatched, u64 now)
{
	struct steady_watchdog *watchdog = &disk->watchdog;

	lockdep_assert_held(&disk->lock);

	if (dispatched || !steady_disk_held(disk) || disk->inflight.count ||
	    disk->inflight.charged_ns > now) {
		watchdog->stuck_since_ns = 0;
		watchdog->stuck_ns = 0;
		return;
	}

	watchdog->stuck_since_ns = watchdog->stuck_since_ns ?: now;
	watchdog->stuck_ns = now - watchdog->stuck_since_ns;
	queue_delayed_work(steady_clock_wq, &watchdog->work, PERIOD);
}

static void steady_watchdog_fire(struct steady_disk *disk, unsigned int held, u64 stuck_ns)
{
	char *reason = disk->watchdog.reason;

	steady_admission_lock();
	steady_admission_lock_disk(disk);
	if (disk->state == STEADY_DISK_RUNNING) {
		snprintf(reason, sizeof(disk->watchdog.reason),
			 "held %u requests from an idle disk for %llu ms, with %u streams", held,
			 div_u64(stuck_ns, NSEC_PER_MSEC), disk->admission.load.streams);
		pr_err("steady: %s: %s; revoking them and passing all IO through\n",
		       disk->queue->disk->disk_name, reason);
		steady_revoke_all(disk, STEADY_DISK_BYPASSED);
	}
	steady_admission_unlock();
}

static void steady_watchdog_work(struct work_struct *work)
{
	struct steady_disk *disk = container_of(work, struct steady_disk, watchdog.work.work);
	unsigned int held;
	u64 stuck_ns;

	/* Asking again heals a lost wake-up, or else brings us back here. */
	spin_lock_bh(&disk->lock);
	held = steady_disk_held(disk);
	stuck_ns = disk->watchdog.stuck_ns;
	if (held)
		steady_disk_run(disk);
	spin_unlock_bh(&disk->lock);

	if (stuck_ns >= LIMIT_NS)
		steady_watchdog_fire(disk, held, stuck_ns);
}

void steady_watchdog_init(struct steady_watchdog *watchdog)
{
	INIT_DELAYED_WORK(&watchdog->work, steady_watchdog_work);
}
