/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_CORE_EVENT_H
#define STEADY_CORE_EVENT_H

#include <linux/kfifo.h>
#include <linux/steady.h>
#include <linux/wait.h>

#define STEADY_EVENTS_MAX		256

/**
 * struct steady_listener - a descriptor that is told of events
 * @node: in the list of all
 * @cred: of whoever began to listen
 * @namespace: and their pids
 * @hears_all: they had CAP_SYS_ADMIN
 * @hears_lifetimes: they have asked for beginnings and ends
 * @entry_size: their size of an event
 * @readers: pollers
 * @lost: events since the last that fitted
 * @events: under listeners_lock, as is @lost
 */
struct steady_listener {
	struct list_head node;
	const struct cred *cred;
	struct pid_namespace *namespace;
	bool hears_all;
	bool hears_lifetimes;
	size_t entry_size;
	wait_queue_head_t readers;
	u64 lost;

	DECLARE_KFIFO(events, struct steady_event, STEADY_EVENTS_MAX);
};

struct steady_owner;
struct steady_stream;

/* Tells the listeners of @news, with what @owner and @disk add to it. Not with interrupts off. */
void steady_event_post(const struct steady_event *news, const struct steady_owner *owner,
		       dev_t disk);

/* The same for an event of the leg @stream. Needs either of its disk's locks. */
void steady_event_post_for(const struct steady_stream *stream, enum steady_event_kind kind,
			   u32 reason, u64 late_ns);

/* Returns -EMFILE if its user has too many. */
int steady_listener_add(struct steady_listener *listener);
void steady_listener_remove(struct steady_listener *listener);

/* Takes the listener's oldest event, and returns whether there was one. */
bool steady_listener_take(struct steady_listener *listener, struct steady_event *event);

#endif
