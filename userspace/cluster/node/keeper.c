// SPDX-License-Identifier: GPL-2.0
/*
 * A node's record and its claims hang on one lease. If that expires while the node lives, as
 * when it was frozen or cut off, its playbacks have gone on. So it joins again, and puts their
 * claims back before it admits another.
 */
#include "shared/util/clock.h"
#include "shared/util/units.h"
#include "cluster/node/keeper.h"
#include "cluster/node/node.h"
#include "cluster/node/rounds.h"
#include "cluster/node/stake.h"
#include "src/steady-serve/options.h"

#define RENEWALS_PER_LEASE 5
#define FOLLOW_NS (10 * NSEC_PER_SEC)
#define RETRY_NS (NSEC_PER_SEC / 5)

struct keeper {
	int64_t lease, renew_ns, follow_ns;
	bool is_member;
};

static int64_t beat_ns(void)
{
	return MIN(conf.lease_ns / RENEWALS_PER_LEASE, NSEC_PER_SEC);
}

/* etcd may have been restored meanwhile, to a revision from which no watch can go on. */
static bool keep_lease(struct keeper *keeper, struct flaw *flaw)
{
	const int64_t now_ns = clock_now_ns();
	const bool had_one = keeper->lease;

	if (had_one && now_ns < keeper->renew_ns)
		return true;
	if (had_one && !etcd_renew(&keeper->lease, flaw))
		return false;
	if (had_one && !keeper->lease) {
		report("this node's lease has expired; joining again");
		pthread_mutex_lock(&node.lock);
		flaw_set(&node.trouble, "this node is joining the cluster again");
		node.is_listed = keeper->is_member = false;
		pthread_mutex_unlock(&node.lock);
	}
	if (!keeper->lease && !etcd_grant(conf.lease_ns, &keeper->lease, flaw))
		return false;
	keeper->renew_ns = now_ns + beat_ns();
	return true;
}

static bool may_join(struct flaw *flaw)
{
	const struct member *twin = view_member(&node.view, node.self.peer.name);

	if (!node.is_listed)
		return flaw_set(flaw, "this node has not heard all from etcd yet");
	if (twin && !node_is_self(&twin->peer))
		return flaw_set(flaw,
				"the name %s is taken by the node at %s, until its lease ends",
				twin->peer.name, twin->peer.url);
	for_each_record(struct node_record, other, &node.view.nodes)
		if (other->member.round_ns != conf.round_ns)
			return flaw_set(
				flaw, "node %s has a round of %s, and all must have the same",
				other->member.peer.name, format_time(other->member.round_ns).text);
	return true;
}

static bool join(struct keeper *keeper, struct flaw *flaw)
{
	struct json_object *record;
	enum txn_result result;
	struct txn txn = { 0 };
	int64_t revision;
	char *key;

	pthread_mutex_lock(&node.lock);
	while (!node.is_listed && clock_wait(&node.changed, &node.lock, keeper->renew_ns))
		;
	revision = may_join(flaw) ? node.view.revision : 0;
	pthread_mutex_unlock(&node.lock);
	if (!revision)
		return false;

	key = heap_print(KEY_NODES "%s", node.self.peer.name);
	record = member_to_json(&node.self);
	txn_if_unchanged(&txn, KEY_GATE, revision);
	txn_put(&txn, key, object_line(record), keeper->lease);
	txn_put(&txn, KEY_GATE, "", 0);
	result = txn_commit(&txn, &revision, flaw);
	json_object_put(record);
	free(key);
	if (result == TXN_UNKNOWN)
		return false;

	pthread_mutex_lock(&node.lock);
	keeper->is_member = node_await(revision, clock_now_ns() + beat_ns()) && result == TXN_DONE;
	node.lease = keeper->lease;
	pthread_mutex_unlock(&node.lock);
	keeper->follow_ns = 0;
	return keeper->is_member || flaw_set(flaw, "this node has not joined the cluster yet");
}

/* Only the first time after joining must succeed. */
static bool keep_time(struct keeper *keeper, struct flaw *flaw)
{
	if (clock_now_ns() < keeper->follow_ns)
		return true;
	if (!rounds_follow(flaw) && !keeper->follow_ns)
		return false;
	keeper->follow_ns = clock_now_ns() + FOLLOW_NS;
	return true;
}

static void tell(const struct flaw *flaw)
{
	bool is_news;

	pthread_mutex_lock(&node.lock);
	is_news = !*flaw->text != !*node.trouble.text ||
		  (strncmp(flaw->text, node.trouble.text, strlen("etcd at")) != 0 &&
		   strcmp(flaw->text, node.trouble.text) != 0);
	node.trouble = *flaw;
	pthread_mutex_unlock(&node.lock);
	if (is_news && *flaw->text)
		report("admitting no striped title: %s", flaw->text);
	else if (is_news)
		report("node %s is in the cluster %s", node.self.peer.name, conf.name);
}

void *keeper_work(void *nothing)
{
	struct keeper keeper = { 0 };

	while (!stopping) {
		struct flaw flaw = { 0 };
		const bool is_well =
			keep_lease(&keeper, &flaw) && (keeper.is_member || join(&keeper, &flaw)) &&
			keep_time(&keeper, &flaw) && stakes_tend(keeper.renew_ns, &flaw);

		tell(is_well ? &(struct flaw){ 0 } : &flaw);
		if (is_well)
			stakes_await_work(keeper.renew_ns);
		else
			node_rest(RETRY_NS);
	}
	if (keeper.lease)
		etcd_revoke(keeper.lease);
	return nothing;
}
