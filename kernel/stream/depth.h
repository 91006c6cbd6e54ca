/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_STREAM_DEPTH_H
#define STEADY_STREAM_DEPTH_H

#include <linux/blk-mq.h>

struct steady_disk;

int steady_depth_init(void);

/* To be called when @hctx gets its tags, and when their number changes. */
void steady_depth_update(struct steady_disk *disk, struct blk_mq_hw_ctx *hctx);

/* The shallow depth for a request of the current task, or 0 for no limit. */
unsigned int steady_depth_limit(struct steady_disk *disk, blk_opf_t opf);

#endif
