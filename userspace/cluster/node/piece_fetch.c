// SPDX-License-Identifier: GPL-2.0
/*
 * Getting one piece from the nodes that hold it.
 *
 * A piece has a round in hand. A node that is silent for a quarter of that is left for the spare,
 * without a wait for etcd to say that it is gone.
 */
#include <errno.h>

#include "cluster/node/fetching.h"
#include "cluster/node/holding.h"
#include "cluster/node/node.h"

#define PATIENCE_MIN_NS (NSEC_PER_SEC / 4)
#define PATIENCE_MAX_NS (NSEC_PER_SEC / 2)
/* With no spare there is nothing to turn to but a new booking, which is worth a longer wait. */
#define LONE_FACTOR 2
#define DOUBLINGS_MAX 2

static bool goes_on(struct http_call *call)
{
	(void)call;
	return !stopping;
}

bool fetch_part(const struct peer *peer, const struct file_part *part, uint8_t *data,
		struct http_call terms, struct error_text *why)
{
	auto_close int fd = -1;
	int ret;

	terms.goes_on = goes_on;
	if (!node_is_self(peer))
		return peer_fetch(peer, part, data, &terms, why);

	fd = holds_open(part, &own_life);
	ret = fd < 0 ? fd : steady_read_fully(fd, data, part->bytes, part->offset);
	return !ret || error_set(why, "%s in the depot %s: %s", part->file.text, part->depot.text,
				 ret == -ESTALE ? "it is cut short" : strerrordesc_np(-ret));
}

static bool fetch_from(struct piece_fetch *fetch, const struct replica *replica,
		       int64_t patience_ns)
{
	const struct fetch_plan *plan = fetch->plan;
	const struct piece *piece = fetch->piece;
	const struct head *head = plan->head;
	const struct file_part part = {
		replica->depot,
		stripe_file(&plan->stripe->id, piece_column(plan, piece)),
		piece_column_offset(plan, piece),
		piece->bytes[fetch->level],
		fetch->claim,
	};
	const struct http_call terms = { .patience_ns = patience_ns,
					 .limit_ns = patience_ns + 2 * plan->stripe->round_ns };

	if (!fetch_part(&replica->peer, &part, fetch->data, terms, &fetch->cause)) {
		fetch->is_damaged = fetch->is_damaged && node_is_self(&replica->peer);
		return false;
	}
	if (head_verify(head, &head->fragments[piece->fragment], piece->start, fetch->data,
			part.bytes))
		return true;

	error_set(&fetch->cause, "its checksum is wrong in %s, in the depot %s of node %s",
		  part.file.text, replica->depot.text, replica->peer.name);
	report("%s: fragment %u: %s", plan->name, piece->fragment, fetch->cause.text);
	return false;
}

bool fetch_piece(struct piece_fetch *fetch)
{
	const int64_t round_ns = fetch->plan->stripe->round_ns;
	int64_t patience_ns = MIN(MAX(round_ns / 4, PATIENCE_MIN_NS), PATIENCE_MAX_NS);

	patience_ns <<= MIN(fetch->failures, DOUBLINGS_MAX);
	fetch->is_damaged = true;
	for (unsigned int i = 0; i < fetch->replicas.count; i++)
		if (fetch_from(fetch, &fetch->replicas.items[i],
			       patience_ns * (i + 1 < fetch->replicas.count ? 1 : LONE_FACTOR)))
			return true;
	return false;
}
