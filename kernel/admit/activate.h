/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_ADMIT_ACTIVATE_H
#define STEADY_ADMIT_ACTIVATE_H

#include "core/stream.h"
#include "vfs/stream_file.h"

/*
 * All need the disk's mutex, and its admission state to have been changed already. All but the
 * first two need steady_admission_mutex too.
 */

/*
 * Takes the disk's lock, and gives the disk and its streams what the admission state says. Returns
 * the time.
 */
u64 steady_sync_and_lock(struct steady_disk *disk) __acquires(&disk->lock);

/* The same, and lets go of the lock. So do the rest. */
void steady_sync_disk(struct steady_disk *disk);

void steady_activate(struct steady_stream *stream);

/* The stream's rate has risen. */
void steady_speed_up(struct steady_stream *stream);

/* Gives the stream another file, and its worker the old one. */
void steady_switch_file(struct steady_stream *stream, const struct steady_stream_file *target);

void steady_deactivate(struct steady_stream *stream, enum steady_revocation why);

/*
 * Makes @target the leg's file, with a new reference. A stream that is not admitted needs no lock.
 */
void steady_stream_set_file(struct steady_stream *stream, const struct steady_stream_file *target);

/* Whether the open @file has a stream, or the process @pid one of its inode. */
bool steady_stream_exists(const struct file *file, const struct pid *pid);

#endif
