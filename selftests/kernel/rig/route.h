/* SPDX-License-Identifier: GPL-2.0 */
/* Ways into a recorder's file other than write(), for its @put. */
#ifndef RIG_ROUTE_H
#define RIG_ROUTE_H

#include "recorders.h"

/* The first call gives the file this size. */
#define MAPPING_BYTES (16 * MIB)

ssize_t put_by_mapping(struct recorder *recorder, const char *data, size_t bytes);
ssize_t put_by_other_descriptor(struct recorder *recorder, const char *data, size_t bytes);
ssize_t put_by_splice(struct recorder *recorder, const char *data, size_t bytes);
/* XFS shares whole blocks with the source, and copies none. */
ssize_t put_by_copy(struct recorder *recorder, const char *data, size_t bytes);

#endif
