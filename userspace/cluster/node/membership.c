// SPDX-License-Identifier: GPL-2.0
/*
 * A node's record and its claims hang on one lease. If that expires while the node lives, as
 * when it was frozen or cut off, its playbacks have gone on. So it joins again, and puts their
 * claims back before it admits another.
 */
#include "cluster/node/cluster_clock.h"
#include "cluster/node/own_claim.h"
#include "cluster/node/services.h"
#include "shared/util/clock.h"
#include "shared/util/units.h"

#define RENEWALS_PER_LEASE 5
#define FOLLOW_NS (10 * NSEC_PER_SEC)
#define RETRY_NS (NSEC_PER_SEC / 5)

struct membership {
	int64_t lease, renew_ns, follow_ns;
	bool is_member;
};

static int64_t beat_ns(void)
{
	return MIN(conf.lease_ns / RENEWALS_PER_LEASE, NSEC_PER_SEC);
}

/* etcd may have been restored meanwhile, to a revision from which no watch can go on. */
static bool keep_lease(struct membership *membership, struct error_text *why)
{
	const int64_t now_ns = clock_now_ns();
	const bool had_one = membership->lease;

	if (had_one && now_ns < membership->renew_ns)
		return true;
	if (had_one && !etcd_renew(&membership->lease, why))
		return false;
	if (had_one && !membership->lease) {
		report("this node's lease has expired; joining again");
		pthread_mutex_lock(&node.lock);
		error_set(&node.trouble, "this node is joining the cluster again");
		node.is_listed = membership->is_member = false;
		pthread_mutex_unlock(&node.lock);
	}
	if (!membership->lease && !etcd_grant(conf.lease_ns, &membership->lease, why))
		return false;
	membership->renew_ns = now_ns + beat_ns();
	return true;
}

static bool may_join(struct error_text *why)
{
	const struct member *twin = view_member(&node.view, node.self.peer.name);

	if (!node.is_listed)
		return error_set(why, "this node has not heard all from etcd yet");
	if (twin && !node_is_self(&twin->peer))
		return error_set(why,
				 "the name %s is taken by the node at %s, until its lease ends",
				 twin->peer.name, twin->peer.url);
	for_each_record(struct node_record, other, &node.view.nodes)
		if (other->member.round_ns != conf.round_ns)
			return error_set(
				why, "node %s has a round of %s, and all must have the same",
				other->member.peer.name, format_time(other->member.round_ns).text);
	return true;
}

static bool join(struct membership *membership, struct error_text *why)
{
	auto_put struct json_object *record = member_to_json(&node.self);
	auto_free char *key = alloc_printf(KEY_NODES "%s", node.self.peer.name);
	enum txn_result result;
	struct txn txn = { 0 };
	int64_t revision;

	pthread_mutex_lock(&node.lock);
	while (!node.is_listed && clock_wait(&node.changed, &node.lock, membership->renew_ns))
		;
	revision = may_join(why) ? node.view.revision : 0;
	pthread_mutex_unlock(&node.lock);
	if (!revision)
		return false;

	txn_if_unchanged(&txn, KEY_GATE, revision);
	txn_put(&txn, key, object_line(record), membership->lease);
	txn_put(&txn, KEY_GATE, "", 0);
	result = txn_commit(&txn, &revision, why);
	if (result == TXN_UNKNOWN)
		return false;

	pthread_mutex_lock(&node.lock);
	membership->is_member =
		node_await(revision, clock_now_ns() + beat_ns()) && result == TXN_DONE;
	node.lease = membership->lease;
	pthread_mutex_unlock(&node.lock);
	membership->follow_ns = 0;
	return membership->is_member || error_set(why, "this node has not joined the cluster yet");
}

/* Only the first time after joining must succeed. */
static bool keep_time(struct membership *membership, struct error_text *why)
{
	if (clock_now_ns() < membership->follow_ns)
		return true;
	if (!cluster_clock_follow(why) && !membership->follow_ns)
		return false;
	membership->follow_ns = clock_now_ns() + FOLLOW_NS;
	return true;
}

static void tell(const struct error_text *why)
{
	bool is_news;

	pthread_mutex_lock(&node.lock);
	is_news = !*why->text != !*node.trouble.text ||
		  (strncmp(why->text, node.trouble.text, strlen("etcd at")) != 0 &&
		   strcmp(why->text, node.trouble.text) != 0);
	node.trouble = *why;
	pthread_mutex_unlock(&node.lock);
	if (is_news && *why->text)
		report("admitting no striped title: %s", why->text);
	else if (is_news)
		report("node %s is in the cluster %s", node.self.peer.name, conf.name);
}

void *membership_keep(void *nothing)
{
	struct membership membership = { 0 };

	while (!stopping) {
		struct error_text why = { 0 };
		const bool is_well = keep_lease(&membership, &why) &&
				     (membership.is_member || join(&membership, &why)) &&
				     keep_time(&membership, &why) &&
				     own_claims_tick(membership.renew_ns, &why);

		tell(is_well ? &(struct error_text){ 0 } : &why);
		if (is_well)
			own_claims_await_work(membership.renew_ns);
		else
			node_rest(RETRY_NS);
	}
	if (membership.lease)
		etcd_revoke(membership.lease);
	return nothing;
}
