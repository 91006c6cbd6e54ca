/* SPDX-License-Identifier: GPL-2.0 */
/* The depots that a command works on: directories of this machine, or those of a cluster's nodes. */
#ifndef STEADY_STRIPES_DEPOT_SET_H
#define STEADY_STRIPES_DEPOT_SET_H

#include "cluster/protocol/view.h"
#include "cluster/stripe/depot.h"
#include "shared/util/scoped.h"

/* A command's options and operands. What is not given is zero. */
struct stripes_job {
	const char *cluster;
	struct words depots;
	/* A file or a title, and where it goes; or for the cluster, its operand. */
	const char *from, *to;
	uint64_t copies, width, rounds;
	int64_t round_ns;
	bool is_layered, names_fragment, as_json, does_not_wait;
};

/* A file of this machine that is whole, and has no name yet. */
struct depot_set_draft {
	const struct depot *depot;
	struct stripe_file file;
	int fd;
};

struct depot_set {
	bool is_cluster;
	struct view view;
	struct depots depots;
	struct depot_set_draft *drafts;
	size_t nr_drafts;
};

/* A cluster's is loaded without its claims. Close it even if this fails. */
enum exit_status depot_set_open(struct depot_set *set, const struct stripes_job *job,
				bool makes_depots);
void depot_set_close(struct depot_set *set);

enum exit_status depot_set_load(struct depot_set *set, bool with_claims);

/* The layout of the cluster's title, or the one in that file, whose depots are then added. */
enum exit_status depot_set_find_title(struct depot_set *set, const char *name,
				      struct stripe *stripe);

/* A file's bytes on their way to a depot. */
struct file_contents {
	uint64_t bytes;
	/* Gives the next of them, which last until the next call. It reports its own failure. */
	enum exit_status (*next)(struct file_contents *contents, const uint8_t **data,
				 size_t *size);
};

/* Sets the place's bands. On this machine the file has no name until depot_set_publish(). */
enum exit_status depot_set_put(struct depot_set *set, struct place *place,
			       const struct stripe_file *file, struct file_contents *contents);
enum exit_status depot_set_publish(struct depot_set *set);

bool depot_set_get(const struct depot_set *set, const struct file_part *part, uint8_t *data,
		   struct error_text *why);
bool depot_set_remove(const struct depot_set *set, const struct id *depot,
		      const struct stripe_file *file, struct error_text *why);

#endif
