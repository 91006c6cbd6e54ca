// SPDX-License-Identifier: GPL-2.0
/*
 * What every layer needs of a stream.
 */
#include <linux/pid.h>
#include <linux/slab.h>

#include "core/stream.h"

struct steady_stream *steady_leg_on(struct steady_stream *primary, const struct steady_disk *disk)
{
	struct steady_stream *leg;

	steady_for_each_leg(leg, primary) {
		if (leg->disk == disk)
			break;
	}
	return leg;
}

u64 steady_legs_pending(const struct steady_stream *primary)
{
	const struct steady_stream *leg;
	u64 bytes = 0;

	steady_for_each_leg(leg, primary->next_leg)
		bytes += READ_ONCE(leg->turn.request_bytes);
	return bytes;
}

void steady_admission_lock_legs(struct steady_stream *stream)
{
	struct steady_stream *leg;

	steady_for_each_leg(leg, stream->primary)
		steady_admission_lock_disk(leg->disk);
}

static void steady_stream_free(struct kref *ref)
{
	struct steady_stream *leg = container_of(ref, struct steady_stream, ref), *next;

	for (; leg; leg = next) {
		next = leg->next_leg;
		put_pid(leg->owner.pid);
		steady_disk_put(leg->disk);
		kfree(leg);
	}
}

void steady_stream_put(struct steady_stream *stream)
{
	kref_put(&stream->primary->ref, steady_stream_free);
}
