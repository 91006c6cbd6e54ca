/* SPDX-License-Identifier: GPL-2.0 */
/*
 * etcd, through its v3 JSON gateway. Keys count from the cluster's own prefix. A call tries
 * each member in turn, and the one that answers gets the next. Failures come with a reason.
 */
#ifndef STEADY_PROTOCOL_ETCD_H
#define STEADY_PROTOCOL_ETCD_H

#include "shared/util/document.h"

struct etcd_entry {
	char *key;
	/* NULL if it has been deleted, or is no JSON. */
	struct json_object *value;
	int64_t created, modified;
};

struct etcd_entries {
	struct etcd_entry *items;
	size_t count;
};

void etcd_entries_free(struct etcd_entries *entries);

/* Adds all keys that begin with @prefix, as they are at the @revision that it gives. */
bool etcd_list(const char *prefix, struct etcd_entries *entries, int64_t *revision,
	       struct error_text *why);

/*
 * Tells of all changes after @revision, in batches that leave the keys as they were at some
 * revision, and moves that on. False if it cannot go on from there.
 */
bool etcd_watch(int64_t *revision, void (*take)(const struct etcd_entries *entries),
		bool (*goes_on)(void));

/* Leaves the member that is in use, which ends any watch. */
void etcd_move_on(void);

bool etcd_grant(int64_t lasts_ns, int64_t *lease, struct error_text *why);
/* Sets @lease to 0 if it has expired. */
bool etcd_renew(int64_t *lease, struct error_text *why);
void etcd_revoke(int64_t lease);

/* It starts out zeroed. */
struct txn {
	struct json_object *conditions, *operations;
};

void txn_if_absent(struct txn *txn, const char *key);
void txn_if_present(struct txn *txn, const char *key);
/* An absent key passes. */
void txn_if_unchanged(struct txn *txn, const char *key, int64_t since);
void txn_if_all_unchanged(struct txn *txn, const char *prefix, int64_t since);
/* A @lease of 0 is none. */
void txn_put(struct txn *txn, const char *key, const char *value, int64_t lease);
void txn_delete(struct txn *txn, const char *key);

enum txn_result {
	TXN_DONE,
	TXN_REFUSED,
	/* It may have been done all the same. */
	TXN_UNKNOWN,
};

/* Uses it up. Unless NULL, @revision gets its own, or if it is refused that of its first key. */
enum txn_result txn_commit(struct txn *txn, int64_t *revision, struct error_text *why);

#endif
