// SPDX-License-Identifier: GPL-2.0
/*
 * The cluster's time is each node's monotonic clock and an offset. The node that etcd lists
 * as the first to have joined keeps its offset, and the others ask it now and then. When it
 * has gone, the next is as near to its time as makes no difference.
 */
#include <stdatomic.h>

#include "cluster/node/cluster_clock.h"
#include "cluster/node/node.h"
#include "shared/util/clock.h"

#define OLDER_NODES_TRIED 2
#define PATIENCE_NS (NSEC_PER_SEC / 4)
/* A first answer may have had to wait for a connection and its TLS. */
#define FIRST_PATIENCE_NS NSEC_PER_SEC
#define JUMP_DIVISOR 4
#define PAST_ROUNDS 1024

static _Atomic int64_t offset_ns;
_Atomic uint64_t cluster_clock_jumps;
static atomic_bool is_known;

/* Far enough in that no time which is still of use is in a round below 0. */
void cluster_clock_init(void)
{
	offset_ns = 10 * ROUND_MAX_NS - clock_now_ns();
}

int64_t round_at(int64_t ns)
{
	return (ns + offset_ns) / conf.round_ns;
}

int64_t cluster_clock_now_ns(void)
{
	return is_known ? clock_now_ns() + offset_ns : -1;
}

/* The first to have joined after the revision @after, and before this node. */
static bool find_older(int64_t *after, struct peer *older)
{
	const struct member *self, *best;

	guard(&node.lock);
	best = self = view_member(&node.view, node.self.peer.name);
	for_each_record(struct node_record, other, &node.view.nodes)
		if (best && other->member.joined > *after && other->member.joined < best->joined)
			best = &other->member;
	if (best == self)
		return false;
	*older = best->peer;
	*after = best->joined;
	return true;
}

static void set_offset(int64_t new_ns)
{
	const bool jumps_now =
		!is_known || llabs(new_ns - offset_ns) > conf.round_ns / JUMP_DIVISOR;

	guard(&node.lock);
	offset_ns = new_ns;
	if (jumps_now) {
		view_rebase(&node.view, round_at(clock_now_ns()) - 1);
		cluster_clock_jumps++;
	}
	is_known = true;
}

static bool ask(const struct peer *older, int64_t patience_ns, struct error_text *why)
{
	const int64_t asked_ns = clock_now_ns();
	auto_put struct json_object *reply = peer_ask(older, "/v1/clock", NULL, patience_ns, why);

	if (reply)
		set_offset(row_number(reply, "now_ns") - (asked_ns + clock_now_ns()) / 2);
	return reply;
}

bool cluster_clock_follow(struct error_text *why)
{
	unsigned int tried = 0;
	struct peer older;
	int64_t after = 0;

	for (; tried < OLDER_NODES_TRIED && find_older(&after, &older); tried++)
		if (ask(&older, is_known ? PATIENCE_NS : FIRST_PATIENCE_NS, why))
			return true;
	if (!tried)
		set_offset(offset_ns);
	return !tried;
}

void cluster_clock_tick(void)
{
	const int64_t round = round_at(clock_now_ns());

	guard(&node.lock);
	if (round > node.view.slots.first_round + PAST_ROUNDS)
		slot_table_advance(&node.view.slots, round - 1);
}
