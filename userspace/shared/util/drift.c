// SPDX-License-Identifier: GPL-2.0
#include <inttypes.h>
#include <stdio.h>

#include "shared/util/drift.h"
#include "shared/util/units.h"
#include "shared/util/util.h"

static int64_t capped_sum(int64_t sum_ns, int64_t more_ns)
{
	return sum_ns + MIN(more_ns, INT64_MAX - sum_ns);
}

void drift_add(struct drift *drift, int64_t late_ns)
{
	drift->units++;
	if (late_ns <= 0) {
		drift->run_ns = 0;
		return;
	}
	drift->late_units++;
	drift->most_ns = MAX(drift->most_ns, late_ns);
	drift->aggregate_ns = capped_sum(drift->aggregate_ns, late_ns);
	drift->run_ns = capped_sum(drift->run_ns, late_ns);
	drift->consecutive_ns = MAX(drift->consecutive_ns, drift->run_ns);
}

void drift_describe(struct json_object *object, const struct drift *drift)
{
	struct json_object *member = json_object_new_object();

	object_put_unsigned(member, "units", drift->units);
	object_put_unsigned(member, "late_units", drift->late_units);
	object_put_number(member, "most_ns", drift->most_ns);
	object_put_number(member, "aggregate_ns", drift->aggregate_ns);
	object_put_number(member, "consecutive_ns", drift->consecutive_ns);
	json_object_object_add(object, "drift", member);
}

struct drift_text drift_text(const struct drift *drift)
{
	struct drift_text text;

	if (!drift->late_units)
		snprintf(text.text, sizeof(text.text), "no drift in %" PRIu64 " units",
			 drift->units);
	else
		snprintf(text.text, sizeof(text.text),
			 "drift in %" PRIu64 " of %" PRIu64
			 " units: most %s, aggregate %s, consecutive %s",
			 drift->late_units, drift->units, format_time(drift->most_ns).text,
			 format_time(drift->aggregate_ns).text,
			 format_time(drift->consecutive_ns).text);
	return text;
}
