/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_ADMIT_MODIFY_H
#define STEADY_ADMIT_MODIFY_H

#include <linux/steady.h>

struct steady_demand;
struct steady_layout;
struct steady_stream;
struct steady_stream_file;

/* These take steady_admission_mutex. They fill the verdict and return 0, or an errno. */

/* Counts its refusal too. */
int steady_set_rate(struct steady_stream *stream, struct steady_set_rate *call);

/* The worker must have finished with the file before the stream's present one. */
int steady_move(struct steady_stream *stream, const struct steady_stream_file *target,
		struct steady_move *call);

/* These need that mutex, and the mutexes of the stream's disks. */

/* Reserves one leg for @demand and @layout, unless that is refused. */
int steady_modify(struct steady_stream *stream, const struct steady_demand *demand,
		  const struct steady_layout *layout, struct steady_verdict *verdict);

/*
 * The first leg of @primary that is revoked, or admits no streams if it is to be @faster; or NULL.
 */
struct steady_stream *steady_refusing_leg(struct steady_stream *primary, bool faster,
					  struct steady_verdict *verdict);

#endif
