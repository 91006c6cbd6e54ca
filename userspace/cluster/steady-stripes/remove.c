// SPDX-License-Identifier: GPL-2.0
/*
 * The layout goes first, so no title is ever half there. Playbacks have their files open, and go on.
 */
#include "cluster/steady-stripes/tasks.h"

static enum exit_status remove_from_cluster(struct depot_set *set, const char *name,
					    const struct stripe *stripe)
{
	struct title_change change;
	enum exit_status status = title_change_begin(&change, &stripe->id);

	if (status == EXIT_BUSY)
		report("another command is working on %s; try again", name);
	if (!status) {
		title_change_note_all(&change, stripe);
		status = title_change_record(&change) ?:
							title_change_commit(&change, set, name, NULL);
	}
	title_change_end(&change, set);
	title_changes_sweep(set);
	return status;
}

static enum exit_status remove_here(const struct depot_set *set, const char *path,
				    const struct stripe *stripe)
{
	const struct stripe_file head = stripe_file(&stripe->id, STRIPE_HEAD);
	const int ret = document_remove(path);
	enum exit_status status = EXIT_OK;

	if (ret)
		return fail_errno(ret, "cannot remove %s", path);
	for_each_place(column, copy, stripe) {
		const struct stripe_file file = stripe_file(&stripe->id, column);
		const struct id *depot = &stripe->places[column][copy].depot;
		struct error_text why;

		if (!depot_set_remove(set, depot, &file, &why) ||
		    !depot_set_remove(set, depot, &head, &why))
			status = fail(EXIT_FAILED, "%s is left behind: %s", file.text, why.text);
	}
	return status;
}

enum exit_status task_remove(struct depot_set *set, const struct stripes_job *job)
{
	struct stripe stripe;
	const enum exit_status status = depot_set_find_title(set, job->from, &stripe);

	if (status)
		return status;
	return set->is_cluster ?
		       remove_from_cluster(set, job->from + (*job->from == '/'), &stripe) :
		       remove_here(set, job->from, &stripe);
}
