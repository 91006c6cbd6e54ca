/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_ADMIT_PLACEMENT_H
#define STEADY_ADMIT_PLACEMENT_H

#include "core/stream.h"
#include "vfs/stream_file.h"

void steady_stream_file_close(struct steady_stream_file *target);

/*
 * These return an errno, and make @verdict a refusal if it is one. The first finds the
 * stack, and is quick. The second finds the parts and gets the file ready for a stream,
 * and may wait for IO.
 */
int steady_stream_file_check(struct steady_stream_file *target, struct steady_verdict *verdict);
int steady_stream_file_map(struct steady_stream_file *target, struct steady_verdict *verdict);

/* Whether @primary has a leg on each of the disks of @target. Needs no lock. */
bool steady_legs_cover(const struct steady_stream *primary,
		       const struct steady_stream_file *target);

#endif
