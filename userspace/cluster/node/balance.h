/* SPDX-License-Identifier: GPL-2.0 */
/* Which node should deliver. */
#ifndef STEADY_NODE_BALANCE_H
#define STEADY_NODE_BALANCE_H

#include "cluster/protocol/peer.h"

struct balance {
	/* This node takes no new clients. */
	bool is_draining;
	/* Of the least loaded other node that does, or empty; and whether that has less than this one. */
	char url[URL_SIZE];
	bool is_lighter;
};

struct balance balance_take(void);

#endif
