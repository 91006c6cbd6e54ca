// SPDX-License-Identifier: LGPL-2.1-or-later
#include <endian.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <zlib.h>

#include "lib/media/format.h"

static bool make_room(struct index_bytes *out, size_t more)
{
	const size_t room = MAX(out->size + more, 2 * out->room);
	uint8_t *data;

	if (!out->error && out->size + more > INDEX_BYTES_MAX)
		out->error = -EFBIG;
	if (out->error || out->size + more <= out->room)
		return !out->error;

	data = realloc(out->data, room);
	if (!data) {
		out->error = -ENOMEM;
		return false;
	}
	out->data = data;
	out->room = room;
	return true;
}

static void put(struct index_bytes *out, const void *bytes, size_t size)
{
	if (size && make_room(out, size)) {
		memcpy(out->data + out->size, bytes, size);
		out->size += size;
	}
}

static void put_number(struct index_bytes *out, uint64_t number)
{
	uint8_t bytes[10];
	size_t size = 0;

	for (; number >= 0x80; number >>= 7)
		bytes[size++] = 0x80 | (number & 0x7f);
	bytes[size++] = number;
	put(out, bytes, size);
}

static void put_difference(struct index_bytes *out, uint64_t difference)
{
	put_number(out, difference >> 63 ? ~(difference << 1) : difference << 1);
}

static void put_text(struct index_bytes *out, const char *text)
{
	put_number(out, strlen(text));
	put(out, text, strlen(text));
}

void steady_draft_add(struct index_draft *draft, const struct steady_unit *unit)
{
	struct index_guess *guess = &draft->guess;
	struct index_bytes *out = &draft->units;
	const uint64_t pts = unit->pts;
	uint64_t fields[INDEX_FIELDS];
	uint8_t head = unit->flags;

	if (draft->count == INDEX_UNITS_MAX)
		out->error = -EFBIG;
	if (!(draft->count++ % INDEX_BLOCK_UNITS))
		*guess = (struct index_guess){ 0 };

	fields[FIELD_OFFSET] = unit->offset - guess->offset;
	fields[FIELD_DTS] = unit->dts - guess->dts[unit->track];
	fields[FIELD_PTS] = pts - unit->dts;
	fields[FIELD_DURATION] = unit->duration - guess->duration[unit->track];
	for (int i = 0; i < INDEX_FIELDS; i++)
		head |= fields[i] ? INDEX_HAS(i) : 0;

	put(out, &head, sizeof(head));
	put_number(out, unit->track);
	put_number(out, unit->size);
	for (int i = 0; i < INDEX_FIELDS; i++)
		if (fields[i])
			put_difference(out, fields[i]);
	if (draft->is_transport) {
		put_number(out, unit->span - unit->size);
		put_number(out, unit->lead);
	}
	if (draft->is_layered)
		put_difference(out, unit->stored_offset - unit->offset);
	index_guess_after(guess, unit);
}

static void put_track(struct index_bytes *out, const struct steady_media_track *track)
{
	const uint32_t *const numbers[] = INDEX_TRACK_NUMBERS(track);

	put_text(out, track->codec);
	put_text(out, track->language);
	for (size_t i = 0; i < sizeof(numbers) / sizeof(*numbers); i++)
		put_number(out, *numbers[i]);
	put_number(out, track->setup_bytes);
	put(out, track->setup, track->setup_bytes);
}

/* Fills in the header and the checksum. */
static void seal(uint8_t *bytes, size_t size, const struct steady_index *about)
{
	struct index_header header = {
		.version = htole32(INDEX_VERSION),
		.index_bytes = htole32(size),
		.media_bytes = htole64(about->summary.media_bytes),
		.modified_ns = htole64(about->modified_ns),
	};
	uint32_t checksum;

	memcpy(header.magic, INDEX_MAGIC, sizeof(header.magic));
	memcpy(bytes, &header, sizeof(header));
	checksum = htole32(crc32(0, bytes, size - sizeof(checksum)));
	memcpy(bytes + size - sizeof(checksum), &checksum, sizeof(checksum));
}

struct index_bytes steady_draft_finish(struct index_draft *draft, const struct steady_index *about)
{
	static const struct index_header blank;
	struct index_bytes out = { .error = draft->units.error };

	put(&out, &blank, sizeof(blank));
	put_text(&out, about->summary.container);
	put_number(&out, about->summary.flags);
	put_number(&out, about->packet_bytes);
	put_difference(&out, about->start_ns);
	put_number(&out, about->summary.fragment_ns);
	put_number(&out, about->summary.tracks);
	put_number(&out, about->nr_fragments);
	put_number(&out, draft->count);
	for (uint32_t i = 0; i < about->summary.tracks; i++)
		put_track(&out, &about->tracks[i]);
	for (uint32_t i = 0; i < about->nr_fragments; i++) {
		put_number(&out, about->fragments[i].bytes);
		put_number(&out, about->fragments[i].units);
		put_number(&out, about->fragments[i].base_bytes);
	}
	put(&out, draft->units.data, draft->units.size);
	put(&out, &blank, INDEX_CHECKSUM_BYTES);
	free(draft->units.data);

	if (!out.error)
		seal(out.data, out.size, about);
	return out;
}

void steady_index_stamp(struct steady_index *index, const struct stat *media)
{
	index->modified_ns = steady_modified_ns(media);
	seal(index->bytes, index->summary.index_bytes, index);
}
