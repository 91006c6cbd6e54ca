// SPDX-License-Identifier: GPL-2.0
/*
 * Only a new decision waits for etcd. All else changes the list here, and the membership thread makes etcd
 * agree with it: also after an answer has been lost, or a lease has expired.
 */
#include "cluster/node/cluster_clock.h"
#include "cluster/node/node.h"
#include "cluster/node/own_claim.h"
#include "shared/util/clock.h"

/* etcd takes 128 operations in a transaction. */
#define DELETIONS_AT_ONCE 100
#define LOCK_PATIENCE_NS (NSEC_PER_SEC / 10)

pthread_mutex_t deciding = PTHREAD_MUTEX_INITIALIZER;
static TAILQ_HEAD(, own_claim) own_claims = TAILQ_HEAD_INITIALIZER(own_claims);
static bool has_work;

static void apply_alone(const struct id *id, const char *text)
{
	struct id_key key = id_key(KEY_CLAIMS, id);
	const struct etcd_entry entry = { key.text, text ? json_tokener_parse(text) : NULL,
					  .modified = node.view.revision + 1 };

	view_apply(&node.view, &entry);
	json_object_put(entry.value);
}

/* Takes the text over. @lease is 0 unless etcd has that text. */
static void set(struct own_claim *own_claim, struct claim_json claim_json, int64_t lease)
{
	if (own_claim->claim_json.text)
		TAILQ_REMOVE(&own_claims, own_claim, link);
	free(own_claim->claim_json.text);
	own_claim->claim_json = claim_json;
	own_claim->lease = lease;
	own_claim->jumps = cluster_clock_jumps;
	if (claim_json.text)
		TAILQ_INSERT_TAIL(&own_claims, own_claim, link);

	if (!node.is_clustered)
		apply_alone(&own_claim->id, claim_json.text);
	has_work |= !lease;
	pthread_cond_broadcast(&node.changed);
}

static enum txn_result send_claim(const struct id *id, const char *text, const struct id *replaced,
				  int64_t lease, int64_t *revision, struct error_text *why)
{
	struct txn txn = { 0 };

	if (revision)
		txn_if_unchanged(&txn, KEY_GATE, *revision);
	if (replaced)
		txn_delete(&txn, id_key(KEY_CLAIMS, replaced).text);
	txn_put(&txn, id_key(KEY_CLAIMS, id).text, text, lease);
	txn_put(&txn, KEY_GATE, "", 0);
	return txn_commit(&txn, revision, why);
}

static struct own_claim *find(const char *id)
{
	struct own_claim *own_claim;

	TAILQ_FOREACH(own_claim, &own_claims, link)
		if (!strcmp(own_claim->id.text, id))
			break;
	return own_claim;
}

enum txn_result own_claim_commit(struct own_claim *own_claim, struct claim_json claim_json,
				 const struct id *replaced, int64_t *revision,
				 struct error_text *why)
{
	enum txn_result result = TXN_DONE;
	struct own_claim *old;
	const int64_t lease = locked(&node.lock, node.lease);

	if (node.is_clustered)
		result =
			send_claim(&own_claim->id, claim_json.text, replaced, lease, revision, why);

	guard(&node.lock);
	old = replaced ? find(replaced->text) : NULL;
	if (result == TXN_DONE) {
		if (old)
			set(old, (struct claim_json){ 0 }, lease);
		claim_json.text = alloc_printf("%s", claim_json.text);
		set(own_claim, claim_json, lease);
	} else if (result == TXN_UNKNOWN) {
		own_claim->lease = 0;
		if (old)
			old->lease = 0;
	}
	return result;
}

static struct claim_json copy_of(struct claim_json claim_json)
{
	claim_json.text = claim_json.text ? alloc_printf("%s", claim_json.text) : NULL;
	return claim_json;
}

struct claim_json own_claim_json(const struct own_claim *own_claim)
{
	guard(&node.lock);
	return copy_of(own_claim->claim_json);
}

void own_claim_revert(struct own_claim *own_claim, struct claim_json claim_json)
{
	guard(&node.lock);
	if (own_claim->claim_json.text || claim_json.text)
		set(own_claim, claim_json, 0);
}

void own_claim_drop(struct own_claim *own_claim)
{
	own_claim_revert(own_claim, (struct claim_json){ 0 });
}

/* Takes a copy of one that etcd may not have as it is, and counts it as put. */
static bool take_stale(struct own_claim *copy)
{
	struct own_claim *own_claim;

	guard(&node.lock);
	TAILQ_FOREACH(own_claim, &own_claims, link)
		if (own_claim->lease != node.lease || own_claim->jumps != cluster_clock_jumps)
			break;
	if (own_claim) {
		own_claim->lease = node.lease;
		own_claim->jumps = cluster_clock_jumps;
		*copy = (struct own_claim){ own_claim->id, copy_of(own_claim->claim_json),
					    .lease = node.lease };
	}
	return own_claim;
}

/* Its playback has gone on all along, so it is not judged again. Rebalancing renews its holds. */
static bool put_back(struct own_claim *copy, struct error_text *why)
{
	struct json_object *claim = json_tokener_parse(copy->claim_json.text);
	struct own_claim *own_claim;
	bool is_done;

	object_put_number(claim, "first_round", MAX(round_at(copy->claim_json.first_ns), 0));
	is_done =
		send_claim(&copy->id, object_line(claim), NULL, copy->lease, NULL, why) == TXN_DONE;
	json_object_put(claim);
	free(copy->claim_json.text);

	guard(&node.lock);
	own_claim = is_done ? NULL : find(copy->id.text);
	if (own_claim)
		own_claim->lease = 0;
	has_work = true;
	return is_done;
}

static bool delete_strays(struct error_text *why)
{
	struct txn txn = { 0 };
	size_t count = 0;

	pthread_mutex_lock(&node.lock);
	for_each_record(struct claim_record, claim, &node.view.claims) {
		struct id id;

		if (count < DELETIONS_AT_ONCE && id_equals(&claim->life, &own_life) &&
		    !find(claim->record.name) && id_parse(claim->record.name, &id)) {
			txn_delete(&txn, id_key(KEY_CLAIMS, &id).text);
			count++;
		}
	}
	has_work = count == DELETIONS_AT_ONCE;
	pthread_mutex_unlock(&node.lock);
	return !count || txn_commit(&txn, NULL, why) == TXN_DONE;
}

bool own_claims_tick(int64_t until_ns, struct error_text *why)
{
	struct own_claim copy;
	bool is_well = true;

	if (!clock_lock(&deciding, clock_now_ns() + LOCK_PATIENCE_NS))
		return true;
	while (is_well && take_stale(&copy))
		is_well = put_back(&copy, why) &&
			  (clock_now_ns() < until_ns + conf.lease_ns / 4 ||
			   error_set(why, "this node is putting its claims back"));
	is_well = is_well && delete_strays(why);
	pthread_mutex_unlock(&deciding);
	return is_well;
}

void own_claims_await_work(int64_t until_ns)
{
	guard(&node.lock);
	while (!has_work && !stopping && clock_wait(&node.changed, &node.lock, until_ns))
		;
}
