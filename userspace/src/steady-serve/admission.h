/* SPDX-License-Identifier: GPL-2.0 */
/* Reserving for playbacks. All of it needs playbacks_lock. */
#ifndef STEADY_SERVE_ADMISSION_H
#define STEADY_SERVE_ADMISSION_H

#include "src/steady-serve/playback.h"

/* Reserves for all of @group or none, lowering @others if that helps. */
struct denial admission_admit(struct playbacks *others, struct playback **group, size_t count);

/* Has an admitted playback go on with @selection from @offset. After a refusal it is as it was. */
struct denial admission_redirect(struct playback *playback, const struct unit_selection *selection,
				 uint64_t offset);

/* Raises what has been lowered, and reserves again for what was revoked, as far as there is room. */
void admission_tick(struct playbacks *all);

#endif
