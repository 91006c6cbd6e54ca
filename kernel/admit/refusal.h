/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_ADMIT_REFUSAL_H
#define STEADY_ADMIT_REFUSAL_H

#include "core/stream.h"

/* Makes @verdict a refusal and returns its errno. */
int steady_refuse(struct steady_verdict *verdict, enum steady_refusal refusal);

/* What a revoked stream's calls are refused with. */
enum steady_refusal steady_revoked_refusal(const struct steady_stream *stream);

/* Why @disk admits no streams at all, if it does not. Needs its mutex. */
enum steady_refusal steady_disk_refusal(struct steady_disk *disk);

/* The rest take steady_admission_mutex. */

/* Whether the disk @devt admits streams at all. Fills @verdict, and returns its errno. */
int steady_check_disk(dev_t devt, struct steady_verdict *verdict);

/* Counts it for the disk @devt, if that uses steady, and tells the listeners. */
void steady_count_refusal(dev_t devt, const struct steady_owner *owner, u64 id, u64 rate,
			  const struct steady_verdict *verdict);

#endif
