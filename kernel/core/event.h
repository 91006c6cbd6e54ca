/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_CORE_EVENT_H
#define STEADY_CORE_EVENT_H

#include <linux/steady.h>

#include "core/user_arg.h"

struct steady_origin;
struct steady_stream;

/* STEADY_IOC_LISTEN. */
int steady_event_listen(struct steady_argument argument);

/* Tells the listeners of @news, with what @origin and @disk add to it. For any context. */
void steady_event_post(const struct steady_event *news, const struct steady_origin *origin,
		       dev_t disk);

/* The same for an event of the leg @stream. Needs either of its disk's locks. */
void steady_event_post_for(const struct steady_stream *stream, enum steady_event_kind kind,
			   u32 reason, u64 late_ns);

#endif
