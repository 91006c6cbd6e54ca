/* SPDX-License-Identifier: GPL-2.0 */
/* The striped titles that can be asked for: those with a layout in the root, and the cluster's. */
#ifndef STEADY_NODE_STRIPED_TITLE_H
#define STEADY_NODE_STRIPED_TITLE_H

#include "cluster/stripe/head.h"
#include "shared/title/catalogue.h"
#include "shared/util/alloc.h"

/* Returns 0 or -ENOENT; or with a reason -EBADMSG, or -EAGAIN if etcd has not been heard from. */
int striped_title_find(const char *path, struct stripe *stripe, struct error_text *why);

/* The same on every node, so that validators are too. */
struct stat striped_title_status(const struct stripe *stripe);

/* From the catalogue, or else from any node that has its head. Without an index it says why. */
struct title *striped_title_load(const struct stripe *stripe);

/* Adds the names of the cluster's titles, up to @most in all. */
void striped_title_list(struct words *paths, size_t most);

#endif
