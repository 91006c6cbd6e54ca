// SPDX-License-Identifier: GPL-2.0
/*
 * Work on the files of one of a cluster's titles. Each file that it may make or leave behind is
 * first listed in etcd as litter. Whoever comes next deletes those that the title does not use.
 */
#include "cluster/steady-stripes/tasks.h"
#include "shared/util/clock.h"

#define KEY_BUSY "busy/"
#define KEY_LITTER "litter/"
#define LOOK_NS (NSEC_PER_SEC / 50)
#define RENEWALS_PER_LEASE 5

static const struct document_format litter_format = { "steady-litter", 1 };

static void *keep_lease(void *context)
{
	struct title_change *change = context;
	int64_t lease = change->lease, due_ns = 0;

	for (; change->is_renewing && lease; clock_sleep_ns(LOOK_NS)) {
		if (clock_now_ns() >= due_ns && etcd_renew(&lease, &(struct error_text){ 0 }))
			due_ns = clock_now_ns() + conf.lease_ns / RENEWALS_PER_LEASE;
	}
	return NULL;
}

/* An array, or NULL. */
static struct json_object *list_litter(const char *prefix, struct error_text *why)
{
	struct etcd_entries entries = { 0 };
	struct json_object *all =
		etcd_list(prefix, &entries, &(int64_t){ 0 }, why) ? json_object_new_array() : NULL;

	for (size_t i = 0; all && i < entries.count; i++)
		if (document_check(entries.items[i].value, &litter_format,
				   &(struct error_text){ 0 }))
			json_object_array_add(all, json_object_get(entries.items[i].value));
	etcd_entries_free(&entries);
	return all;
}

enum exit_status title_change_begin(struct title_change *change, const struct id *title)
{
	auto_put struct json_object *earlier = NULL;
	enum txn_result result;
	struct txn txn = { 0 };
	struct error_text why;

	*change = (struct title_change){ .title = *title };
	if (!etcd_grant(conf.lease_ns, &change->lease, &why))
		return fail(EXIT_FAILED, "%s", why.text);
	change->is_renewing = true;
	if (pthread_create(&change->renewer, NULL, keep_lease, change)) {
		change->is_renewing = false;
		return fail(EXIT_FAILED, "cannot start a thread");
	}

	txn_if_absent(&txn, id_key(KEY_BUSY, title).text);
	txn_put(&txn, id_key(KEY_BUSY, title).text, "", change->lease);
	result = txn_commit(&txn, &change->revision, &why);
	earlier = result ? NULL : list_litter(id_key(KEY_LITTER, title).text, &why);
	if (!earlier)
		return result == TXN_REFUSED ? EXIT_BUSY : fail(EXIT_FAILED, "%s", why.text);

	change->litter = json_object_get(row_member(array_at(earlier, 0), "files")) ?:
				 json_object_new_array();
	return EXIT_OK;
}

void title_change_note(struct title_change *change, const struct id *depot, unsigned int column)
{
	struct json_object *row = array_append_object(change->litter);

	object_put_text(row, "depot", depot->text);
	object_put_unsigned(row, "column", column);
}

void title_change_note_all(struct title_change *change, const struct stripe *stripe)
{
	for_each_place(column, copy, stripe) {
		title_change_note(change, &stripe->places[column][copy].depot, column);
		title_change_note(change, &stripe->places[column][copy].depot, STRIPE_HEAD);
	}
}

/* It does nothing unless the change's own key has been there all along. */
static struct txn guarded(const struct title_change *change)
{
	struct txn txn = { 0 };

	txn_if_unchanged(&txn, id_key(KEY_BUSY, &change->title).text, change->revision);
	txn_if_present(&txn, id_key(KEY_BUSY, &change->title).text);
	return txn;
}

static enum txn_result store_litter(const struct title_change *change, struct error_text *why)
{
	auto_put struct json_object *document = document_new(&litter_format);
	struct txn txn = guarded(change);

	object_put_text(document, "title", change->title.text);
	json_object_object_add(document, "files", json_object_get(change->litter));
	if (array_length(change->litter))
		txn_put(&txn, id_key(KEY_LITTER, &change->title).text, object_line(document), 0);
	else
		txn_delete(&txn, id_key(KEY_LITTER, &change->title).text);
	return txn_commit(&txn, NULL, why);
}

enum exit_status title_change_record(struct title_change *change)
{
	struct error_text why = { "this command's lease in etcd has expired; try again" };

	return store_litter(change, &why) ? fail(EXIT_FAILED, "%s", why.text) : EXIT_OK;
}

static int64_t last_drain(const struct depot_set *set)
{
	int64_t revision = 0;

	for (const struct record *mark = NULL; (mark = records_next(&set->view.draining, mark));)
		revision = MAX(revision, mark->modified);
	return revision;
}

enum exit_status title_change_commit(struct title_change *change, const struct depot_set *set,
				     const char *name, const struct stripe *stripe)
{
	const struct title_record *old = view_title(&set->view, name);
	const int64_t since =
		old && id_equals(&old->stripe.id, &change->title) ? old->record.modified : 0;
	auto_put struct json_object *layout = stripe ? stripe_to_json(stripe) : NULL;
	auto_free char *key = alloc_printf(KEY_TITLES "%s", name);
	struct txn txn = guarded(change);
	enum txn_result result;
	struct error_text why;

	txn_if_unchanged(&txn, key, since);
	if (since)
		txn_if_present(&txn, key);
	if (layout) {
		txn_if_all_unchanged(&txn, KEY_DRAINING, last_drain(set));
		txn_put(&txn, key, object_line(layout), 0);
	} else {
		txn_delete(&txn, key);
	}
	result = txn_commit(&txn, NULL, &why);

	if (result == TXN_UNKNOWN)
		return fail(EXIT_FAILED, "%s; 'steadyctl cluster' shows what became of %s",
			    why.text, name);
	return result ?
		       fail(EXIT_BUSY,
			    "meanwhile %s has been changed, a drain has begun, or this command's lease has expired; try again",
			    name) :
		       EXIT_OK;
}

/*
 * A commit whose answer was lost could still come through after the titles have been read. So
 * the change's key is first written again, which any such commit then fails on.
 */
static bool fence(struct title_change *change)
{
	struct txn txn = guarded(change);

	txn_put(&txn, id_key(KEY_BUSY, &change->title).text, "", change->lease);
	return txn_commit(&txn, &change->revision, &(struct error_text){ 0 }) == TXN_DONE;
}

static bool is_in_use(const struct depot_set *set, const struct id *title, unsigned int column,
		      const struct id *depot)
{
	for_each_record(struct title_record, record, &set->view.titles)
		if (id_equals(&record->stripe.id, title) &&
		    stripe_has(&record->stripe, column, depot))
			return true;
	return false;
}

/* A layout that cannot be read may be this title's, in a later format. */
static bool knows_all_titles(const struct depot_set *set)
{
	for_each_record(struct title_record, record, &set->view.titles)
		if (*record->why.text)
			return false;
	return true;
}

/* Once its lease has expired, another command may have made use of the file. So each is fenced. */
static void clear_litter(struct title_change *change, const struct depot_set *set)
{
	struct json_object *left = json_object_new_array();
	bool is_own = true;

	for (size_t i = 0; i < array_length(change->litter); i++) {
		struct json_object *row = array_at(change->litter, i);
		const unsigned int column = row_number(row, "column");
		const struct stripe_file file = stripe_file(&change->title, column);
		struct id depot;

		if (!id_parse(row_text(row, "depot"), &depot) ||
		    is_in_use(set, &change->title, column, &depot))
			continue;
		is_own = is_own && fence(change);
		if (!is_own || !depot_set_remove(set, &depot, &file, &(struct error_text){ 0 }))
			json_object_array_add(left, json_object_get(row));
	}
	json_object_put(change->litter);
	change->litter = left;
	store_litter(change, &(struct error_text){ 0 });
}

void title_change_end(struct title_change *change, struct depot_set *set)
{
	if (array_length(change->litter) && fence(change) && !depot_set_load(set, false) &&
	    knows_all_titles(set))
		clear_litter(change, set);
	json_object_put(change->litter);
	if (change->is_renewing) {
		change->is_renewing = false;
		pthread_join(change->renewer, NULL);
	}
	if (change->lease)
		etcd_revoke(change->lease);
}

void title_changes_sweep(struct depot_set *set)
{
	auto_put struct json_object *all = list_litter(KEY_LITTER, &(struct error_text){ 0 });

	for (size_t i = 0; i < array_length(all); i++) {
		struct title_change change;
		struct id title;

		if (!id_parse(row_text(array_at(all, i), "title"), &title))
			continue;
		title_change_begin(&change, &title);
		title_change_end(&change, set);
	}
}
