/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_ADMIT_LIFETIME_H
#define STEADY_ADMIT_LIFETIME_H

#include "admit/placement.h"

/*
 * A primary with a leg for each of @target's parts, not yet admitted or listed; or an error
 * pointer. That is -ENODEV if a disk does not use steady. A primary takes @target's runs over.
 */
struct steady_stream *steady_stream_create(const struct steady_stream_file *target,
					   const struct steady_owner *owner,
					   const struct steady_reserve *call);

/* Makes an admitted stream show up in the list. */
void steady_stream_publish(struct steady_stream *stream);

/* Undoes all of the above, and drops the creator's reference. */
void steady_stream_close(struct steady_stream *stream);

/* The listed stream with the lowest id above @id, with a new reference; or NULL. */
struct steady_stream *steady_stream_after(u64 id);

/* Describes one leg. */
void steady_stream_describe(struct steady_stream *stream, struct steady_stream_info *info);

#endif
