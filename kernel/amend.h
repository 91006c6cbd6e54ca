/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_AMEND_H
#define STEADY_AMEND_H

#include <linux/steady.h>

struct steady_stream;
struct steady_target;

/* These take steady_admission_mutex. They fill the verdict and return 0, or an errno. */

/* Counts its refusal too. */
int steady_set_rate(struct steady_stream *stream, struct steady_set_rate *call);

/* The feeder must have finished with the file before the stream's present one. */
int steady_move(struct steady_stream *stream, const struct steady_target *target,
		struct steady_move *call);

/* What a revoked stream's calls are refused with. Needs the mutex. */
enum steady_refusal steady_revoked_refusal(const struct steady_stream *stream);

#endif
