/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_ADMIT_REVOKE_H
#define STEADY_ADMIT_REVOKE_H

#include "core/stream.h"

/* Gives back the stream's reservation, if it has one. Takes steady_admission_mutex. */
void steady_release(struct steady_stream *stream);

/* The rest need that mutex. */

/* Takes one leg out of its disk's admission state. Needs that disk's mutex too. */
void steady_unreserve(struct steady_stream *stream);

/* Revokes all legs of an admitted stream. */
void steady_revoke(struct steady_stream *stream, enum steady_revocation why);

/* Revokes the streams on the stacked @device, or only those whose files may grow. */
void steady_revoke_stacked(dev_t device, bool growing_only);

/* Revokes the disk's streams, and puts it in @state. */
void steady_revoke_all(struct steady_disk *disk, enum steady_disk_state state);

#endif
