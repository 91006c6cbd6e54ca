/* SPDX-License-Identifier: GPL-2.0 */
/* A directory that holds columns of striped titles. It is known by an id, wherever it is mounted. */
#ifndef STEADY_STRIPE_DEPOT_H
#define STEADY_STRIPE_DEPOT_H

#include "cluster/stripe/stripe.h"

#define DEPOTS_MAX 256

struct depot {
	struct id id;
	char *path;
	int fd;
};

struct depots {
	struct depot *items;
	size_t count;
};

/* Adds a directory, and makes it a depot if it is none and it @may_be_new. */
enum exit_status depots_add(struct depots *depots, const char *path, bool may_be_new);
const struct depot *depots_find(const struct depots *depots, const struct id *id);
void depots_free(struct depots *depots);

/* The rest return a descriptor or 0, or -errno. */
int depot_open(const struct depot *depot, const struct stripe_file *file);
int depot_remove(const struct depot *depot, const struct stripe_file *file);

/* A file with no name, and all of its space. */
int depot_draft(const struct depot *depot, uint64_t bytes);

/* Syncs a draft, and gives it the name in place of any file that has that. */
int depot_publish(const struct depot *depot, int draft, const struct stripe_file *file);

/* Where a synced file lies on its disk; all over it, if that cannot be told. */
struct bands depot_bands(int fd);

#endif
