/* SPDX-License-Identifier: GPL-2.0 */
/* What runs for as long as a node does: its threads, and its port for peers. */
#ifndef STEADY_NODE_SERVICES_H
#define STEADY_NODE_SERVICES_H

#include "cluster/node/node.h"
#include "shared/http/http.h"

/* Reads the cluster's files and opens the port for peers, which may take root. */
enum exit_status node_prepare(const struct node_config *config, const char *client_address);

/* As the server's own user. */
enum exit_status node_start(void);

/* After the last playback. */
void node_stop(void);

void node_describe(struct json_object *status);

/* A thread that keeps the node a member, and says when it is not. It leaves as the server stops. */
void *membership_keep(void *nothing);

/* Listens, reads its TLS key, and writes down the address. */
enum exit_status peer_server_open(char address[ADDRESS_SIZE]);

enum exit_status peer_server_start(void);
void peer_server_stop(void);

#endif
