/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_LISTENER_H
#define STEADY_LISTENER_H

#include "core/user_arg.h"

/* STEADY_IOC_LISTEN. */
int steady_event_listen(struct steady_argument argument);

#endif
