/* SPDX-License-Identifier: GPL-2.0 */
/* This node's own claims, and keeping etcd's copies of them right. */
#ifndef STEADY_NODE_STAKE_H
#define STEADY_NODE_STAKE_H

#include <sys/queue.h>

#include "cluster/protocol/etcd.h"
#include "cluster/stripe/id.h"

/* A claim's JSON, and a time of clock_now_ns() that is in its first round. */
struct wording {
	char *text;
	int64_t first_ns;
};

/* Set @id, and zero the rest. That is under the node's lock. */
struct stake {
	struct id id;
	/* It has no text while there is no claim. */
	struct wording wording;
	/* Under which it is known to be in etcd, or 0; and rounds_jumps() then. */
	int64_t lease;
	uint64_t jumps;
	TAILQ_ENTRY(stake) link;
};

/* This node decides on one claim at a time, or its decisions would spoil each other. */
bool stakes_lock(int64_t until_ns);
void stakes_unlock(void);

/*
 * Under that lock: claims @wording in place of what the stake and @replaced had, unless room has
 * been taken after @revision. That then gets the one to wait for. @replaced may be NULL.
 */
enum txn_result stake_commit(struct stake *stake, struct wording wording, const struct id *replaced,
			     int64_t *revision, struct error_text *why);

/* A copy, to free() or to give back. */
struct wording stake_wording(const struct stake *stake);

/* Has it claim that again, or with no text nothing. Neither waits for etcd. */
void stake_revert(struct stake *stake, struct wording wording);
void stake_drop(struct stake *stake);

/* For the keeper: does what is left to do in etcd, for as long as there is time. */
bool stakes_tend(int64_t until_ns, struct error_text *why);
void stakes_await_work(int64_t until_ns);

#endif
