// SPDX-License-Identifier: GPL-2.0
/*
 * A piece has a round in hand. A node that is silent for a quarter of that is left for the spare,
 * without a wait for etcd to say that it is gone.
 */
#include <errno.h>
#include <unistd.h>

#include "cluster/node/fetch.h"
#include "cluster/node/hold.h"
#include "cluster/node/node.h"

#define PATIENCE_MIN_NS (NSEC_PER_SEC / 4)
#define PATIENCE_MAX_NS (NSEC_PER_SEC / 2)
/* With no spare there is nothing to turn to but a new booking, which is worth a longer wait. */
#define LONE_FACTOR 2
#define DOUBLINGS_MAX 2

static bool goes_on(struct call *call)
{
	(void)call;
	return !stopping;
}

bool fetch_parcel(const struct peer *peer, const struct parcel *parcel, uint8_t *data,
		  struct call terms, struct error_text *why)
{
	int fd, ret;

	terms.goes_on = goes_on;
	if (!node_is_self(peer))
		return peer_fetch(peer, parcel, data, &terms, why);

	fd = holds_open(parcel, &own_life);
	ret = fd < 0 ? fd : steady_read_fully(fd, data, parcel->bytes, parcel->offset);
	if (fd >= 0)
		close(fd);
	return !ret ||
	       error_set(why, "%s in the depot %s: %s", parcel->file.text, parcel->depot.text,
			 ret == -ESTALE ? "it is cut short" : strerrordesc_np(-ret));
}

static bool fetch_from(struct piece_fetch *fetch, const struct leg *leg, int64_t patience_ns)
{
	const struct itinerary *itinerary = fetch->itinerary;
	const struct piece *piece = fetch->piece;
	const struct head *head = itinerary->head;
	const struct parcel parcel = {
		leg->depot,
		stripe_file(&itinerary->stripe->id, piece_column(itinerary, piece)),
		piece_column_offset(itinerary, piece),
		piece->bytes[fetch->level],
		fetch->claim,
	};
	const struct call terms = { .patience_ns = patience_ns,
				    .limit_ns = patience_ns + 2 * itinerary->stripe->round_ns };

	if (!fetch_parcel(&leg->peer, &parcel, fetch->data, terms, &fetch->cause)) {
		fetch->is_damaged = fetch->is_damaged && node_is_self(&leg->peer);
		return false;
	}
	if (head_verify(head, &head->fragments[piece->fragment], piece->start, fetch->data,
			parcel.bytes))
		return true;

	error_set(&fetch->cause, "its checksum is wrong in %s, in the depot %s of node %s",
		  parcel.file.text, leg->depot.text, leg->peer.name);
	report("%s: fragment %u: %s", itinerary->name, piece->fragment, fetch->cause.text);
	return false;
}

bool fetch_piece(struct piece_fetch *fetch)
{
	const int64_t round_ns = fetch->itinerary->stripe->round_ns;
	int64_t patience_ns = MIN(MAX(round_ns / 4, PATIENCE_MIN_NS), PATIENCE_MAX_NS);

	patience_ns <<= MIN(fetch->failures, DOUBLINGS_MAX);
	fetch->is_damaged = true;
	for (unsigned int i = 0; i < fetch->legs.count; i++)
		if (fetch_from(fetch, &fetch->legs.items[i],
			       patience_ns * (i + 1 < fetch->legs.count ? 1 : LONE_FACTOR)))
			return true;
	return false;
}
