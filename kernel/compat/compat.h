/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What differs between kernels in the block layer.
 */
#ifndef STEADY_COMPAT_H
#define STEADY_COMPAT_H

#include <linux/blk-mq.h>
#include <linux/blkdev.h>
#include <linux/hashtable.h>
#include <linux/hrtimer.h>

#include "block-private.h"

#ifdef STEADY_HAVE_INSERT_FLAGS
#define steady_insert_t		blk_insert_t
#else
#define steady_insert_t		bool
#endif

/*
 * Before 6.5 a FUA write is not prepared for the elevator, yet comes to it when it is requeued.
 * Returns whether @rq is such a one. The block layer will then finish it like any other.
 */
static inline bool steady_adopt_unprepared(struct request *rq)
{
#ifdef RQF_ELVPRIV
	if (!(rq->rq_flags & RQF_ELVPRIV)) {
		rq->rq_flags |= RQF_ELVPRIV;
		return true;
	}
#endif
	return false;
}

static inline void steady_set_wbt(struct request_queue *q, bool on)
{
#if defined(STEADY_HAVE_WBT_BY_DISK)
	if (on)
		wbt_enable_default(q->disk);
	else
		wbt_disable_default(q->disk);
#elif defined(STEADY_HAVE_WBT)
	if (on)
		wbt_enable_default(q);
	else
		wbt_disable_default(q);
#endif
}

#endif
