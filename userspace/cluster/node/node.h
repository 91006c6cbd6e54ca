/* SPDX-License-Identifier: GPL-2.0 */
/*
 * This server as a holder and a deliverer of striped titles. Without etcd it is the only node
 * of its view, and writes to that directly.
 *
 * The order of the server's mutexes, with the outer one on the left:
 *
 *   playbacks_lock -> playback->lock, feed->lock, feed.c's lock, the catalogue's lock
 *   feed->booking  -> feed->lock, feed.c's lock, deciding, changing
 *   deciding (own_claim.c), changing (hold.c) -> node.lock -> hold.c's lock
 *
 * A thread that holds one feed's booking lock waits only briefly for another's. Any mutex that
 * is not listed is innermost.
 */
#ifndef STEADY_NODE_NODE_H
#define STEADY_NODE_NODE_H

#include <pthread.h>

#include "cluster/protocol/view.h"
#include "cluster/stripe/depot.h"
#include "shared/util/scoped.h"
#include "shared/util/thread.h"

struct node_config {
	struct words depots;
	/* Paths and names, each NULL unless it is given. */
	const char *cluster, *name, *advertise, *profile;
	const char *peer_listen;
	/* The round is 0 unless it is given. A playback may pause for so long. */
	int64_t round_ns, pause_ns;
	uint64_t network_rate;
	/* A playback that some kernel cannot guarantee is refused. */
	bool is_strict;
	/* Unless a request says otherwise: the longest delay of a start, and whether to keep a spare. */
	int64_t wait_ns;
	bool has_no_spares;
	/* New clients are sent to the least loaded node. */
	bool redirects;
};

struct node {
	/* These do not change once threads run. */
	struct node_config config;
	struct member self;
	struct depots depots;
	bool is_clustered;

	/* The rest is under this, which nobody holds during IO. */
	pthread_mutex_t lock;
	pthread_cond_t changed;
	struct view view;
	/* The view has all that etcd had at some revision. */
	bool is_listed;
	/* Or 0. */
	int64_t lease;
	/* Why nothing can be admitted now, or empty. */
	struct error_text trouble;
};

extern struct node node;

/* Waits, under the lock, until the view has come to @revision. Returns whether it has. */
bool node_await(int64_t revision, int64_t until_ns);

/* Waits for a while, or until the server stops. Returns whether it goes on. */
bool node_rest(int64_t ns);

static inline bool node_is_self(const struct peer *peer)
{
	return id_equals(&peer->life, &own_life);
}

/* A thread that keeps the node's view as etcd has it. */
void *view_sync(void *nothing);

#endif
