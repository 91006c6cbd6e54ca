// SPDX-License-Identifier: GPL-2.0
/*
 * The layout goes first, so no title is ever half there. Playbacks have their files open, and go on.
 */
#include "cluster/steady-stripes/chore.h"
#include "cluster/steady-stripes/tasks.h"

static enum exit_status remove_from_cluster(struct site *site, const char *name,
					    const struct stripe *stripe)
{
	struct chore chore;
	enum exit_status status = chore_begin(&chore, &stripe->id);

	if (status == EXIT_BUSY)
		report("another command is working on %s; try again", name);
	if (!status) {
		chore_note_all(&chore, stripe);
		status = chore_record(&chore) ?: chore_commit(&chore, site, name, NULL);
	}
	chore_end(&chore, site);
	chores_sweep(site);
	return status;
}

static enum exit_status remove_here(const struct site *site, const char *path,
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

		if (!site_remove(site, depot, &file, &why) ||
		    !site_remove(site, depot, &head, &why))
			status = fail(EXIT_FAILED, "%s is left behind: %s", file.text, why.text);
	}
	return status;
}

enum exit_status task_remove(struct site *site, const struct stripes_job *job)
{
	struct stripe stripe;
	const enum exit_status status = site_find_title(site, job->from, &stripe);

	if (status)
		return status;
	return site->is_cluster ?
		       remove_from_cluster(site, job->from + (*job->from == '/'), &stripe) :
		       remove_here(site, job->from, &stripe);
}
