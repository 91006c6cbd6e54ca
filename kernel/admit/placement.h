/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_ADMIT_PLACEMENT_H
#define STEADY_ADMIT_PLACEMENT_H

#include "core/stream.h"
#include "vfs/stream_file.h"

void steady_target_close(struct steady_target *target);

/*
 * These return an errno, and make @verdict a refusal if it is one. The first finds the
 * stack, and is quick. The second finds the sites and gets the file ready for a stream,
 * and may wait for IO.
 */
int steady_target_check(struct steady_target *target, struct steady_verdict *verdict);
int steady_target_study(struct steady_target *target, struct steady_verdict *verdict);

/* Whether @lead has a leg on each of the disks of @target. Needs no lock. */
bool steady_legs_cover(const struct steady_stream *lead, const struct steady_target *target);

#endif
