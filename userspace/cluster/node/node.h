/* SPDX-License-Identifier: GPL-2.0 */
/*
 * This server as a holder and a deliverer of striped titles. Without etcd it is the only node
 * of its view, and writes to that directly.
 */
#ifndef STEADY_NODE_NODE_H
#define STEADY_NODE_NODE_H

#include <pthread.h>

#include "cluster/cluster/view.h"
#include "cluster/stripe/depot.h"

struct node {
	/* These do not change once threads run. */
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

/* Reads the cluster's files and opens the port for peers, which may take root. */
enum exit_status node_prepare(const char *client_address);

/* As the server's own user. */
enum exit_status node_start(void);

/* After the last playback. */
void node_stop(void);

void node_describe(struct json_object *status);

/* Waits, under the lock, until the view has come to @revision. Returns whether it has. */
bool node_await(int64_t revision, int64_t until_ns);

/* Waits for a while, or until the server stops. Returns whether it goes on. */
bool node_rest(int64_t ns);

static inline bool node_is_self(const struct peer *peer)
{
	return id_equals(&peer->life, &own_life);
}

#endif
