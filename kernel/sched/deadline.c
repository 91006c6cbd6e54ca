// SPDX-License-Identifier: GPL-2.0
/*
 * Counting misses, and telling of them.
 *
 * A miss is counted, and wakes the stream's pollers, as soon as it is certain. How long the
 * program will wait is not known then, and a disk that is silent looks like one that is late.
 * So listeners are told when the stall is over, with its whole length and its cause.
 */
#include <linux/poll.h>

#include "core/event.h"
#include "core/trace.h"
#include "sched/api.h"

/* A stall may never end, so they are also told this often. */
#define TELL_NS		(10ULL * NSEC_PER_SEC)

static bool steady_count_miss(struct steady_stream *stream, u64 late_ns)
{
	if (stream->deadline.missed)
		return false;

	stream->deadline.missed = true;
	stream->deadline.misses++;
	stream->disk->cycle.misses++;
	trace_steady_miss(stream->disk->devt, stream->id, stream->position, late_ns);
	wake_up_interruptible_poll(&stream->primary->events, EPOLLIN | EPOLLPRI);
	return true;
}

static void steady_tell_miss(struct steady_stream *stream, enum steady_miss_cause cause,
			     u64 late_ns)
{
	enum steady_miss_cause disks = steady_health_miss_cause(stream->disk, ktime_get_ns());

	/* A call waits for the journal, and the journal for the disk. */
	if (!cause || (cause == STEADY_MISS_BLOCKED && disks == STEADY_MISS_SILENT))
		cause = disks;
	steady_event_post_for(stream, STEADY_EVENT_MISS, cause, late_ns);
}

void steady_miss(struct steady_stream *stream, enum steady_miss_cause cause, u64 late_ns)
{
	if (steady_count_miss(stream, late_ns))
		steady_tell_miss(stream, cause, late_ns);
}

void steady_stall_note(struct steady_stream *stream, enum steady_miss_cause cause, u64 since_ns,
		       u64 now)
{
	struct steady_stall *stall = &stream->stall;

	if (list_empty(&stall->node)) {
		list_add_tail(&stall->node, &stream->disk->cycle.stalled);
		stall->since_ns = since_ns;
		stall->told_ns = now;
		stall->mark = stream->ops->progress(stream);
	}
	stall->since_ns = min(stall->since_ns, since_ns);
	stall->cause = stall->cause ?: cause;
	stall->untold += steady_count_miss(stream, now - since_ns);
}

static void steady_stall_tell(struct steady_stream *stream, u64 now)
{
	struct steady_stall *stall = &stream->stall;

	for (; stall->untold; stall->untold--)
		steady_tell_miss(stream, stall->cause, now - stall->since_ns);
	stall->told_ns = now;
}

void steady_stall_end(struct steady_stream *stream, u64 now)
{
	steady_stall_tell(stream, now);
	list_del_init(&stream->stall.node);
	stream->stall.cause = STEADY_MISS_UNKNOWN;
}

static bool steady_stall_is_over(const struct steady_stream *stream)
{
	u64 progress = stream->ops->progress(stream);

	/* blocker.c ends those that it has found. */
	return !stream->stall.cause && (progress > stream->stall.mark || progress == U64_MAX);
}

void steady_stalls_tick(struct steady_disk *disk, u64 now)
{
	struct steady_stream *stream, *next;

	list_for_each_entry_safe(stream, next, &disk->cycle.stalled, stall.node) {
		if (steady_stall_is_over(stream)) {
			steady_stall_end(stream, now);
		} else if (now - stream->stall.told_ns > TELL_NS) {
			steady_stall_tell(stream, now);

			/* On a silent disk no cycle may begin, and the end must be told too. */
			stream->deadline.missed = false;
			steady_stall_note(stream, stream->stall.cause, stream->stall.since_ns, now);
		}
	}
}

void steady_deadline_check(struct steady_stream *stream, u64 now)
{
	u64 due;

	if (now <= stream->deadline.earliest_ns)
		return;
	due = stream->ops->due_ns(stream);
	if (now <= due)
		return;
	/* A reader has been waiting since its buffer ran out, even if that was excused at first. */
	if (stream->ops->empty_ns)
		due = stream->ops->empty_ns(stream);
	steady_stall_note(stream, STEADY_MISS_UNKNOWN, due, now);
}

void steady_deadline_note_slack(struct steady_stream *stream, u64 due_ns, u64 now)
{
	struct steady_deadline *deadline = &stream->deadline;
	s64 slack = due_ns - now;

	deadline->slack_last_ns = slack;
	deadline->slack_least_ns = deadline->turns++ ? min(deadline->slack_least_ns, slack) : slack;
}
