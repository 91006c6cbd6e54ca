/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_ADMIT_REPLAN_H
#define STEADY_ADMIT_REPLAN_H

#include <linux/steady.h>

struct steady_stream;
struct work_struct;

/* These take steady_admission_mutex. */

/* STEADY_IOC_REPLAN, for a stream with a schedule. */
int steady_replan(struct steady_stream *stream, struct steady_replan *call);

/* Admits the first of a disk's off-schedule streams again, or notes that it has paused. */
void steady_vbr_readmit(struct work_struct *work);

/* Moves the schedule to @offset. Fills @verdict and returns 0, or the errno of its refusal. */
int steady_vbr_seek(struct steady_stream *stream, u64 offset, struct steady_verdict *verdict);

#endif
