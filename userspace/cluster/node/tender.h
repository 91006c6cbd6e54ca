/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_NODE_TENDER_H
#define STEADY_NODE_TENDER_H

/* A thread that moves feeds off nodes that are drained, finds them new spares, and raises them. */
void *tender_work(void *nothing);

#endif
