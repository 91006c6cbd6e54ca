/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_RESERVE_H
#define STEADY_RESERVE_H

#include <linux/steady.h>

#include "core/user_arg.h"

#define STEADY_RESERVE_FLAGS \
	(STEADY_RESERVE_READ | STEADY_RESERVE_OFFSET | STEADY_RESERVE_STATISTICAL | \
	 STEADY_RESERVE_TIED | STEADY_RESERVE_MAPPED | STEADY_RESERVE_BURSTS)

/* STEADY_IOC_RESERVE and STEADY_IOC_QUERY. */
int steady_reserve_ioctl(struct steady_argument argument, bool query);

/* STEADY_IOC_GROUP. */
int steady_reserve_group_ioctl(struct steady_argument argument);

#endif
