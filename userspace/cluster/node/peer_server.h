/* SPDX-License-Identifier: GPL-2.0 */
/* The port on which other nodes, and steadyctl, ask this one. */
#ifndef STEADY_NODE_PEER_SERVER_H
#define STEADY_NODE_PEER_SERVER_H

#include "shared/http/listener.h"

/* Listens, reads its TLS key, and writes down the address. */
enum exit_status peer_server_open(char address[ADDRESS_SIZE]);

enum exit_status peer_server_start(void);
void peer_server_stop(void);

#endif
