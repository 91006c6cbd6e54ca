// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * Reading an index. Anybody may have written it, so all of it is checked when it is
 * loaded. It then stays as it is stored, and units are decoded a block at a time.
 */
#include <endian.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>
#include <zlib.h>

#include "lib/media/format.h"

/* Sums and differences of times below this stay in range. */
#define TIME_MAX_NS 0x1p60
#define TICKS_MAX (INT64_C(1) << 60)

/* Once it is spoiled, it gives only zeros. */
struct cursor {
	const uint8_t *at, *end;
	bool is_spoiled;
};

static uint64_t spoil(struct cursor *cursor)
{
	cursor->at = cursor->end;
	cursor->is_spoiled = true;
	return 0;
}

static uint8_t take_byte(struct cursor *cursor)
{
	return cursor->at < cursor->end ? *cursor->at++ : spoil(cursor);
}

static uint64_t take_number(struct cursor *cursor, uint64_t most)
{
	uint64_t number = 0;

	for (unsigned int shift = 0; shift < 64; shift += 7) {
		const uint64_t byte = take_byte(cursor);

		number |= (byte & 0x7f) << shift;
		if (byte < 0x80)
			return number <= most ? number : spoil(cursor);
	}
	return spoil(cursor);
}

static uint64_t take_difference(struct cursor *cursor)
{
	const uint64_t folded = take_number(cursor, UINT64_MAX);

	return folded & 1 ? ~(folded >> 1) : folded >> 1;
}

static const uint8_t *take_bytes(struct cursor *cursor, uint32_t *size, uint32_t most)
{
	const uint8_t *bytes;

	*size = take_number(cursor, most);
	if (*size > cursor->end - cursor->at)
		*size = spoil(cursor);
	bytes = cursor->at;
	cursor->at += *size;
	return bytes;
}

static void take_text(struct cursor *cursor, char *text, uint32_t room)
{
	uint32_t size;
	const uint8_t *bytes = take_bytes(cursor, &size, room - 1);

	memcpy(text, bytes, size);
}

static void take_track(struct cursor *cursor, struct steady_media_track *track)
{
	uint32_t *const numbers[] = INDEX_TRACK_NUMBERS(track);

	take_text(cursor, track->codec, sizeof(track->codec));
	take_text(cursor, track->language, sizeof(track->language));
	for (size_t i = 0; i < sizeof(numbers) / sizeof(*numbers); i++)
		*numbers[i] = take_number(cursor, INT32_MAX);
	track->setup = take_bytes(cursor, &track->setup_bytes, INDEX_SETUP_BYTES_MAX);
	if (track->kind > STEADY_MEDIA_SUBTITLE || !track->tick_numerator ||
	    !track->tick_denominator)
		spoil(cursor);
}

static int64_t time_of(struct cursor *cursor, const struct steady_index *index, uint32_t number,
		       int64_t ticks)
{
	const struct steady_media_track *track = &index->tracks[number];
	const double ns =
		(double)ticks * track->tick_numerator * INDEX_NS_PER_S / track->tick_denominator;

	if (ticks < -TICKS_MAX || ticks > TICKS_MAX || ns < -TIME_MAX_NS || ns > TIME_MAX_NS)
		return spoil(cursor);
	return (int64_t)(ns + (ns < 0 ? -0.5 : 0.5)) - index->start_ns;
}

static void take_unit(struct cursor *cursor, const struct steady_index *index,
		      struct index_guess *guess, struct steady_unit *unit)
{
	const uint64_t media_bytes = index->summary.media_bytes;
	const uint8_t head = take_byte(cursor);
	uint64_t fields[INDEX_FIELDS];

	*unit = (struct steady_unit){ .flags = head & INDEX_UNIT_FLAGS };
	unit->track = take_number(cursor, index->summary.tracks - 1);
	unit->span = unit->size = take_number(cursor, INDEX_UNIT_BYTES_MAX);
	for (int i = 0; i < INDEX_FIELDS; i++)
		fields[i] = head & INDEX_HAS(i) ? take_difference(cursor) : 0;

	unit->stored_offset = unit->offset = guess->offset + fields[FIELD_OFFSET];
	unit->dts = guess->dts[unit->track] + fields[FIELD_DTS];
	unit->pts = unit->dts + fields[FIELD_PTS];
	unit->duration = guess->duration[unit->track] + fields[FIELD_DURATION];
	unit->time_ns = time_of(cursor, index, unit->track, unit->pts);
	unit->due_ns = time_of(cursor, index, unit->track, unit->dts);
	if (index->packet_bytes) {
		unit->span += take_number(cursor, INT32_MAX);
		unit->lead = take_number(cursor, TRANSPORT_PACKET_BYTES);
	}
	if (index->nr_fragments)
		unit->stored_offset += index->data_offset + take_difference(cursor);

	if (unit->offset > media_bytes || unit->duration < 0 || unit->duration > INT32_MAX ||
	    unit->span > media_bytes - unit->offset)
		spoil(cursor);
	index_guess_after(guess, unit);
}

static struct cursor cursor_at(const struct steady_index *index, size_t place)
{
	return (struct cursor){ .at = index->bytes + place,
				.end = index->bytes + index->summary.index_bytes -
				       INDEX_CHECKSUM_BYTES };
}

size_t steady_index_units(const struct steady_index *index, uint64_t first,
			  struct steady_unit *units, size_t count)
{
	uint64_t number = first - first % INDEX_BLOCK_UNITS;
	struct index_guess guess = { 0 };
	struct cursor cursor;

	if (first >= index->summary.units || !count)
		return 0;

	count = MIN(count, index->summary.units - first);
	cursor = cursor_at(index, index->blocks[number / INDEX_BLOCK_UNITS].place);
	for (; number < first + count; number++) {
		if (!(number % INDEX_BLOCK_UNITS))
			guess = (struct index_guess){ 0 };
		take_unit(&cursor, index, &guess, &units[number > first ? number - first : 0]);
	}
	return count;
}

static int take_fragments(struct cursor *cursor, struct steady_index *index)
{
	uint64_t offset = 0, unit = 0;

	index->fragments = calloc(index->nr_fragments + 1, sizeof(*index->fragments));
	if (!index->fragments)
		return -ENOMEM;

	for (uint32_t i = 0; i < index->nr_fragments; i++) {
		struct index_fragment *fragment = &index->fragments[i];

		fragment->offset = offset;
		fragment->first_unit = unit;
		offset += fragment->bytes = take_number(cursor, INDEX_FRAGMENT_BYTES_MAX);
		unit += fragment->units = take_number(cursor, INDEX_FRAGMENT_UNITS_MAX);
		fragment->base_bytes = take_number(cursor, fragment->bytes);
		if (!fragment->bytes)
			spoil(cursor);
	}
	if (index->nr_fragments && (offset != index->summary.media_bytes ||
				    unit != index->summary.units || index->packet_bytes))
		spoil(cursor);
	return 0;
}

static int take_blocks(struct cursor *cursor, struct steady_index *index)
{
	struct index_guess guess = { 0 };
	struct steady_unit unit;

	index->blocks =
		calloc(howmany(index->summary.units, INDEX_BLOCK_UNITS), sizeof(*index->blocks));
	if (!index->blocks)
		return -ENOMEM;

	for (uint64_t i = 0; i < index->summary.units && !cursor->is_spoiled; i++) {
		if (!(i % INDEX_BLOCK_UNITS)) {
			index->blocks[i / INDEX_BLOCK_UNITS].place = cursor->at - index->bytes;
			guess = (struct index_guess){ 0 };
		}
		take_unit(cursor, index, &guess, &unit);
	}
	return cursor->is_spoiled || cursor->at != cursor->end ? -EBADMSG : 0;
}

static int take_body(struct steady_index *index)
{
	struct cursor cursor = cursor_at(index, sizeof(struct index_header));
	struct steady_summary *summary = &index->summary;
	int ret;

	take_text(&cursor, summary->container, sizeof(summary->container));
	summary->flags = take_number(&cursor, UINT32_MAX);
	index->packet_bytes = take_number(&cursor, TRANSPORT_STRIDE_MAX);
	index->start_ns = take_difference(&cursor);
	summary->fragment_ns = take_number(&cursor, INT64_MAX);
	summary->tracks = take_number(&cursor, INDEX_TRACKS_MAX);
	index->nr_fragments = take_number(&cursor, MIN(INDEX_FRAGMENTS_MAX, summary->index_bytes));
	summary->units = take_number(&cursor, MIN(INDEX_UNITS_MAX, summary->index_bytes));
	if (!summary->tracks || !summary->units || !index->nr_fragments != !summary->fragment_ns ||
	    (index->packet_bytes && index->packet_bytes < TRANSPORT_PACKET_BYTES) ||
	    index->start_ns < -TICKS_MAX || index->start_ns > TICKS_MAX)
		return -EBADMSG;
	if (index->nr_fragments)
		index->data_offset = roundup(summary->index_bytes, STEADY_RUN_ALIGN);

	index->tracks = calloc(summary->tracks, sizeof(*index->tracks));
	if (!index->tracks)
		return -ENOMEM;
	for (uint32_t i = 0; i < summary->tracks; i++)
		take_track(&cursor, &index->tracks[i]);

	ret = take_fragments(&cursor, index) ?: take_blocks(&cursor, index);
	return ret ?: steady_index_sum_up(index) ?: steady_index_check_layers(index);
}

static int check_header(const struct index_header *header)
{
	const uint32_t size = le32toh(header->index_bytes);

	if (memcmp(header->magic, INDEX_MAGIC, sizeof(header->magic)) != 0)
		return -ENODATA;
	if (le32toh(header->version) > INDEX_VERSION)
		return -EPROTONOSUPPORT;
	if (!header->version || size < sizeof(*header) + INDEX_CHECKSUM_BYTES ||
	    size > INDEX_BYTES_MAX || le64toh(header->media_bytes) > TICKS_MAX)
		return -EBADMSG;
	return 0;
}

static int take_all(struct steady_index *index, size_t size)
{
	struct index_header header;
	uint32_t checksum;
	int ret;

	if (size < sizeof(header))
		return -EBADMSG;
	memcpy(&header, index->bytes, sizeof(header));
	ret = check_header(&header);
	if (ret)
		return ret;

	memcpy(&checksum, index->bytes + size - sizeof(checksum), sizeof(checksum));
	if (le32toh(header.index_bytes) != size ||
	    le32toh(checksum) != crc32(0, index->bytes, size - sizeof(checksum)))
		return -EBADMSG;

	index->memory = index->summary.index_bytes = size;
	index->summary.media_bytes = le64toh(header.media_bytes);
	index->modified_ns = le64toh(header.modified_ns);
	return take_body(index);
}

int steady_index_parse(uint8_t *bytes, size_t size, struct steady_index **index)
{
	int ret;

	*index = calloc(1, sizeof(**index));
	if (!*index) {
		free(bytes);
		return -ENOMEM;
	}

	(*index)->bytes = bytes;
	ret = take_all(*index, size);
	if (ret) {
		steady_index_free(*index);
		*index = NULL;
	}
	return ret;
}

int steady_read_fully(int fd, uint8_t *data, size_t size, uint64_t offset)
{
	while (size) {
		const ssize_t got = pread(fd, data, size, offset);

		if (got < 0 && errno == EINTR)
			continue;
		if (got <= 0)
			return got ? -errno : -ESTALE;
		data += got;
		size -= got;
		offset += got;
	}
	return 0;
}

int steady_index_read(int fd, struct steady_index **index)
{
	uint8_t first[sizeof(struct index_header)], *bytes;
	struct index_header header;
	int ret = steady_read_fully(fd, first, sizeof(first), 0);

	*index = NULL;
	if (ret)
		return ret == -ESTALE ? -ENODATA : ret;
	memcpy(&header, first, sizeof(header));
	ret = check_header(&header);
	if (ret)
		return ret;

	bytes = malloc(le32toh(header.index_bytes));
	ret = bytes ? steady_read_fully(fd, bytes, le32toh(header.index_bytes), 0) : -ENOMEM;
	if (!ret)
		return steady_index_parse(bytes, le32toh(header.index_bytes), index);
	free(bytes);
	return ret == -ESTALE ? -EBADMSG : ret;
}

void steady_index_free(struct steady_index *index)
{
	if (!index)
		return;
	free(index->summary.schedule.bytes);
	free(index->tracks);
	free(index->fragments);
	free(index->steps);
	free(index->blocks);
	free(index->bytes);
	free(index);
}

bool steady_index_is_of(const struct steady_index *index, const struct stat *media)
{
	const uint64_t size = media->st_size;

	return size == index->data_offset + index->summary.media_bytes &&
	       (index->nr_fragments || index->modified_ns == steady_modified_ns(media));
}
