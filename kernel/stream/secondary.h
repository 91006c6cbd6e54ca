/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_STREAM_SECONDARY_H
#define STEADY_STREAM_SECONDARY_H

#include <linux/types.h>

struct steady_disk;
struct steady_stream;
struct steady_target;

/* Visits @stream and the legs after it: all of them, if it is a lead. */
#define steady_for_each_leg(leg, stream) for (leg = (stream); leg; leg = leg->next_leg)

/* The leg of @lead on @disk, or NULL. Needs no lock. */
struct steady_stream *steady_leg_on(struct steady_stream *lead, const struct steady_disk *disk);

/* Whether @lead has a leg on each of the disks of @target. Needs no lock. */
bool steady_legs_cover(const struct steady_stream *lead, const struct steady_target *target);

/* The bytes that the followers of @lead have yet to transfer. Needs no lock. */
u64 steady_legs_pending(const struct steady_stream *lead);

/* The program has paid for @bytes, and perhaps @syncs. Takes the followers' locks. */
void steady_legs_expect(struct steady_stream *lead, u64 bytes, bool syncs);

/* For a follower, under its disk's lock. */

/* Learns how far its lead has read ahead. */
void steady_leg_catch_up(struct steady_stream *follower);

/* Takes from best effort the reads that fall within that. */
void steady_leg_claim(struct steady_stream *follower, u64 now);

/* It is being watched, since the reader may have jumped. */
void steady_leg_alert(struct steady_stream *follower, u64 now);

/* One of its requests has finished. */
void steady_leg_landed(struct steady_stream *follower);

#endif
