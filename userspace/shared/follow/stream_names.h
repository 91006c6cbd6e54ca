/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The names of streams' files. /proc has none for a viewing whose reader is in the kernel, or is
 * between two opens. So whoever reserves for a viewing publishes the name, as a link under /run
 * that only root and the stream's user can read.
 */
#ifndef STEADY_FOLLOW_STREAM_NAMES_H
#define STEADY_FOLLOW_STREAM_NAMES_H

#include "shared/follow/lookup.h"

void stream_name_publish(uint64_t id, uid_t user, const char *file);
void stream_name_withdraw(uint64_t id, uid_t user);

/* Withdraws the names of streams that ended while nobody listened. For root. */
void stream_names_prune(void);

/* From what is published, or else from /proc. Returns 0 or -errno. */
int stream_name_find(const struct steady_stream_info *info, char name[PATH_MAX]);

#endif
