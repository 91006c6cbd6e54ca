/* SPDX-License-Identifier: GPL-2.0 */
/* Recorders on the rig's disks. */
#ifndef RIG_RECORDERS_H
#define RIG_RECORDERS_H

#include "../../lib/recorder.h"
#include "output.h"

/* Each makes a file, which is open with O_WRONLY and @flags. */
struct recorder *unreserved_recorder(const struct disk *disk, int64_t rate, int flags);
struct recorder *new_recorder(const struct disk *disk, int64_t rate, int flags);

/* The sum of their files' spare_bytes(). */
int64_t spare_bytes_of(struct recorder *const *recorders, int count);
/* Closes the stream and the file, and unmaps that. */
void recorder_close(struct recorder *recorder);

#endif
