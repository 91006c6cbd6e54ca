/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_NODE_MEMBERSHIP_H
#define STEADY_NODE_MEMBERSHIP_H

/* A thread that keeps the node a member, and says when it is not. It leaves as the server stops. */
void *membership_keep(void *nothing);

#endif
