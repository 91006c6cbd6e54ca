/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_FOLLOW_EVENTS_H
#define STEADY_FOLLOW_EVENTS_H

#include "shared/follow/journal.h"
#include "shared/follow/stream_ids.h"

/* The module's refusals, misses and revocations, as lines of the journal. */

struct events_interest {
	/* Only these streams; NULL for all, and for refusals too. */
	const struct stream_ids *streams;
	/* May be NULL. */
	void (*on_revocation)(void);
};

/* The listener holds the module. Listening again is harmless. Returns 0 or -errno. */
int events_listen(struct events_interest interest);
/* Tells what is still waiting first. */
void events_stop(void);

/* Tells of a refusal that this program got, in place of the module's word of it. */
void events_tell_refusal(struct subject subject, struct file_id id,
			 const struct steady_reserve *request, const char *consequence);

#endif
