/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Work on the files of one of a cluster's titles. Each file that it may make or leave behind is
 * first listed in etcd as litter. Whoever comes next deletes those that the title does not use.
 */
#ifndef STEADY_STRIPES_TITLE_CHANGE_H
#define STEADY_STRIPES_TITLE_CHANGE_H

#include <pthread.h>
#include <stdatomic.h>

#include "cluster/steady-stripes/depot_set.h"

struct title_change {
	struct id title;
	/* Of the key that keeps others off the title, and the revision at which that was made. */
	int64_t lease, revision;
	struct json_object *litter;
	pthread_t renewer;
	atomic_bool is_renewing;
};

/* EXIT_BUSY, with nothing said, if another has one for that title. End it even if this fails. */
enum exit_status title_change_begin(struct title_change *change, const struct id *title);

/* Lists files, and then stores the list. */
void title_change_note(struct title_change *change, const struct id *depot, unsigned int column);
void title_change_note_all(struct title_change *change, const struct stripe *stripe);
enum exit_status title_change_record(struct title_change *change);

/*
 * Gives the name that layout, or none, in place of what @set has. A layout is refused if a drain
 * has begun that @set does not know, since that would not see it.
 */
enum exit_status title_change_commit(struct title_change *change, const struct depot_set *set,
				     const char *name, const struct stripe *stripe);

/* Deletes its litter as far as the nodes are up. The set is loaded anew for that. */
void title_change_end(struct title_change *change, struct depot_set *set);

/* Does the same for each change that was interrupted. */
void title_changes_sweep(struct depot_set *set);

#endif
