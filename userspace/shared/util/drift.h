/* SPDX-License-Identifier: GPL-2.0 */
/* A unit's drift is how long after its ideal time it is there to be shown. */
#ifndef STEADY_UTIL_DRIFT_H
#define STEADY_UTIL_DRIFT_H

#include "shared/util/object.h"

/* All zero at first. */
struct drift {
	uint64_t units, late_units;
	int64_t most_ns;
	/* The sum over all units, and the highest over units that are late in a row. */
	int64_t aggregate_ns, consecutive_ns;
	int64_t run_ns;
};

/* A unit that is early has none. */
void drift_add(struct drift *drift, int64_t late_ns);

/* Adds the member "drift". */
void drift_describe(struct json_object *object, const struct drift *drift);

struct drift_text {
	char text[192];
};

struct drift_text drift_text(const struct drift *drift);

#endif
