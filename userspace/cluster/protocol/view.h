/* SPDX-License-Identifier: GPL-2.0 */
/* What etcd holds of a cluster, as one program sees it. The caller does any locking. */
#ifndef STEADY_PROTOCOL_VIEW_H
#define STEADY_PROTOCOL_VIEW_H

#include <sys/queue.h>

#include "cluster/protocol/calls.h"
#include "cluster/protocol/etcd.h"
#include "cluster/schedule/admission.h"
#include "cluster/schedule/slot_claim.h"

/* What a node says of itself. */
struct member_depot {
	struct id id;
	/* For people. */
	char label[96];
	struct disk_cost cost;
};

struct member {
	struct peer peer;
	/* For clients. */
	char url[URL_SIZE];
	int64_t round_ns;
	/* In each direction, or 0 for no limit. */
	uint64_t network_rate;
	struct member_depot *depots;
	size_t nr_depots;
	/* The revision at which it joined; not stored. */
	int64_t joined;
};

struct json_object *member_to_json(const struct member *member);

#define KEY_NODES "nodes/"
#define KEY_DRAINING "draining/"
#define KEY_TITLES "titles/"
#define KEY_CLAIMS "claims/"
/* Whatever takes room away writes this too, so a decision holds if this has not changed since. */
#define KEY_GATE "gate"

/* A short prefix and an id. */
struct id_key {
	char text[16 + ID_DIGITS];
};

struct id_key id_key(const char *prefix, const struct id *id);

/* Each is found by the rest of its key. */
struct record {
	char *name;
	int64_t modified;
	TAILQ_ENTRY(record) link;
};

TAILQ_HEAD(record_list, record);

struct records {
	/* For tsearch(). */
	void *tree;
	struct record_list list;
	size_t count;
};

struct node_record {
	struct record record;
	struct member member;
};

struct title_record {
	struct record record;
	/* Why it cannot be used, or empty. */
	struct error_text why;
	struct stripe stripe;
};

struct claim_record {
	struct record record;
	struct id life;
	char *title;
	struct slot_claim claim;
	/* It is near enough in time to be in the slot table. */
	bool is_posted;
};

struct view {
	struct records nodes, draining, titles, claims;
	struct slot_table slots;
	/* That of the last change; and how many changes there have been to anything but claims. */
	int64_t revision;
	uint64_t epoch;
};

#define for_each_record(type, each, records)                                \
	for (typeof(type) *(each) = view_next(records, NULL, type); (each); \
	     (each) = view_next(records, &(each)->record, type))
#define view_next(records, last, type) view_as(records_next(records, last), type)
#define view_as(found, type)                                        \
	({                                                          \
		struct record *found_ = (found);                    \
		found_ ? container_of(found_, type, record) : NULL; \
	})

struct record *records_next(const struct records *records, const struct record *last);
struct record *records_find(const struct records *records, const char *name);

void view_init(struct view *view);

/* Forgets all records. Resources stay. */
void view_clear(struct view *view);

/* A value that cannot be read counts as none, but for a title's. */
void view_apply(struct view *view, const struct etcd_entry *entry);
void view_apply_all(struct view *view, const struct etcd_entries *entries);

/* Books all claims anew, in a slot table that begins at @round. */
void view_rebase(struct view *view, int64_t round);

/* Each may be NULL. */
const struct member *view_member(const struct view *view, const char *name);
const struct title_record *view_title(const struct view *view, const char *name);
const struct claim_record *view_claim(const struct view *view, const struct id *id);
/* The node that has a depot, and unless @depot is NULL, what it says of that. */
const struct member *view_holder(const struct view *view, const struct id *id,
				 const struct member_depot **depot);

static inline bool view_is_draining(const struct view *view, const char *name)
{
	return records_find(&view->draining, name);
}

struct json_object *claim_to_json(const struct slot_claim *claim, const char *title);

#endif
