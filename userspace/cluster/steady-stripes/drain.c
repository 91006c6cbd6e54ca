// SPDX-License-Identifier: GPL-2.0
/*
 * A mark in etcd makes the nodes avoid the one that is drained. Each title's columns are then
 * copied off it, and running playbacks follow by themselves. A node that is down no longer says
 * which depots it had, so then all depots that are on no node count as its own.
 */
#include <stdio.h>

#include "cluster/steady-stripes/tasks.h"
#include "shared/util/clock.h"

static enum exit_status mark(const char *name, bool is_draining)
{
	auto_free char *key = alloc_printf(KEY_DRAINING "%s", name);
	struct txn txn = { 0 };
	struct error_text why;

	if (is_draining)
		txn_put(&txn, key, "{}", 0);
	else
		txn_delete(&txn, key);
	txn_put(&txn, KEY_GATE, "", 0);
	return txn_commit(&txn, NULL, &why) ? fail(EXIT_FAILED, "%s", why.text) : EXIT_OK;
}

struct drain {
	struct depot_set *set;
	const char *node;
	bool is_down;
	/* Those that it had at the start, since it may go down meanwhile. */
	struct id depots[DEPOTS_MAX];
	size_t nr_depots;
	unsigned int moved;
};

static bool is_to_leave(const struct drain *drain, const struct place *place)
{
	const struct member *holder = view_holder(&drain->set->view, &place->depot, NULL);

	if (holder)
		return !strcmp(holder->peer.name, drain->node);
	for (size_t i = 0; i < drain->nr_depots; i++)
		if (id_equals(&drain->depots[i], &place->depot))
			return true;
	return drain->is_down;
}

static bool has_place_to_leave(const struct drain *drain, const struct stripe *stripe)
{
	for_each_place(column, copy, stripe)
		if (is_to_leave(drain, &stripe->places[column][copy]))
			return true;
	return false;
}

/* @files keeps the old layout, by which the column is read. */
static enum exit_status move_place(struct drain *drain, struct title_change *change,
				   struct title_files *files, struct stripe *new,
				   unsigned int column, unsigned int copy)
{
	struct place place = { .bands = ALL_BANDS }, for_head;
	enum exit_status status;

	if (!placement_move(drain->set, new, column, copy, &place.depot))
		return fail(EXIT_NOT_READY,
			    "no other depot can take part of %s%s; add a node or a disk",
			    files->name, new->copies > 1 ? " apart from its second copy" : "");
	for_head = place;
	title_change_note(change, &place.depot, column);
	title_change_note(change, &place.depot, STRIPE_HEAD);
	status = title_change_record(change) ?: title_files_put(files, column, &place);
	if (!status && !stripe_has(new, STRIPE_HEAD, &place.depot))
		status = title_files_put(files, STRIPE_HEAD, &for_head);
	new->places[column][copy] = place;
	return status;
}

static enum exit_status move_places(struct drain *drain, struct title_change *change,
				    struct title_files *files)
{
	enum exit_status status = title_files_open(files);
	struct stripe new = files->stripe;

	title_change_note_all(change, &new);
	for_each_place(column, copy, &new)
		if (is_to_leave(drain, &new.places[column][copy]))
			files->total_bytes += files->head.column_bytes[column];
	for_each_place(column, copy, &new) {
		if (status || !is_to_leave(drain, &new.places[column][copy]))
			continue;
		/* The first read is of a copy that is there. */
		files->is_suspect[column] = drain->is_down && new.copies > 1 && !copy;
		status = move_place(drain, change, files, &new, column, copy);
	}
	report_progress("copying", files->name, 100);
	return status ?: title_change_commit(change, drain->set, files->name, &new);
}

static enum exit_status move_title(struct drain *drain, const char *name)
{
	const struct title_record *record = view_title(&drain->set->view, name);
	struct title_files files = { drain->set, .name = name };
	struct title_change change;
	enum exit_status status;

	if (!record)
		return EXIT_OK;
	files.stripe = record->stripe;
	status = title_change_begin(&change, &files.stripe.id);
	if (status == EXIT_BUSY)
		report("another command is working on %s; try again", name);
	status = status ?: move_places(drain, &change, &files);
	drain->moved += !status;
	title_change_end(&change, drain->set);
	title_files_close(&files);
	return status;
}

/* One that fails does not keep the others from moving. */
static enum exit_status move_titles(struct drain *drain)
{
	enum exit_status status = EXIT_OK;
	struct words names = { 0 };

	for_each_record(struct title_record, title, &drain->set->view.titles)
		if (has_place_to_leave(drain, &title->stripe))
			words_add(&names, alloc_printf("%s", title->record.name));
	for (size_t i = 0; i < names.count; i++)
		status = move_title(drain, names.items[i]) ?: status;
	words_free(&names);
	return status;
}

static size_t count_playbacks(const struct drain *drain)
{
	struct view *view = &drain->set->view;
	size_t count = 0;

	for_each_record(struct claim_record, claim, &view->claims)
		count += slot_claim_uses(
			&claim->claim,
			slot_table_resource(&view->slots, RESOURCE_OUT, drain->node));
	return count;
}

static enum exit_status await_playbacks(const struct drain *drain, bool waits, size_t *count)
{
	enum exit_status status;

	for (size_t told = 0; !(status = depot_set_load(drain->set, true));
	     clock_sleep_ns(NSEC_PER_SEC / 2)) {
		*count = count_playbacks(drain);
		if (!*count || !waits)
			break;
		if (*count != told)
			report("waiting for %zu playback%s on %s", *count, *count == 1 ? "" : "s",
			       drain->node);
		told = *count;
	}
	return status;
}

static enum exit_status tell(const struct drain *drain, size_t playbacks, bool as_json)
{
	struct json_object *result;

	if (!as_json) {
		printf("%s: %u title%s moved; %s\n", drain->node, drain->moved,
		       drain->moved == 1 ? "" : "s",
		       playbacks ? "playbacks still use it" : "it can be stopped");
		return EXIT_OK;
	}
	result = json_object_new_object();
	object_put_text(result, "node", drain->node);
	object_put_unsigned(result, "moved", drain->moved);
	object_put_unsigned(result, "playbacks", playbacks);
	object_print(result);
	return EXIT_OK;
}

static bool has_title_to_move(const struct drain *drain)
{
	for_each_record(struct title_record, title, &drain->set->view.titles)
		if (has_place_to_leave(drain, &title->stripe))
			return true;
	return false;
}

enum exit_status task_drain(struct depot_set *set, const struct stripes_job *job)
{
	const struct member *member = view_member(&set->view, job->from);
	struct drain drain = { set, job->from, .is_down = !member };
	enum exit_status status = conf_check_name("node", job->from);
	size_t playbacks = 0;

	for (; member && drain.nr_depots < MIN(member->nr_depots, DEPOTS_MAX); drain.nr_depots++)
		drain.depots[drain.nr_depots] = member->depots[drain.nr_depots].id;
	if (!status && drain.is_down && !has_title_to_move(&drain))
		return fail(EXIT_USAGE, "no node %s is up, and no title lacks a depot", job->from);
	status = status ?: mark(job->from, true);
	if (status)
		return status;
	title_changes_sweep(set);
	status = depot_set_load(set, false) ?: move_titles(&drain);
	status = status ?: await_playbacks(&drain, !job->does_not_wait, &playbacks);
	if (!status && has_title_to_move(&drain))
		return fail(EXIT_FAILED, "%s still has part of a title; try again", job->from);
	return status ?: tell(&drain, playbacks, job->as_json);
}

enum exit_status task_resume(struct depot_set *set, const struct stripes_job *job)
{
	if (!view_is_draining(&set->view, job->from))
		return fail(EXIT_USAGE, "no node %s is being drained", job->from);
	title_changes_sweep(set);
	return mark(job->from, false);
}
