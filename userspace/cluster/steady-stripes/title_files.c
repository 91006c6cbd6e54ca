// SPDX-License-Identifier: GPL-2.0
/* A striped title's files: reading them with their checksums, and writing them. */
#include "cluster/steady-stripes/tasks.h"

static bool read_copy(const struct title_files *files, uint32_t number, unsigned int copy,
		      uint8_t *data, struct error_text *why)
{
	const struct fragment *fragment = &files->head.fragments[number];
	const unsigned int column = number % files->stripe.width;
	const struct file_part part = { files->stripe.places[column][copy].depot,
					stripe_file(&files->stripe.id, column),
					fragment->column_offset, .bytes = fragment->bytes };

	return depot_set_get(files->set, &part, data, why) &&
	       (head_verify(&files->head, fragment, 0, data, fragment->bytes) ||
		error_set(why, "its checksum is wrong in %s, in the depot %s", part.file.text,
			  part.depot.text));
}

static enum exit_status read_fragment(struct title_files *files, uint32_t number, uint8_t *data)
{
	bool *first_is_suspect = &files->is_suspect[number % files->stripe.width];
	struct error_text why = { 0 };

	for (unsigned int tries = 1; files->head.fragments[number].bytes; tries++) {
		if (read_copy(files, number, *first_is_suspect, data, &why))
			break;
		if (tries == files->stripe.copies)
			return fail(EXIT_FAILED, "%s: fragment %u is lost: %s", files->name, number,
				    why.text);
		report("warning: %s: fragment %u: %s; reading the other copy", files->name, number,
		       why.text);
		*first_is_suspect = !*first_is_suspect;
	}
	return EXIT_OK;
}

enum exit_status title_files_open(struct title_files *files)
{
	const struct stripe *stripe = &files->stripe;
	struct error_text why = { "its head is too large" };

	files->read = read_fragment;
	files->head_bytes = alloc_zeroed(MIN(stripe->head_bytes, HEAD_BYTES_MAX));
	for_each_place(column, copy, stripe) {
		const struct file_part part = { stripe->places[column][copy].depot,
						stripe_file(&stripe->id, STRIPE_HEAD),
						.bytes = stripe->head_bytes };

		head_free(&files->head);
		if (stripe->head_bytes <= HEAD_BYTES_MAX &&
		    depot_set_get(files->set, &part, files->head_bytes, &why) &&
		    head_decode(&files->head, stripe, files->head_bytes, &files->index, &why))
			return EXIT_OK;
	}
	return fail(EXIT_FAILED, "cannot read %s: %s", files->name, why.text);
}

void title_files_close(struct title_files *files)
{
	head_free(&files->head);
	steady_index_free(files->index);
	free(files->head_bytes);
}

struct shipment {
	struct file_contents contents;
	struct title_files *files;
	uint32_t next;
	uint8_t *data;
};

static enum exit_status next_fragment(struct file_contents *contents, const uint8_t **data,
				      size_t *size)
{
	struct shipment *shipment = container_of(contents, struct shipment, contents);
	struct title_files *files = shipment->files;
	const uint32_t number = shipment->next, bytes = files->head.fragments[number].bytes;

	shipment->next += files->stripe.width;
	*size = roundup(bytes, PAGE_BYTES);
	*data = shipment->data = alloc_array(shipment->data, *size + 1, 1);
	memset(shipment->data + bytes, 0, *size - bytes);
	files->done_bytes += bytes;
	if (bytes && files->total_bytes)
		report_progress("copying", files->name,
				MIN(files->done_bytes * 100 / files->total_bytes, 100));
	return files->read(files, number, shipment->data);
}

static enum exit_status whole_head(struct file_contents *contents, const uint8_t **data,
				   size_t *size)
{
	*data = container_of(contents, struct shipment, contents)->files->head_bytes;
	*size = contents->bytes;
	return EXIT_OK;
}

enum exit_status title_files_put(struct title_files *files, unsigned int column,
				 struct place *place)
{
	const struct stripe_file file = stripe_file(&files->stripe.id, column);
	struct shipment shipment = { { files->stripe.head_bytes, whole_head },
				     files,
				     .next = column };
	enum exit_status status;

	if (column != STRIPE_HEAD)
		shipment.contents =
			(struct file_contents){ files->head.column_bytes[column], next_fragment };
	status = depot_set_put(files->set, place, &file, &shipment.contents);
	free(shipment.data);
	return status;
}
