// SPDX-License-Identifier: GPL-2.0
#include "cluster/node/balance.h"
#include "cluster/node/cluster_clock.h"
#include "cluster/node/node.h"
#include "shared/util/clock.h"

/* Enough for a stream of each of a few disks, and for those that have not begun. */
#define ROUNDS_WEIGHED 12
/* A link with no stated rate is taken to have this. */
#define USUAL_RATE 125000000

/* The part of its outward link that is booked. */
static double load_of(const struct member *member)
{
	const struct resource *resource =
		slot_table_resource(&node.view.slots, RESOURCE_OUT, member->peer.name);
	const int64_t round = round_at(clock_now_ns());
	double pages = 0;

	for (int i = 1; i <= ROUNDS_WEIGHED; i++)
		pages += slot_table_booked(&node.view.slots, resource, round + i);
	return pages / (double)(member->network_rate ?: USUAL_RATE);
}

struct balance balance_take(void)
{
	struct balance balance = { 0 };
	double least = 0;

	pthread_mutex_lock(&node.lock);
	balance.is_draining = view_is_draining(&node.view, node.self.peer.name);
	for_each_record(struct node_record, other, &node.view.nodes) {
		const struct member *member = &other->member;
		const double load = load_of(member);

		if (node_is_self(&member->peer) ||
		    view_is_draining(&node.view, member->peer.name) ||
		    (*balance.url && load >= least))
			continue;
		memcpy(balance.url, member->url, sizeof(balance.url));
		least = load;
	}
	balance.is_lighter = *balance.url && least < load_of(&node.self);
	pthread_mutex_unlock(&node.lock);
	return balance;
}
