/* SPDX-License-Identifier: GPL-2.0 */
/* Starting and stopping a node's threads and its port for peers. */
#ifndef STEADY_NODE_STARTUP_H
#define STEADY_NODE_STARTUP_H

#include "cluster/node/node.h"

/* Reads the cluster's files and opens the port for peers, which may take root. */
enum exit_status node_prepare(const struct node_config *config, const char *client_address);

/* As the server's own user. */
enum exit_status node_start(void);

/* After the last playback. */
void node_stop(void);

void node_describe(struct json_object *status);

#endif
