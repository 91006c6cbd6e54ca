/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_RESERVE_H
#define STEADY_RESERVE_H

#include <linux/steady.h>

#include "core/user_arg.h"
#include "admit/owner.h"

#define STEADY_RESERVE_FLAGS \
	(STEADY_RESERVE_READ | STEADY_RESERVE_OFFSET | STEADY_RESERVE_STATISTICAL | \
	 STEADY_RESERVE_TIED | STEADY_RESERVE_MAPPED | STEADY_RESERVE_BURSTS)

/**
 * struct steady_application - a request for a stream, on its way
 * @argument: where it came from
 * @call: its copy, with the verdict
 * @origin: whom it is for
 * @disk: the one that has refused it, if any has
 * @stream: is closed with the application, until @handle has it
 * @handle: is put with the application, until @fd has it
 * @fd: reserved for @handle, or negative
 */
struct steady_application {
	struct steady_argument argument;
	struct steady_reserve call;
	struct steady_origin origin;
	dev_t disk;
	struct steady_stream *stream;
	struct file *handle;
	int fd;
};

/* STEADY_IOC_RESERVE and STEADY_IOC_QUERY. */
int steady_apply(struct steady_argument argument, bool query);

/* STEADY_IOC_GROUP. */
int steady_apply_group(struct steady_argument argument);

#endif
