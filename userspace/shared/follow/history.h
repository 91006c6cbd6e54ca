/* SPDX-License-Identifier: GPL-2.0 */
/* What following has to add to the history of streams, from which `steadyctl why` answers. */
#ifndef STEADY_FOLLOW_HISTORY_H
#define STEADY_FOLLOW_HISTORY_H

#include "shared/follow/logging.h"

/* Why a file that matched a rule got no stream. */
enum unserved {
	/* Admission said no. The refusal is told by itself. */
	UNSERVED_REFUSED,
	/* Its rule says `rate = none`. */
	UNSERVED_EXCLUDED,
	/* It is below its rule's min-size, and no part of a series. */
	UNSERVED_SMALL,
	/* It was read only briefly, or here and there, as by a scan. */
	UNSERVED_SCANNED,
	/* It was read as fast as the disk would go, as by a copy. */
	UNSERVED_COPIED,
	/* Its rate could not be found, and its rule has no fallback. */
	UNSERVED_NO_RATE,
	/* It could not be opened, or its process could not be reached. */
	UNSERVED_UNREACHABLE,
	UNSERVED_REASONS
};

/* The stream @id has been reserved for @subject. With @is_guess, nobody stated its rate. */
void history_begin(uint64_t id, const struct subject *subject, bool is_guess);

/* Counts a file that is done with, and never had a stream. A scan calls this for each file. */
void history_unserved(const struct subject *subject, enum unserved reason);

/* Logs a sentence that may explain a stall, such as a wait without a stream, and keeps it. */
__attribute__((format(printf, 2, 3))) void history_note(const struct subject *subject,
							const char *format, ...);

#endif
