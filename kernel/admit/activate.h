/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_ADMIT_ACTIVATE_H
#define STEADY_ADMIT_ACTIVATE_H

#include "core/stream.h"
#include "vfs/stream_file.h"

/*
 * All need the disk's mutex, and its books to be as they are afterwards. All but the first two
 * need steady_admission_mutex too.
 */

/* Takes the disk's lock, and gives the disk and its streams what the books say. Returns the time. */
u64 steady_roster_lock(struct steady_disk *disk) __acquires(&disk->lock);

/* The same, and lets go of the lock. So do the rest. */
void steady_roster_update(struct steady_disk *disk);

void steady_roster_enrol(struct steady_stream *stream);

/* The stream's rate has risen. */
void steady_roster_speed_up(struct steady_stream *stream);

/* Gives the stream another file, and its feeder the old one. */
void steady_roster_switch(struct steady_stream *stream, const struct steady_target *target);

void steady_roster_strike(struct steady_stream *stream, enum steady_revocation why);

/* Makes @target the leg's file, with a new reference. A stream that is not admitted needs no lock. */
void steady_stream_aim(struct steady_stream *stream, const struct steady_target *target);

/* Whether the open @file has a stream, or @owner one of its inode. */
bool steady_stream_exists(const struct file *file, const struct pid *owner);

#endif
