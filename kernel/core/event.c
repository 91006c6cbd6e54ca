// SPDX-License-Identifier: GPL-2.0
/*
 * Telling listeners of refusals, misses, revocations, and streams that begin and end.
 *
 * Events arise under a disk's lock, so each listener has a ring of fixed size. One
 * that is not read loses events, and holds up nothing.
 */
#include <linux/cred.h>
#include <linux/pid_namespace.h>
#include <linux/poll.h>

#include "core/event.h"
#include "core/stream.h"

#define LISTENERS_PER_USER	64

static LIST_HEAD(listeners);
static DEFINE_SPINLOCK(listeners_lock);

void steady_event_post(const struct steady_event *news, const struct steady_owner *owner,
		       dev_t disk)
{
	struct steady_listener *listener;
	struct steady_event event = *news;

	event.inode = owner->inode;
	event.fs_major = MAJOR(owner->device);
	event.fs_minor = MINOR(owner->device);
	event.disk_major = MAJOR(disk);
	event.disk_minor = MINOR(disk);
	event.fd = owner->fd;
	event.stream_kind = owner->kind;
	strscpy_pad(event.comm, owner->comm, sizeof(event.comm));

	spin_lock_bh(&listeners_lock);
	list_for_each_entry(listener, &listeners, node) {
		if (!listener->hears_all && !uid_eq(listener->cred->euid, owner->uid))
			continue;
		if (event.kind >= STEADY_EVENT_BEGIN && !listener->hears_lifetimes)
			continue;

		event.lost = listener->lost;
		event.pid = pid_nr_ns(owner->pid, listener->namespace);
		event.uid = from_kuid_munged(listener->cred->user_ns, owner->uid);
		listener->lost = kfifo_put(&listener->events, event) ? 0 : listener->lost + 1;
		wake_up_interruptible_poll(&listener->readers, EPOLLIN);
	}
	spin_unlock_bh(&listeners_lock);
}

void steady_event_post_for(const struct steady_stream *stream, enum steady_event_kind kind,
			   u32 reason, u64 late_ns)
{
	struct steady_event news = {
		.kind = kind,
		.reason = reason,
		.id = stream->primary->id,
		.rate = stream->demand.rate,
		.late_ns = late_ns,
	};

	steady_event_post(&news, &stream->owner, stream->disk->devt);
}

/* Each event passes all listeners with softirqs off, so no user may have very many. */
int steady_listener_add(struct steady_listener *listener)
{
	const struct steady_listener *other;
	unsigned int count = 0;

	spin_lock_bh(&listeners_lock);
	list_for_each_entry(other, &listeners, node)
		count += uid_eq(other->cred->euid, listener->cred->euid);
	if (count < LISTENERS_PER_USER)
		list_add_tail(&listener->node, &listeners);
	spin_unlock_bh(&listeners_lock);
	return count < LISTENERS_PER_USER ? 0 : -EMFILE;
}

void steady_listener_remove(struct steady_listener *listener)
{
	spin_lock_bh(&listeners_lock);
	list_del(&listener->node);
	spin_unlock_bh(&listeners_lock);
}

bool steady_listener_take(struct steady_listener *listener, struct steady_event *event)
{
	bool found;

	spin_lock_bh(&listeners_lock);
	found = kfifo_get(&listener->events, event);
	spin_unlock_bh(&listeners_lock);
	return found;
}
