/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_ADMIT_REPLAN_H
#define STEADY_ADMIT_REPLAN_H

#include <linux/steady.h>

struct steady_stream;

/* STEADY_IOC_REPLAN, for a stream with a schedule. */
int steady_replan(struct steady_stream *stream, struct steady_replan *call);

#endif
