/* SPDX-License-Identifier: GPL-2.0 */
/* This node's own claims, and keeping etcd's copies of them right. */
#ifndef STEADY_NODE_OWN_CLAIM_H
#define STEADY_NODE_OWN_CLAIM_H

#include <pthread.h>
#include <sys/queue.h>

#include "cluster/protocol/etcd.h"
#include "cluster/stripe/stripe.h"

/* A claim's JSON, and a time of clock_now_ns() that is in its first round. */
struct claim_json {
	char *text;
	int64_t first_ns;
};

/* Set @id, and zero the rest. That is under the node's lock. */
struct own_claim {
	struct id id;
	/* It has no text while there is no claim. */
	struct claim_json claim_json;
	/* Under which it is known to be in etcd, or 0; and cluster_clock_jumps then. */
	int64_t lease;
	uint64_t jumps;
	TAILQ_ENTRY(own_claim) link;
};

/* This node decides on one claim at a time, or its decisions would spoil each other. */
extern pthread_mutex_t deciding;

/*
 * Under that lock: claims @claim_json in place of what the claim and @replaced had, unless room has
 * been taken after @revision. That then gets the one to wait for. @replaced may be NULL.
 */
enum txn_result own_claim_commit(struct own_claim *own_claim, struct claim_json claim_json,
				 const struct id *replaced, int64_t *revision,
				 struct error_text *why);

/* A copy, to free() or to give back. */
struct claim_json own_claim_json(const struct own_claim *own_claim);

/* Has it claim that again, or with no text nothing. Neither waits for etcd. */
void own_claim_revert(struct own_claim *own_claim, struct claim_json claim_json);
void own_claim_drop(struct own_claim *own_claim);

/* For the membership thread: does what is left to do in etcd, for as long as there is time. */
bool own_claims_tick(int64_t until_ns, struct error_text *why);
void own_claims_await_work(int64_t until_ns);

#endif
