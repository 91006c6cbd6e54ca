// SPDX-License-Identifier: GPL-2.0
#include <search.h>
#include <stdio.h>

#include "cluster/protocol/view.h"
#include "cluster/stripe/depot.h"
#include "cluster/stripe/head.h"

static const struct document_format claim_format = { "steady-claim", 1 };
static const struct document_format member_format = { "steady-node", 1 };

struct id_key id_key(const char *prefix, const struct id *id)
{
	struct id_key key;

	snprintf(key.text, sizeof(key.text), "%s%s", prefix, id->text);
	return key;
}

static int by_name(const void *one, const void *other)
{
	const struct record *a = one, *b = other;

	return strcmp(a->name, b->name);
}

struct record *records_next(const struct records *records, const struct record *last)
{
	return last ? TAILQ_NEXT(last, link) : TAILQ_FIRST(&records->list);
}

struct record *records_find(const struct records *records, const char *name)
{
	struct record wanted = { .name = alloc_printf("%s", name) };
	struct record **found = tfind(&wanted, &records->tree, by_name);

	free(wanted.name);
	return found ? *found : NULL;
}

static bool take_depot(struct json_object *row, struct member_depot *depot)
{
	*depot = (struct member_depot){ .cost = { row_number(row, "round_us"),
						  .access_us = row_number(row, "access_us") } };
	snprintf(depot->label, sizeof(depot->label), "%s", row_text(row, "label"));
	for (size_t band = 0; band < STRIPE_BANDS; band++)
		depot->cost.mib_us[band] = array_number(row_member(row, "mib_us"), band);
	return id_parse(row_text(row, "id"), &depot->id);
}

/* Free its depots even if this fails. */
static bool member_from_json(struct json_object *document, struct member *member)
{
	struct json_object *depots = row_member(document, "depots");

	*member = (struct member){ .round_ns = row_number(document, "round_ns"),
				   .network_rate = row_number(document, "network_rate") };
	if (!document_check(document, &member_format, &(struct error_text){ 0 }) ||
	    array_length(depots) > DEPOTS_MAX || member->network_rate > STEADY_RATE_MAX ||
	    member->round_ns < ROUND_MIN_NS || member->round_ns > ROUND_MAX_NS)
		return false;

	snprintf(member->peer.name, sizeof(member->peer.name), "%s", row_text(document, "name"));
	snprintf(member->peer.url, sizeof(member->peer.url), "%s", row_text(document, "peer_url"));
	snprintf(member->url, sizeof(member->url), "%s", row_text(document, "url"));
	for (size_t i = 0; i < array_length(depots); i++)
		if (!take_depot(array_at(depots, i),
				ARRAY_APPEND(member->depots, member->nr_depots)))
			return false;
	return id_parse(row_text(document, "life"), &member->peer.life);
}

static struct record *make_node(struct view *view, const struct etcd_entry *entry)
{
	struct node_record *node = alloc_zeroed(sizeof(*node));
	struct member *member = &node->member;
	uint32_t pages = RESOURCE_UNLIMITED;

	if (!member_from_json(entry->value, member)) {
		free(member->depots);
		free(node);
		return NULL;
	}
	member->joined = entry->created;
	if (member->network_rate)
		pages = MIN(steady_scale(member->network_rate, member->round_ns, NSEC_PER_SEC) /
				    PAGE_BYTES,
			    RESOURCE_UNLIMITED);
	slot_table_resource(&view->slots, RESOURCE_IN, member->peer.name)->capacity = pages;
	slot_table_resource(&view->slots, RESOURCE_OUT, member->peer.name)->capacity = pages;
	for (size_t i = 0; i < member->nr_depots; i++)
		slot_table_resource(&view->slots, RESOURCE_DISK, member->depots[i].id.text)
			->capacity = member->depots[i].cost.round_us ?: RESOURCE_UNLIMITED;
	return &node->record;
}

static void free_node(struct view *view, struct record *record)
{
	struct node_record *node = container_of(record, struct node_record, record);

	(void)view;
	free(node->member.depots);
	free(node);
}

static struct record *make_mark(struct view *view, const struct etcd_entry *entry)
{
	(void)view, (void)entry;
	return alloc_zeroed(sizeof(struct record));
}

/* A record is the first member of its kind's struct. */
static void free_plain(struct view *view, struct record *record)
{
	(void)view;
	free(record);
}

static struct record *make_title(struct view *view, const struct etcd_entry *entry)
{
	struct title_record *title = alloc_zeroed(sizeof(*title));

	(void)view;
	if (!stripe_from_json(entry->value, &title->stripe, &title->why))
		title->stripe = (struct stripe){ 0 };
	return &title->record;
}

static void post(struct view *view, struct claim_record *claim)
{
	claim->is_posted =
		slot_claim_last_round(&claim->claim) < view->slots.first_round + SLOT_ROUNDS_MAX;
	if (claim->is_posted)
		slot_claim_post(&claim->claim, &view->slots, 1);
}

static void free_claim(struct view *view, struct record *record)
{
	struct claim_record *claim = container_of(record, struct claim_record, record);

	if (claim->is_posted)
		slot_claim_post(&claim->claim, &view->slots, -1);
	slot_claim_free(&claim->claim);
	free(claim->title);
	free(claim);
}

static struct record *make_claim(struct view *view, const struct etcd_entry *entry)
{
	struct claim_record *claim = alloc_zeroed(sizeof(*claim));

	if (!document_check(entry->value, &claim_format, &(struct error_text){ 0 }) ||
	    !id_parse(row_text(entry->value, "life"), &claim->life) ||
	    !slot_claim_take(&claim->claim, &view->slots, entry->value)) {
		free_claim(view, &claim->record);
		return NULL;
	}
	claim->title = alloc_printf("%s", row_text(entry->value, "title"));
	post(view, claim);
	return &claim->record;
}

struct json_object *claim_to_json(const struct slot_claim *claim, const char *title)
{
	struct json_object *document = document_new(&claim_format);

	object_put_text(document, "life", own_life.text);
	object_put_text(document, "title", title);
	slot_claim_describe(claim, document);
	return document;
}

static const struct kind_of_record {
	const char *prefix;
	struct record *(*make)(struct view *view, const struct etcd_entry *entry);
	void (*free)(struct view *view, struct record *record);
} kinds[] = {
	{ KEY_NODES, make_node, free_node },
	{ KEY_DRAINING, make_mark, free_plain },
	{ KEY_TITLES, make_title, free_plain },
	{ KEY_CLAIMS, make_claim, free_claim },
};

static struct records *records_of(struct view *view, const struct kind_of_record *kind)
{
	struct records *const all[] = { &view->nodes, &view->draining, &view->titles,
					&view->claims };

	return all[kind - kinds];
}

static void drop(struct view *view, const struct kind_of_record *kind, struct record *record)
{
	struct records *records = records_of(view, kind);

	tdelete(record, &records->tree, by_name);
	TAILQ_REMOVE(&records->list, record, link);
	records->count--;
	free(record->name);
	kind->free(view, record);
}

void view_init(struct view *view)
{
	*view = (struct view){ 0 };
	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++)
		TAILQ_INIT(&records_of(view, &kinds[i])->list);
}

void view_clear(struct view *view)
{
	struct record *record;

	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++)
		while ((record = records_next(records_of(view, &kinds[i]), NULL)))
			drop(view, &kinds[i], record);
	view->revision = 0;
	view->epoch++;
}

static void replace(struct view *view, const struct kind_of_record *kind,
		    const struct etcd_entry *entry)
{
	const char *name = entry->key + strlen(kind->prefix);
	struct records *records = records_of(view, kind);
	struct record *record = records_find(records, name);

	if (record)
		drop(view, kind, record);
	view->epoch += records != &view->claims;
	record = entry->value ? kind->make(view, entry) : NULL;
	if (!record)
		return;

	*record = (struct record){ alloc_printf("%s", name), .modified = entry->modified };
	if (!tsearch(record, &records->tree, by_name))
		abort();
	TAILQ_INSERT_TAIL(&records->list, record, link);
	records->count++;
}

void view_apply(struct view *view, const struct etcd_entry *entry)
{
	view->revision = MAX(view->revision, entry->modified);
	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++)
		if (!strncmp(entry->key, kinds[i].prefix, strlen(kinds[i].prefix)))
			replace(view, &kinds[i], entry);
}

void view_apply_all(struct view *view, const struct etcd_entries *entries)
{
	for (size_t i = 0; i < entries->count; i++)
		view_apply(view, &entries->items[i]);
}

void view_rebase(struct view *view, int64_t round)
{
	slot_table_clear(&view->slots, round);
	for_each_record(struct claim_record, claim, &view->claims)
		post(view, claim);
}

const struct member *view_member(const struct view *view, const char *name)
{
	const struct node_record *node =
		view_as(records_find(&view->nodes, name), struct node_record);

	return node ? &node->member : NULL;
}

const struct title_record *view_title(const struct view *view, const char *name)
{
	return view_as(records_find(&view->titles, name), struct title_record);
}

const struct claim_record *view_claim(const struct view *view, const struct id *id)
{
	return view_as(records_find(&view->claims, id->text), struct claim_record);
}

/* A disk that has been moved is in two records until the old one expires, and the newer is right. */
const struct member *view_holder(const struct view *view, const struct id *id,
				 const struct member_depot **depot)
{
	const struct member *holder = NULL;

	for_each_record(struct node_record, node, &view->nodes) {
		for (size_t i = 0; i < node->member.nr_depots; i++) {
			if (!id_equals(&node->member.depots[i].id, id) ||
			    (holder && holder->joined > node->member.joined))
				continue;
			holder = &node->member;
			if (depot)
				*depot = &holder->depots[i];
		}
	}
	return holder;
}

struct json_object *member_to_json(const struct member *member)
{
	struct json_object *document = document_new(&member_format), *depots;

	object_put_text(document, "name", member->peer.name);
	object_put_text(document, "life", member->peer.life.text);
	object_put_text(document, "url", member->url);
	object_put_text(document, "peer_url", member->peer.url);
	object_put_number(document, "round_ns", member->round_ns);
	object_put_unsigned(document, "network_rate", member->network_rate);

	depots = object_put_array(document, "depots");
	for (size_t i = 0; i < member->nr_depots; i++) {
		const struct member_depot *depot = &member->depots[i];
		struct json_object *row = array_append_object(depots), *bands;

		object_put_text(row, "id", depot->id.text);
		object_put_text(row, "label", depot->label);
		object_put_unsigned(row, "round_us", depot->cost.round_us);
		object_put_unsigned(row, "access_us", depot->cost.access_us);
		bands = object_put_array(row, "mib_us");
		for (size_t band = 0; band < STRIPE_BANDS; band++)
			array_append_number(bands, depot->cost.mib_us[band]);
	}
	return document;
}
