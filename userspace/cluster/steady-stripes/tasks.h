/* SPDX-License-Identifier: GPL-2.0 */
/* The commands of steady-stripes, and the steps that they share. */
#ifndef STEADY_STRIPES_TASKS_H
#define STEADY_STRIPES_TASKS_H

#include <pthread.h>
#include <stdatomic.h>

#include "cluster/steady-stripes/depot_set.h"
#include "cluster/stripe/head.h"

/* Sets the width and the places. A @width of 0 is all depots, as far as a title can have them. */
enum exit_status placement_spread(const struct depot_set *set, struct stripe *stripe,
				  unsigned int width);

/* Another depot for one copy of a column. False if no node can have it. */
bool placement_move(const struct depot_set *set, const struct stripe *stripe, unsigned int column,
		    unsigned int copy, struct id *depot);

struct title_files {
	struct depot_set *set;
	/* For messages. */
	const char *name;
	struct stripe stripe;
	struct head head;
	struct steady_index *index;
	uint8_t *head_bytes;
	/* Fills @data with a fragment. It reports its own failure. */
	enum exit_status (*read)(struct title_files *files, uint32_t fragment, uint8_t *data);
	/* Places that have failed are tried last. */
	bool is_suspect[STRIPE_WIDTH_MAX];
	/* For a bar of progress. */
	uint64_t done_bytes, total_bytes;
};

/* Loads the head of the title that @stripe is set for. Close it even if this fails. */
enum exit_status title_files_open(struct title_files *files);
void title_files_close(struct title_files *files);

/* Writes a column, or with STRIPE_HEAD the head, to that place. */
enum exit_status title_files_put(struct title_files *files, unsigned int column,
				 struct place *place);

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

enum exit_status task_import(struct depot_set *set, const struct stripes_job *job);
enum exit_status task_export(struct depot_set *set, const struct stripes_job *job);
enum exit_status task_remove(struct depot_set *set, const struct stripes_job *job);
enum exit_status task_show(struct depot_set *set, const struct stripes_job *job);
enum exit_status task_drain(struct depot_set *set, const struct stripes_job *job);
enum exit_status task_resume(struct depot_set *set, const struct stripes_job *job);

#endif
