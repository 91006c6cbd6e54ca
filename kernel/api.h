/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the entry points offer each other.
 */
#ifndef STEADY_API_H
#define STEADY_API_H

#include <linux/miscdevice.h>

#include "compat/compat.h"
#include "core/stream.h"
#include "core/user_arg.h"

/* ---- listener.c ---- */

/* STEADY_IOC_LISTEN. */
int steady_event_listen(struct steady_argument argument);

/* ---- watcher.c ---- */

/* STEADY_IOC_WATCH. */
int steady_watch_ioctl(struct steady_argument argument);

/* ---- handle.c ---- */

/* A file that closes @stream when it is released, or an error pointer. */
struct file *steady_handle_create(struct steady_stream *stream);

/* ---- reserve.c ---- */

#define STEADY_RESERVE_FLAGS \
	(STEADY_RESERVE_READ | STEADY_RESERVE_OFFSET | STEADY_RESERVE_STATISTICAL | \
	 STEADY_RESERVE_TIED | STEADY_RESERVE_MAPPED | STEADY_RESERVE_BURSTS | \
	 STEADY_RESERVE_VIEWING)

/* STEADY_IOC_RESERVE and STEADY_IOC_QUERY. */
int steady_reserve_ioctl(struct steady_argument argument, bool query);

/* STEADY_IOC_GROUP. */
int steady_reserve_group_ioctl(struct steady_argument argument);

/* ---- control.c ---- */

extern struct miscdevice steady_control;

/* ---- sysfs.c ---- */

extern struct elv_fs_entry steady_attributes[];

/* ---- weights.c ---- */

int steady_weights_init(void);
void steady_weights_exit(void);
void steady_weights_work(struct work_struct *work);

/* ---- elevator.c ---- */

extern struct elevator_type steady_elevator;

#endif
