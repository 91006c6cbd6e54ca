/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_PROFILE_PROFILE_H
#define STEADY_PROFILE_PROFILE_H

#include <linux/steady.h>

#include "shared/util/document.h"
#include "shared/profile/identity.h"

/* A curve, and the disk and time at which it was measured. */
struct profile {
	char identity[IDENTITY_SIZE];
	uint64_t measured_unix_time;
	struct steady_curve curve;
};

static inline bool profile_has_writes(const struct profile *profile)
{
	return profile->curve.writes.points[0].mean;
}

struct json_object *profile_to_json(const struct profile *profile);

/* Returns 0 or -errno; -EBADMSG comes with a reason. */
int profile_read(const char *path, struct profile *profile, struct error_text *why);

#endif
