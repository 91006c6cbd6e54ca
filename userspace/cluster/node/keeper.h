/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_NODE_KEEPER_H
#define STEADY_NODE_KEEPER_H

/* A thread that keeps the node a member, and says when it is not. It leaves as the server stops. */
void *keeper_work(void *nothing);

#endif
