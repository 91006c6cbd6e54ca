/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_NODE_MIRROR_H
#define STEADY_NODE_MIRROR_H

/* A thread that keeps the node's view as etcd has it. */
void *mirror_work(void *nothing);

#endif
