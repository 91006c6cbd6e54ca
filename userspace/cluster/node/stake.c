// SPDX-License-Identifier: GPL-2.0
/*
 * Only a new decision waits for etcd. All else changes the list here, and the keeper makes etcd
 * agree with it: also after an answer has been lost, or a lease has expired.
 */
#include "cluster/node/node.h"
#include "cluster/node/rounds.h"
#include "cluster/node/stake.h"
#include "shared/util/clock.h"

/* etcd takes 128 operations in a transaction. */
#define DELETIONS_AT_ONCE 100
#define LOCK_PATIENCE_NS (NSEC_PER_SEC / 10)

static pthread_mutex_t deciding = PTHREAD_MUTEX_INITIALIZER;
static TAILQ_HEAD(, stake) stakes = TAILQ_HEAD_INITIALIZER(stakes);
static bool has_work;

struct claim_key {
	char text[sizeof(KEY_CLAIMS) + ID_DIGITS];
};

static struct claim_key key_of(const struct id *id)
{
	struct claim_key key;

	stpcpy(stpcpy(key.text, KEY_CLAIMS), id->text);
	return key;
}

bool stakes_lock(int64_t until_ns)
{
	return clock_lock(&deciding, until_ns);
}

void stakes_unlock(void)
{
	pthread_mutex_unlock(&deciding);
}

static void apply_alone(const struct id *id, const char *text)
{
	struct claim_key key = key_of(id);
	const struct etcd_entry entry = { key.text, text ? json_tokener_parse(text) : NULL,
					  .modified = node.view.revision + 1 };

	view_apply(&node.view, &entry);
	json_object_put(entry.value);
}

/* Takes the text over. @lease is 0 unless etcd has that text. */
static void set(struct stake *stake, struct wording wording, int64_t lease)
{
	if (stake->wording.text)
		TAILQ_REMOVE(&stakes, stake, link);
	free(stake->wording.text);
	stake->wording = wording;
	stake->lease = lease;
	stake->jumps = rounds_jumps();
	if (wording.text)
		TAILQ_INSERT_TAIL(&stakes, stake, link);

	if (!node.is_clustered)
		apply_alone(&stake->id, wording.text);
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
		txn_delete(&txn, key_of(replaced).text);
	txn_put(&txn, key_of(id).text, text, lease);
	txn_put(&txn, KEY_GATE, "", 0);
	return txn_commit(&txn, revision, why);
}

static struct stake *find(const char *id)
{
	struct stake *stake;

	TAILQ_FOREACH(stake, &stakes, link)
		if (!strcmp(stake->id.text, id))
			break;
	return stake;
}

enum txn_result stake_commit(struct stake *stake, struct wording wording, const struct id *replaced,
			     int64_t *revision, struct error_text *why)
{
	enum txn_result result = TXN_DONE;
	struct stake *old;
	int64_t lease;

	pthread_mutex_lock(&node.lock);
	lease = node.lease;
	pthread_mutex_unlock(&node.lock);
	if (node.is_clustered)
		result = send_claim(&stake->id, wording.text, replaced, lease, revision, why);

	pthread_mutex_lock(&node.lock);
	old = replaced ? find(replaced->text) : NULL;
	if (result == TXN_DONE) {
		if (old)
			set(old, (struct wording){ 0 }, lease);
		wording.text = alloc_printf("%s", wording.text);
		set(stake, wording, lease);
	} else if (result == TXN_UNKNOWN) {
		stake->lease = 0;
		if (old)
			old->lease = 0;
	}
	pthread_mutex_unlock(&node.lock);
	return result;
}

static struct wording copy_of(struct wording wording)
{
	wording.text = wording.text ? alloc_printf("%s", wording.text) : NULL;
	return wording;
}

struct wording stake_wording(const struct stake *stake)
{
	struct wording wording;

	pthread_mutex_lock(&node.lock);
	wording = copy_of(stake->wording);
	pthread_mutex_unlock(&node.lock);
	return wording;
}

void stake_revert(struct stake *stake, struct wording wording)
{
	pthread_mutex_lock(&node.lock);
	if (stake->wording.text || wording.text)
		set(stake, wording, 0);
	pthread_mutex_unlock(&node.lock);
}

void stake_drop(struct stake *stake)
{
	stake_revert(stake, (struct wording){ 0 });
}

/* Takes a copy of one that etcd may not have as it is, and counts it as put. */
static bool take_stale(struct stake *copy)
{
	struct stake *stake;

	pthread_mutex_lock(&node.lock);
	TAILQ_FOREACH(stake, &stakes, link)
		if (stake->lease != node.lease || stake->jumps != rounds_jumps())
			break;
	if (stake) {
		stake->lease = node.lease;
		stake->jumps = rounds_jumps();
		*copy = (struct stake){ stake->id, copy_of(stake->wording), .lease = node.lease };
	}
	pthread_mutex_unlock(&node.lock);
	return stake;
}

/* Its playback has gone on all along, so it is not judged again. Rebalancing renews its holds. */
static bool put_back(struct stake *copy, struct error_text *why)
{
	struct json_object *claim = json_tokener_parse(copy->wording.text);
	struct stake *stake;
	bool is_done;

	object_put_number(claim, "first_round", MAX(round_at(copy->wording.first_ns), 0));
	is_done =
		send_claim(&copy->id, object_line(claim), NULL, copy->lease, NULL, why) == TXN_DONE;
	json_object_put(claim);
	free(copy->wording.text);

	pthread_mutex_lock(&node.lock);
	stake = is_done ? NULL : find(copy->id.text);
	if (stake)
		stake->lease = 0;
	has_work = true;
	pthread_mutex_unlock(&node.lock);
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
			txn_delete(&txn, key_of(&id).text);
			count++;
		}
	}
	has_work = count == DELETIONS_AT_ONCE;
	pthread_mutex_unlock(&node.lock);
	return !count || txn_commit(&txn, NULL, why) == TXN_DONE;
}

bool stakes_tend(int64_t until_ns, struct error_text *why)
{
	struct stake copy;
	bool is_well = true;

	if (!stakes_lock(clock_now_ns() + LOCK_PATIENCE_NS))
		return true;
	while (is_well && take_stale(&copy))
		is_well = put_back(&copy, why) &&
			  (clock_now_ns() < until_ns + conf.lease_ns / 4 ||
			   error_set(why, "this node is putting its claims back"));
	is_well = is_well && delete_strays(why);
	stakes_unlock();
	return is_well;
}

void stakes_await_work(int64_t until_ns)
{
	pthread_mutex_lock(&node.lock);
	while (!has_work && !stopping && clock_wait(&node.changed, &node.lock, until_ns))
		;
	pthread_mutex_unlock(&node.lock);
}
