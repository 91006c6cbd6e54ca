// SPDX-License-Identifier: GPL-2.0
#include "cluster/steady-stripes/chore.h"
#include "shared/util/clock.h"

#define KEY_BUSY "busy/"
#define KEY_LITTER "litter/"
#define LOOK_NS (NSEC_PER_SEC / 50)
#define RENEWALS_PER_LEASE 5

static const struct document_format litter_format = { "steady-litter", 1 };

struct chore_key {
	char text[sizeof(KEY_LITTER) + ID_DIGITS];
};

static struct chore_key key_of(const char *prefix, const struct id *title)
{
	struct chore_key key;

	stpcpy(stpcpy(key.text, prefix), title->text);
	return key;
}

static void keep_lease(struct chore *chore)
{
	int64_t lease = chore->lease, due_ns = 0;

	for (; chore->is_renewing && lease; clock_sleep_ns(LOOK_NS)) {
		if (clock_now_ns() >= due_ns && etcd_renew(&lease, &(struct error_text){ 0 }))
			due_ns = clock_now_ns() + conf.lease_ns / RENEWALS_PER_LEASE;
	}
}

static void *renew(void *chore)
{
	keep_lease(chore);
	return NULL;
}

struct gathering {
	struct etcd_listener listener;
	struct json_object *all;
};

static void gather(struct etcd_listener *listener, const struct etcd_entry *entries, size_t count)
{
	struct json_object *all = container_of(listener, struct gathering, listener)->all;

	for (size_t i = 0; i < count; i++)
		if (document_check(entries[i].value, &litter_format, &(struct error_text){ 0 }))
			json_object_array_add(all, json_object_get(entries[i].value));
}

/* An array, or NULL. */
static struct json_object *list_litter(const char *prefix, struct error_text *why)
{
	struct gathering gathering = { { .take = gather }, json_object_new_array() };

	if (etcd_list(prefix, &gathering.listener, &(int64_t){ 0 }, why))
		return gathering.all;
	json_object_put(gathering.all);
	return NULL;
}

enum exit_status chore_begin(struct chore *chore, const struct id *title)
{
	struct json_object *earlier;
	enum txn_result result;
	struct txn txn = { 0 };
	struct error_text why;

	*chore = (struct chore){ .title = *title };
	if (!etcd_grant(conf.lease_ns, &chore->lease, &why))
		return fail(EXIT_FAILED, "%s", why.text);
	chore->is_renewing = true;
	if (pthread_create(&chore->renewer, NULL, renew, chore)) {
		chore->is_renewing = false;
		return fail(EXIT_FAILED, "cannot start a thread");
	}

	txn_if_absent(&txn, key_of(KEY_BUSY, title).text);
	txn_put(&txn, key_of(KEY_BUSY, title).text, "", chore->lease);
	result = txn_commit(&txn, &chore->revision, &why);
	earlier = result ? NULL : list_litter(key_of(KEY_LITTER, title).text, &why);
	if (!earlier)
		return result == TXN_REFUSED ? EXIT_BUSY : fail(EXIT_FAILED, "%s", why.text);

	chore->litter = json_object_get(row_member(array_at(earlier, 0), "files")) ?:
				json_object_new_array();
	json_object_put(earlier);
	return EXIT_OK;
}

void chore_note(struct chore *chore, const struct id *depot, unsigned int column)
{
	struct json_object *row = array_append_object(chore->litter);

	object_put_text(row, "depot", depot->text);
	object_put_unsigned(row, "column", column);
}

void chore_note_all(struct chore *chore, const struct stripe *stripe)
{
	for_each_place(column, copy, stripe) {
		chore_note(chore, &stripe->places[column][copy].depot, column);
		chore_note(chore, &stripe->places[column][copy].depot, STRIPE_HEAD);
	}
}

/* It does nothing unless the chore's own key has been there all along. */
static struct txn guarded(const struct chore *chore)
{
	struct txn txn = { 0 };

	txn_if_unchanged(&txn, key_of(KEY_BUSY, &chore->title).text, chore->revision);
	txn_if_present(&txn, key_of(KEY_BUSY, &chore->title).text);
	return txn;
}

static enum txn_result store_litter(const struct chore *chore, struct error_text *why)
{
	struct json_object *document = document_new(&litter_format);
	struct txn txn = guarded(chore);

	object_put_text(document, "title", chore->title.text);
	json_object_object_add(document, "files", json_object_get(chore->litter));
	if (array_length(chore->litter))
		txn_put(&txn, key_of(KEY_LITTER, &chore->title).text, object_line(document), 0);
	else
		txn_delete(&txn, key_of(KEY_LITTER, &chore->title).text);
	json_object_put(document);
	return txn_commit(&txn, NULL, why);
}

enum exit_status chore_record(struct chore *chore)
{
	struct error_text why = { "this command's lease in etcd has expired; try again" };

	return store_litter(chore, &why) ? fail(EXIT_FAILED, "%s", why.text) : EXIT_OK;
}

static int64_t last_drain(const struct site *site)
{
	int64_t revision = 0;

	for (const struct record *mark = NULL; (mark = records_next(&site->view.draining, mark));)
		revision = MAX(revision, mark->modified);
	return revision;
}

enum exit_status chore_commit(struct chore *chore, const struct site *site, const char *name,
			      const struct stripe *stripe)
{
	const struct title_record *old = view_title(&site->view, name);
	const int64_t since =
		old && id_equals(&old->stripe.id, &chore->title) ? old->record.modified : 0;
	struct json_object *layout = stripe ? stripe_to_json(stripe) : NULL;
	char *key = alloc_printf(KEY_TITLES "%s", name);
	struct txn txn = guarded(chore);
	enum txn_result result;
	struct error_text why;

	txn_if_unchanged(&txn, key, since);
	if (since)
		txn_if_present(&txn, key);
	if (layout) {
		txn_if_all_unchanged(&txn, KEY_DRAINING, last_drain(site));
		txn_put(&txn, key, object_line(layout), 0);
	} else {
		txn_delete(&txn, key);
	}
	result = txn_commit(&txn, NULL, &why);
	json_object_put(layout);
	free(key);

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
 * the chore's key is first written again, which any such commit then fails on.
 */
static bool fence(struct chore *chore)
{
	struct txn txn = guarded(chore);

	txn_put(&txn, key_of(KEY_BUSY, &chore->title).text, "", chore->lease);
	return txn_commit(&txn, &chore->revision, &(struct error_text){ 0 }) == TXN_DONE;
}

static bool is_in_use(const struct site *site, const struct id *title, unsigned int column,
		      const struct id *depot)
{
	for_each_record(struct title_record, record, &site->view.titles)
		if (id_equals(&record->stripe.id, title) &&
		    stripe_has(&record->stripe, column, depot))
			return true;
	return false;
}

/* A layout that cannot be read may be this title's, in a later format. */
static bool knows_all_titles(const struct site *site)
{
	for_each_record(struct title_record, record, &site->view.titles)
		if (*record->why.text)
			return false;
	return true;
}

/* Once its lease has expired, another command may have made use of the file. So each is fenced. */
static void clear_litter(struct chore *chore, const struct site *site)
{
	struct json_object *left = json_object_new_array();
	bool is_own = true;

	for (size_t i = 0; i < array_length(chore->litter); i++) {
		struct json_object *row = array_at(chore->litter, i);
		const unsigned int column = row_number(row, "column");
		const struct stripe_file file = stripe_file(&chore->title, column);
		struct id depot;

		if (!id_parse(row_text(row, "depot"), &depot) ||
		    is_in_use(site, &chore->title, column, &depot))
			continue;
		is_own = is_own && fence(chore);
		if (!is_own || !site_remove(site, &depot, &file, &(struct error_text){ 0 }))
			json_object_array_add(left, json_object_get(row));
	}
	json_object_put(chore->litter);
	chore->litter = left;
	store_litter(chore, &(struct error_text){ 0 });
}

void chore_end(struct chore *chore, struct site *site)
{
	if (array_length(chore->litter) && fence(chore) && !site_load(site, false) &&
	    knows_all_titles(site))
		clear_litter(chore, site);
	json_object_put(chore->litter);
	if (chore->is_renewing) {
		chore->is_renewing = false;
		pthread_join(chore->renewer, NULL);
	}
	if (chore->lease)
		etcd_revoke(chore->lease);
}

void chores_sweep(struct site *site)
{
	struct json_object *all = list_litter(KEY_LITTER, &(struct error_text){ 0 });

	for (size_t i = 0; i < array_length(all); i++) {
		struct chore chore;
		struct id title;

		if (!id_parse(row_text(array_at(all, i), "title"), &title))
			continue;
		chore_begin(&chore, &title);
		chore_end(&chore, site);
	}
	json_object_put(all);
}
