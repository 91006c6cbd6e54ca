/* SPDX-License-Identifier: GPL-2.0 */
/* What a node says of itself. */
#ifndef STEADY_PROTOCOL_MEMBER_H
#define STEADY_PROTOCOL_MEMBER_H

#include "cluster/protocol/peer.h"
#include "cluster/schedule/disk_cost.h"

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

/* Free its depots even if this fails. */
bool member_from_json(struct json_object *document, struct member *member);

#endif
