/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_PROBE_INDEXER_H
#define STEADY_PROBE_INDEXER_H

#include <sys/stat.h>

/* Writes the index of standard input as shared/probe/protocol.h has it. Returns why it cannot, or NULL. */
const char *tell_index(const struct stat *status);

#endif
