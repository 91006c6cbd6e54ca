/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_NODE_VIEW_SYNC_H
#define STEADY_NODE_VIEW_SYNC_H

/* A thread that keeps the node's view as etcd has it. */
void *view_sync(void *nothing);

#endif
