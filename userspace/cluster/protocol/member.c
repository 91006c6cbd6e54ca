// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>

#include "cluster/protocol/member.h"
#include "cluster/stripe/depot.h"

static const struct document_format member_format = { "steady-node", 1 };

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

static bool take_depot(struct json_object *row, struct member_depot *depot)
{
	*depot = (struct member_depot){ .cost = { row_number(row, "round_us"),
						  .access_us = row_number(row, "access_us") } };
	snprintf(depot->label, sizeof(depot->label), "%s", row_text(row, "label"));
	for (size_t band = 0; band < STRIPE_BANDS; band++)
		depot->cost.mib_us[band] = array_number(row_member(row, "mib_us"), band);
	return id_parse(row_text(row, "id"), &depot->id);
}

bool member_from_json(struct json_object *document, struct member *member)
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
