// SPDX-License-Identifier: GPL-2.0
/*
 * Taking a reservation away: because its program has closed it, or because it cannot be kept.
 */
#include <linux/poll.h>

#include "admit/api.h"
#include "core/event.h"
#include "core/trace.h"
#include "model/admission.h"

void steady_unreserve(struct steady_stream *stream)
{
	struct steady_env env = steady_env_of_disk(stream->disk);

	steady_model_release(&stream->disk->admission, &env, &stream->reservation);
}

static void steady_remove_leg(struct steady_stream *stream, enum steady_revocation why)
{
	steady_unreserve(stream);
	steady_deactivate(stream, why);
}

void steady_release(struct steady_stream *stream)
{
	struct steady_stream *leg;

	steady_admission_lock();
	steady_admission_lock_legs(stream);
	steady_for_each_leg(leg, stream) {
		if (leg->admitted)
			steady_remove_leg(leg, STEADY_REVOKED_NONE);
	}
	steady_admission_unlock();
}

/*
 * A stream is whole or nothing. Closing it begins with steady_admission_mutex, so it does not
 * go away under us.
 */
void steady_revoke(struct steady_stream *stream, enum steady_revocation why)
{
	struct steady_stream *leg;

	steady_admission_lock_legs(stream);
	trace_steady_revoke(stream->disk->devt, stream->id, why);
	steady_for_each_leg(leg, stream->primary) {
		steady_remove_leg(leg, why);
		steady_worker_wake(leg);
	}
	steady_event_post_for(stream, STEADY_EVENT_REVOCATION, why, 0);
	wake_up_interruptible_poll(&stream->primary->events, EPOLLHUP);
}

void steady_revoke_stacked(dev_t device, bool growing_only)
{
	struct steady_stream *stream, *next;
	struct steady_disk *disk;

	lockdep_assert_held(&steady_admission_mutex);

	list_for_each_entry(disk, &steady_disks, node) {
		list_for_each_entry_safe(stream, next, &disk->streams, node) {
			if (disk_devt(steady_sb_device(stream->sb)->bd_disk) == device &&
			    (!growing_only || stream->reservation.layout.growing))
				steady_revoke(stream, STEADY_REVOKED_RESTACKED);
		}
	}
}

void steady_revoke_all(struct steady_disk *disk, enum steady_disk_state state)
{
	enum steady_revocation why = state == STEADY_DISK_BYPASSED ? STEADY_REVOKED_BYPASSED :
								     STEADY_REVOKED_DETACHED;
	struct steady_stream *stream, *next;

	steady_admission_lock_disk(disk);
	spin_lock_bh(&disk->lock);
	disk->state = max(disk->state, state);
	steady_disk_run(disk);
	spin_unlock_bh(&disk->lock);

	list_for_each_entry_safe(stream, next, &disk->streams, node)
		steady_revoke(stream, why);
}
