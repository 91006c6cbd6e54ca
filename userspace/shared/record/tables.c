// SPDX-License-Identifier: GPL-2.0
#include <sys/param.h>

#include "shared/record/mpegts.h"

#define PMT_ID 0x02
#define STUFFING 0xff
/* Each of these ends with the length of what follows it. */
#define SECTION_HEADER_BYTES 3
#define PMT_HEADER_BYTES 12
#define ENTRY_HEADER_BYTES 5
#define CRC_BYTES 4
#define CRC_POLYNOMIAL 0x04c11db7
/* In its sixth byte. Without this, the table is one to come. */
#define IS_CURRENT 0x01

/* Of a part and of all that its header counts. */
static size_t length_of(const uint8_t *part, size_t header_bytes)
{
	return header_bytes + ((part[header_bytes - 2] & 0x0f) << 8 | part[header_bytes - 1]);
}

/* Not zlib's, which takes the bits of a byte in the other order. */
static bool is_intact(const struct section *section)
{
	uint32_t crc = UINT32_MAX;

	for (size_t i = 0; i < section->length; i++) {
		crc ^= (uint32_t)section->bytes[i] << 24;
		for (int bit = 0; bit < 8; bit++)
			crc = crc << 1 ^ (crc >> 31 ? CRC_POLYNOMIAL : 0);
	}
	return !crc;
}

static void read_section(struct tables *tables, const struct section *section)
{
	const uint8_t *bytes = section->bytes;

	if (section->length < PMT_HEADER_BYTES + CRC_BYTES || bytes[0] != PMT_ID ||
	    !(bytes[5] & IS_CURRENT) || !is_intact(section))
		return;
	for (size_t at = length_of(bytes, PMT_HEADER_BYTES);
	     at + ENTRY_HEADER_BYTES + CRC_BYTES <= section->length;
	     at += length_of(bytes + at, ENTRY_HEADER_BYTES))
		tables->types[(bytes[at + 1] << 8 | bytes[at + 2]) % PACKET_PIDS] = bytes[at];
}

/* One section may follow another in a packet. */
static void append(struct tables *tables, struct section *section, const uint8_t *data,
		   size_t length)
{
	for (size_t i = 0; i < length && (section->length || data[i] != STUFFING); i++) {
		section->bytes[section->length++] = data[i];
		if (section->length < SECTION_HEADER_BYTES)
			continue;
		if (section->length == length_of(section->bytes, SECTION_HEADER_BYTES) ||
		    section->length == SECTION_BYTES_MAX) {
			read_section(tables, section);
			section->length = 0;
		}
	}
}

void tables_take(struct tables *tables, const struct packet *packet)
{
	struct section *section = &tables->sections[packet->pid % TABLES_SECTIONS];
	const uint8_t *data = packet->payload;
	const size_t length = packet->payload_bytes;
	size_t first = 0, start = length;

	if (!length || packet->is_scrambled)
		return;
	/* Its first byte counts those that end the section before. */
	if (packet->starts_unit) {
		first = 1;
		start = MIN(first + data[0], length);
	}

	if (section->length && section->pid == packet->pid)
		append(tables, section, data + first, start - first);
	if (start < length && data[start] == PMT_ID) {
		section->pid = packet->pid;
		section->length = 0;
		append(tables, section, data + start, length - start);
	}
}
