/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_FOLLOW_STREAM_IDS_H
#define STEADY_FOLLOW_STREAM_IDS_H

#include <steady.h>

#include "shared/follow/proc.h"

/* The ids of the streams that this program has reserved. Those that have ended drop out. */
struct stream_ids {
	uint64_t *ids;
	size_t count;
	size_t count_after_pruning;
};

void stream_ids_add(struct stream_ids *stream_ids, uint64_t id);
bool stream_ids_has(const struct stream_ids *stream_ids, uint64_t id);
/* Returns how many still run. */
size_t stream_ids_prune(struct stream_ids *stream_ids);

/* Questions to the module's list of all streams. */

bool stream_is_running(uint64_t id);
/* The id of a stream of the file that the process or its parent owns, or 0. */
uint64_t stream_of_file(const struct actor *actor, struct file_id id);
/* Whether the process has reserved a stream by itself. */
bool stream_is_held_by(pid_t pid);

#endif
