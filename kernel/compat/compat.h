/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What differs between kernels in the block layer, timers and work queues.
 */
#ifndef STEADY_COMPAT_H
#define STEADY_COMPAT_H

#include <linux/blk-mq.h>
#include <linux/blkdev.h>
#include <linux/hashtable.h>
#include <linux/hrtimer.h>
#include <linux/version.h>
#include <linux/workqueue.h>

#include "block-private.h"

#if defined(CONFIG_BLK_WBT) && !defined(STEADY_HAVE_WBT)
#error "steady cannot turn writeback throttling off: found no wbt_disable_default()"
#endif

/* A call can change its meaning and still compile, so each new kernel must be read and tested. */
#define STEADY_KERNEL_IS_TESTED	(KERNEL_VERSION(7, 4, 0) > LINUX_VERSION_CODE)

#ifdef STEADY_HAVE_INSERT_FLAGS
#define steady_insert_t		blk_insert_t
#else
#define steady_insert_t		bool
#endif

/* What ->init_sched() is handed: the queue's elevator, or the type of which to allocate one. */
#ifdef STEADY_HAVE_GIVEN_ELEVATOR
#define steady_init_arg	elevator_queue
#else
#define steady_init_arg	elevator_type
#endif

static inline struct elevator_queue *steady_elevator_get(struct request_queue *q,
							 struct steady_init_arg *arg)
{
#ifdef STEADY_HAVE_GIVEN_ELEVATOR
	return arg;
#else
	return elevator_alloc(q, arg);
#endif
}

static inline void steady_elevator_put(struct elevator_queue *e)
{
#ifndef STEADY_HAVE_GIVEN_ELEVATOR
	kobject_put(&e->kobj);
#endif
}

/* What ->depth_updated() is handed: the queue, or each of its hardware queues. */
#ifdef STEADY_HAVE_QUEUE_DEPTH_UPDATED
#define steady_depth_arg		request_queue
#define steady_depth_arg_queue(arg)	(arg)
#else
#define steady_depth_arg		blk_mq_hw_ctx
#define steady_depth_arg_queue(arg)	((arg)->queue)
#endif

/* Bits of an elevator's flags. They are macros, which BTF does not record. */
#define STEADY_ELEVATOR_REGISTERED	0
#define STEADY_ELEVATOR_DISABLE_WBT	1

/* Whether the files of @e are all in sysfs. */
static inline bool steady_elevator_is_registered(struct elevator_queue *e)
{
#ifdef STEADY_HAVE_ELEVATOR_FLAGS
	return test_bit(STEADY_ELEVATOR_REGISTERED, &e->flags);
#else
	return e->registered;
#endif
}

static inline bool steady_queue_is_rotational(struct request_queue *q)
{
#ifdef blk_queue_rot
	return blk_queue_rot(q);
#else
	return !blk_queue_nonrot(q);
#endif
}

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

/* Keeps others, such as io.cost when it is turned off, from turning throttling on again. */
static inline void steady_forbid_wbt(struct request_queue *q, bool forbid)
{
#if defined(STEADY_HAVE_WBT_QUEUE_FLAG)
	if (forbid)
		blk_queue_flag_set(QUEUE_FLAG_DISABLE_WBT_DEF, q);
	else
		blk_queue_flag_clear(QUEUE_FLAG_DISABLE_WBT_DEF, q);
#elif defined(STEADY_HAVE_ELEVATOR_FLAGS)
	assign_bit(STEADY_ELEVATOR_DISABLE_WBT, &q->elevator->flags, forbid);
#endif
}

#ifdef STEADY_HAVE_WBT_BY_DISK
#define steady_wbt_arg(q)	((q)->disk)
#else
#define steady_wbt_arg(q)	(q)
#endif

static inline void steady_set_wbt(struct request_queue *q, bool on)
{
#ifdef CONFIG_BLK_WBT
	steady_forbid_wbt(q, !on);
	if (on)
		wbt_enable_default(steady_wbt_arg(q));
	else
		wbt_disable_default(steady_wbt_arg(q));
#endif
}

#ifndef STEADY_HAVE_HRTIMER_SETUP
static inline void hrtimer_setup(struct hrtimer *timer,
				 enum hrtimer_restart (*function)(struct hrtimer *),
				 clockid_t clock, enum hrtimer_mode mode)
{
	hrtimer_init(timer, clock, mode);
	timer->function = function;
}
#endif

#ifndef STEADY_HAVE_WQ_PERCPU
#define WQ_PERCPU	0
#endif

#ifndef STEADY_HAVE_SYSTEM_DFL_WQ
#define system_dfl_wq	system_unbound_wq
#endif

#endif
