// SPDX-License-Identifier: GPL-2.0
#include "cluster/steady-stripes/stored.h"

static bool read_copy(const struct stored *stored, uint32_t number, unsigned int copy,
		      uint8_t *data, struct error_text *why)
{
	const struct fragment *fragment = &stored->head.fragments[number];
	const unsigned int column = number % stored->stripe.width;
	const struct parcel parcel = { stored->stripe.places[column][copy].depot,
				       stripe_file(&stored->stripe.id, column),
				       fragment->column_offset, .bytes = fragment->bytes };

	return site_get(stored->site, &parcel, data, why) &&
	       (head_verify(&stored->head, fragment, 0, data, fragment->bytes) ||
		error_set(why, "its checksum is wrong in %s, in the depot %s", parcel.file.text,
			  parcel.depot.text));
}

static enum exit_status read_fragment(struct stored *stored, uint32_t number, uint8_t *data)
{
	bool *first_is_suspect = &stored->is_suspect[number % stored->stripe.width];
	struct error_text why = { 0 };

	for (unsigned int tries = 1; stored->head.fragments[number].bytes; tries++) {
		if (read_copy(stored, number, *first_is_suspect, data, &why))
			break;
		if (tries == stored->stripe.copies)
			return fail(EXIT_FAILED, "%s: fragment %u is lost: %s", stored->name,
				    number, why.text);
		report("warning: %s: fragment %u: %s; reading the other copy", stored->name, number,
		       why.text);
		*first_is_suspect = !*first_is_suspect;
	}
	return EXIT_OK;
}

enum exit_status stored_open(struct stored *stored)
{
	const struct stripe *stripe = &stored->stripe;
	struct error_text why = { "its head is too large" };

	stored->read = read_fragment;
	stored->head_bytes = alloc_zeroed(MIN(stripe->head_bytes, HEAD_BYTES_MAX));
	for_each_place(column, copy, stripe) {
		const struct parcel parcel = { stripe->places[column][copy].depot,
					       stripe_file(&stripe->id, STRIPE_HEAD),
					       .bytes = stripe->head_bytes };

		head_free(&stored->head);
		if (stripe->head_bytes <= HEAD_BYTES_MAX &&
		    site_get(stored->site, &parcel, stored->head_bytes, &why) &&
		    head_decode(&stored->head, stripe, stored->head_bytes, &stored->index, &why))
			return EXIT_OK;
	}
	return fail(EXIT_FAILED, "cannot read %s: %s", stored->name, why.text);
}

void stored_close(struct stored *stored)
{
	head_free(&stored->head);
	steady_index_free(stored->index);
	free(stored->head_bytes);
}

struct shipment {
	struct cargo cargo;
	struct stored *stored;
	uint32_t next;
	uint8_t *data;
};

static enum exit_status next_fragment(struct cargo *cargo, const uint8_t **data, size_t *size)
{
	struct shipment *shipment = container_of(cargo, struct shipment, cargo);
	struct stored *stored = shipment->stored;
	const uint32_t number = shipment->next, bytes = stored->head.fragments[number].bytes;

	shipment->next += stored->stripe.width;
	*size = roundup(bytes, PAGE_BYTES);
	*data = shipment->data = alloc_array(shipment->data, *size + 1, 1);
	memset(shipment->data + bytes, 0, *size - bytes);
	stored->done_bytes += bytes;
	if (bytes && stored->total_bytes)
		report_progress("copying", stored->name,
				MIN(stored->done_bytes * 100 / stored->total_bytes, 100));
	return stored->read(stored, number, shipment->data);
}

static enum exit_status whole_head(struct cargo *cargo, const uint8_t **data, size_t *size)
{
	*data = container_of(cargo, struct shipment, cargo)->stored->head_bytes;
	*size = cargo->bytes;
	return EXIT_OK;
}

enum exit_status stored_put(struct stored *stored, unsigned int column, struct place *place)
{
	const struct stripe_file file = stripe_file(&stored->stripe.id, column);
	struct shipment shipment = { { stored->stripe.head_bytes, whole_head },
				     stored,
				     .next = column };
	enum exit_status status;

	if (column != STRIPE_HEAD)
		shipment.cargo = (struct cargo){ stored->head.column_bytes[column], next_fragment };
	status = site_put(stored->site, place, &file, &shipment.cargo);
	free(shipment.data);
	return status;
}
