/* SPDX-License-Identifier: GPL-2.0 */
/* The port on which other nodes, and steadyctl, ask this one. */
#ifndef STEADY_NODE_PORCH_H
#define STEADY_NODE_PORCH_H

#include "shared/http/listener.h"

/* Listens, reads its TLS key, and writes down the address. */
enum exit_status porch_open(char address[ADDRESS_SIZE]);

enum exit_status porch_start(void);
void porch_stop(void);

#endif
