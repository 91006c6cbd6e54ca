/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_ADMIT_ADMIT_H
#define STEADY_ADMIT_ADMIT_H

#include "core/disk.h"

struct steady_application;
struct steady_origin;
struct steady_stream;

/* Makes @verdict a refusal and returns its errno. */
int steady_refuse(struct steady_verdict *verdict, enum steady_refusal refusal);

/*
 * These take steady_admission_mutex. They fill the verdict and return 0, or the
 * errno of its refusal.
 */

/* Whether the disk @devt admits streams at all. */
int steady_screen(dev_t devt, struct steady_verdict *verdict);

/* Admits all the new streams or none; for a @query, none. @failed is an index, or @count. */
int steady_admit(struct steady_application *applications, u32 count, bool query, u32 *failed);

/* Counts it for the disk @devt, if that uses steady, and tells the listeners. */
void steady_count_refusal(dev_t devt, const struct steady_origin *origin, u64 id, u64 rate,
			  const struct steady_verdict *verdict);

/* Gives back the stream's reservation, if it has one. */
void steady_release(struct steady_stream *stream);

/* These need steady_admission_mutex. */

/* Why @disk admits no streams at all, if it does not. */
enum steady_refusal steady_obstacle(struct steady_disk *disk);

/* A follower has no timetable, so it reserves the peak of its lead's schedule. */
u64 steady_follower_rate(const struct steady_stream *lead, const struct steady_demand *demand);

/* Revokes all legs of an admitted stream. */
void steady_revoke(struct steady_stream *stream, enum steady_revocation why);

/* Revokes the streams on the stacked @device, or only those whose files may grow. */
void steady_revoke_stacked(dev_t device, bool growing_only);

/* Revokes the disk's streams, and puts it in @state. */
void steady_revoke_all(struct steady_disk *disk, enum steady_disk_state state);

/* -EBUSY if the admitted streams would not fit. A new curve is copied. */
int steady_set_terms(struct steady_disk *disk, const struct steady_terms *terms);

#endif
