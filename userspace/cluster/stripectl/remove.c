// SPDX-License-Identifier: GPL-2.0
/*
 * The layout goes first, so no title is ever half there. Playbacks have their files open, and go on.
 */
#include "cluster/stripectl/chore.h"
#include "cluster/stripectl/tasks.h"

static enum outcome remove_from_cluster(struct site *site, const char *name,
					const struct stripe *stripe)
{
	struct chore chore;
	enum outcome outcome = chore_begin(&chore, &stripe->id);

	if (outcome == OUTCOME_BUSY)
		report("another command is working on %s; try again", name);
	if (!outcome) {
		chore_note_all(&chore, stripe);
		outcome = chore_record(&chore) ?: chore_commit(&chore, site, name, NULL);
	}
	chore_end(&chore, site);
	chores_sweep(site);
	return outcome;
}

static enum outcome remove_here(const struct site *site, const char *path,
				const struct stripe *stripe)
{
	const struct stripe_file head = stripe_file(&stripe->id, STRIPE_HEAD);
	const int ret = document_remove(path);
	enum outcome outcome = OUTCOME_OK;

	if (ret)
		return fail_errno(ret, "cannot remove %s", path);
	for_each_place(column, copy, stripe) {
		const struct stripe_file file = stripe_file(&stripe->id, column);
		const struct id *depot = &stripe->places[column][copy].depot;
		struct flaw flaw;

		if (!site_remove(site, depot, &file, &flaw) ||
		    !site_remove(site, depot, &head, &flaw))
			outcome =
				fail(OUTCOME_FAILED, "%s is left behind: %s", file.text, flaw.text);
	}
	return outcome;
}

enum outcome task_remove(struct site *site, const struct stripes_job *job)
{
	struct stripe stripe;
	const enum outcome outcome = site_find_title(site, job->from, &stripe);

	if (outcome)
		return outcome;
	return site->is_cluster ?
		       remove_from_cluster(site, job->from + (*job->from == '/'), &stripe) :
		       remove_here(site, job->from, &stripe);
}
