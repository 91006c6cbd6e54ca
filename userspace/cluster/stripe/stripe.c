// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>
#include <stdlib.h>

#include "cluster/stripe/stripe.h"
#include "shared/util/units.h"

#define HEX_DIGITS "0123456789abcdef"

const struct document_format stripe_format = { "steady-stripes", 1 };

struct stripe_file stripe_file(const struct id *id, unsigned int column)
{
	struct stripe_file file;

	if (column >= STRIPE_HEAD)
		snprintf(file.text, sizeof(file.text), "%s.head", id->text);
	else
		snprintf(file.text, sizeof(file.text), "%s.%u", id->text, column);
	return file;
}

bool stripe_file_parse(const char *text, struct stripe_file *file)
{
	struct id id = { 0 };

	memcpy(id.text, text, strnlen(text, ID_DIGITS));
	for (unsigned int column = 0; column <= STRIPE_HEAD; column++) {
		*file = stripe_file(&id, column);
		if (!strcmp(file->text, text))
			return id_parse(id.text, &(struct id){ 0 });
	}
	return false;
}

bool stripe_has(const struct stripe *stripe, unsigned int column, const struct id *depot)
{
	for_each_place(each, copy, stripe)
		if ((column == each || column == STRIPE_HEAD) &&
		    id_equals(&stripe->places[each][copy].depot, depot))
			return true;
	return false;
}

enum exit_status parse_round(const char *text, int64_t *ns)
{
	const enum exit_status status = parse_duration(text, ns);

	if (status || (*ns >= ROUND_MIN_NS && *ns <= ROUND_MAX_NS))
		return status;
	return fail(EXIT_USAGE, "a round lasts from 250ms to 60s");
}

struct json_object *stripe_to_json(const struct stripe *stripe)
{
	struct json_object *document = document_new(&stripe_format), *columns;

	object_put_text(document, "id", stripe->id.text);
	object_put_number(document, "round_ns", stripe->round_ns);
	object_put_number(document, "duration_ns", stripe->duration_ns);
	object_put_number(document, "modified_ns", stripe->modified_ns);
	object_put_unsigned(document, "bytes", stripe->bytes);
	object_put_unsigned(document, "head_bytes", stripe->head_bytes);
	object_put_unsigned(document, "head_crc", stripe->head_crc);

	columns = object_put_array(document, "columns");
	for (unsigned int column = 0; column < stripe->width; column++)
		json_object_array_add(columns, json_object_new_array());
	for_each_place(column, copy, stripe) {
		const struct place *place = &stripe->places[column][copy];
		struct json_object *row = array_append_object(array_at(columns, column));

		object_put_text(row, "depot", place->depot.text);
		object_put_unsigned(row, "first_band", place->bands.first);
		object_put_unsigned(row, "last_band", place->bands.last);
	}
	return document;
}

static bool take_place(struct json_object *row, struct place *place)
{
	const uint64_t first = row_number(row, "first_band"), last = row_number(row, "last_band");

	place->bands = (struct bands){ first, last };
	return id_parse(row_text(row, "depot"), &place->depot) && first <= last &&
	       last < STRIPE_BANDS;
}

static bool take_columns(struct json_object *columns, struct stripe *stripe)
{
	const size_t width = array_length(columns), copies = array_length(array_at(columns, 0));

	if (!width || width > STRIPE_WIDTH_MAX || !copies || copies > STRIPE_COPIES_MAX)
		return false;
	stripe->width = width;
	stripe->copies = copies;
	for_each_place(column, copy, stripe)
		if (!take_place(array_at(array_at(columns, column), copy),
				&stripe->places[column][copy]))
			return false;
	return true;
}

bool stripe_from_json(struct json_object *document, struct stripe *stripe, struct error_text *why)
{
	if (!document_check(document, &stripe_format, why))
		return false;

	*stripe = (struct stripe){
		.round_ns = row_number(document, "round_ns"),
		.duration_ns = row_number(document, "duration_ns"),
		.modified_ns = row_number(document, "modified_ns"),
		.bytes = row_number(document, "bytes"),
		.head_bytes = row_number(document, "head_bytes"),
		.head_crc = row_number(document, "head_crc"),
	};
	if (!id_parse(row_text(document, "id"), &stripe->id))
		return error_set(why, "its \"id\" is missing or malformed");
	if (stripe->round_ns < ROUND_MIN_NS || stripe->round_ns > ROUND_MAX_NS)
		return error_set(why, "its \"round_ns\" is missing or out of range");
	if (!stripe->bytes || !stripe->head_bytes)
		return error_set(why, "its \"bytes\" or \"head_bytes\" is missing");
	return take_columns(row_member(document, "columns"), stripe) ||
	       error_set(why, "its \"columns\" are missing or malformed");
}

struct id id_new(void)
{
	struct id id;

	snprintf(id.text, sizeof(id.text), "%08x%08x%08x", arc4random(), arc4random(),
		 arc4random());
	return id;
}

bool id_parse(const char *text, struct id *id)
{
	if (!text || strspn(text, HEX_DIGITS) != ID_DIGITS || text[ID_DIGITS])
		return false;
	memcpy(id->text, text, sizeof(id->text));
	return true;
}
