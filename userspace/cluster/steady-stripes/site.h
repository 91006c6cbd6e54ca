/* SPDX-License-Identifier: GPL-2.0 */
/* The depots that a command works on: directories of this machine, or those of a cluster's nodes. */
#ifndef STEADY_STRIPES_SITE_H
#define STEADY_STRIPES_SITE_H

#include "cluster/protocol/view.h"
#include "cluster/stripe/depot.h"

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
struct site_draft {
	const struct depot *depot;
	struct stripe_file file;
	int fd;
};

struct site {
	bool is_cluster;
	struct view view;
	struct depots depots;
	struct site_draft *drafts;
	size_t nr_drafts;
};

/* A cluster's is loaded without its claims. Close it even if this fails. */
enum exit_status site_open(struct site *site, const struct stripes_job *job, bool makes_depots);
void site_close(struct site *site);

enum exit_status site_load(struct site *site, bool with_claims);

/* The layout of the cluster's title, or the one in that file, whose depots are then added. */
enum exit_status site_find_title(struct site *site, const char *name, struct stripe *stripe);

/* A file's bytes on their way to a depot. */
struct cargo {
	uint64_t bytes;
	/* Gives the next of them, which last until the next call. It reports its own failure. */
	enum exit_status (*next)(struct cargo *cargo, const uint8_t **data, size_t *size);
};

/* Sets the place's bands. On this machine the file has no name until site_publish(). */
enum exit_status site_put(struct site *site, struct place *place, const struct stripe_file *file,
			  struct cargo *cargo);
enum exit_status site_publish(struct site *site);

bool site_get(const struct site *site, const struct parcel *parcel, uint8_t *data,
	      struct error_text *why);
bool site_remove(const struct site *site, const struct id *depot, const struct stripe_file *file,
		 struct error_text *why);

#endif
