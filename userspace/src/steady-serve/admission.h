/* SPDX-License-Identifier: GPL-2.0 */
/* Reserving for playbacks. All of it needs the lock of all playbacks. */
#ifndef STEADY_SERVE_ADMISSION_H
#define STEADY_SERVE_ADMISSION_H

#include "src/steady-serve/playback.h"

/* Why there is no reservation. Both are static phrases, and NULL if there is one. */
struct denial {
	const char *cause;
	/* The disk is full, and not unable to guarantee anything. */
	bool is_busy;
};

struct denial denial_of(int error, const struct steady_verdict *verdict);

/* Reserves for all of @group or none, lowering @others if that helps. */
struct denial admission_admit(struct playbacks *others, struct playback **group, size_t count);

/* Has an admitted playback go on with @course from @offset. After a refusal it is as it was. */
struct denial admission_redirect(struct playback *playback, const struct course *course,
				 uint64_t offset);

/* Raises what has been lowered, and reserves again for what was revoked, as far as there is room. */
void admission_tend(struct playbacks *all);

#endif
