/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Work on the files of one of a cluster's titles. Each file that it may make or leave behind is
 * first listed in etcd as litter. Whoever comes next deletes those that the title does not use.
 */
#ifndef STEADY_STRIPES_CHORE_H
#define STEADY_STRIPES_CHORE_H

#include <pthread.h>
#include <stdatomic.h>

#include "cluster/steady-stripes/site.h"

struct chore {
	struct id title;
	/* Of the key that keeps others off the title, and the revision at which that was made. */
	int64_t lease, revision;
	struct json_object *litter;
	pthread_t renewer;
	atomic_bool is_renewing;
};

/* EXIT_BUSY, with nothing said, if another has one for that title. End it even if this fails. */
enum exit_status chore_begin(struct chore *chore, const struct id *title);

/* Lists files, and then stores the list. */
void chore_note(struct chore *chore, const struct id *depot, unsigned int column);
void chore_note_all(struct chore *chore, const struct stripe *stripe);
enum exit_status chore_record(struct chore *chore);

/*
 * Gives the name that layout, or none, in place of what @site has. A layout is refused if a drain
 * has begun that @site does not know, since that would not see it.
 */
enum exit_status chore_commit(struct chore *chore, const struct site *site, const char *name,
			      const struct stripe *stripe);

/* Deletes its litter as far as the nodes are up. The site is loaded anew for that. */
void chore_end(struct chore *chore, struct site *site);

/* Does the same for each chore that was interrupted. */
void chores_sweep(struct site *site);

#endif
