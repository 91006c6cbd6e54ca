/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_ROSTER_H
#define STEADY_ROSTER_H

#include "target.h"

struct steady_stream;

/* All need steady_admission_mutex, and the disk's load to be as it is afterwards. */

/* Adds a new stream, or changes the rate of one that is there. */
void steady_roster_enrol(struct steady_stream *stream, u64 rate, const struct steady_cost *cost);

/* Gives the stream another file, and its feeder the old one. */
void steady_roster_switch(struct steady_stream *stream, const struct steady_target *target,
			  const struct steady_cost *cost);

void steady_roster_strike(struct steady_stream *stream, enum steady_revocation why);

#endif
