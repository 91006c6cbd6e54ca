// SPDX-License-Identifier: GPL-2.0
#include <string.h>
#include <sys/param.h>

#include "shared/record/mpegts.h"

#define SYNC_BYTE 0x47
/* Other data passes for so many packets once in 2^38 bytes, and then only delays a cut. */
#define SYNCS_TO_BELIEVE 5

#define HEADER_BYTES 4
#define IS_DAMAGED 0x80
#define STARTS_UNIT 0x40
#define SCRAMBLING 0xc0
#define HAS_ADAPTATION 0x20
#define HAS_PAYLOAD 0x10
#define RANDOM_ACCESS 0x40

static const struct {
	size_t stride, prefix;
} formats[PACKET_FORMATS] = {
	{ PACKET_BYTES, 0 },
	{ PACKET_BYTES + 4, 4 },
	{ PACKET_STRIDE_MAX, 0 },
};

static bool completes_run(struct packets *packets, unsigned int format, uint64_t offset)
{
	const size_t stride = formats[format].stride;
	struct sync_run *run = &packets->runs[format][offset % stride];

	run->count = run->last + stride == offset ? MIN(run->count + 1, SYNCS_TO_BELIEVE) : 1;
	run->last = offset;
	return run->count == SYNCS_TO_BELIEVE;
}

/* A tuner may start within a packet or drop a part of one. Returns the bytes to pass over. */
static size_t search(struct packets *packets, const uint8_t *data, size_t length)
{
	for (const uint8_t *at = data; (at = memchr(at, SYNC_BYTE, data + length - at)); at++) {
		packets->sync = packets->offset + (at - data);
		for (packets->format = 0; packets->format < PACKET_FORMATS; packets->format++) {
			if (completes_run(packets, packets->format, packets->sync)) {
				packets->is_searching = false;
				return at - data;
			}
		}
	}
	return length;
}

/* Returns the bytes that it has used. */
static size_t gather(struct packets *packets, const uint8_t *data, size_t length)
{
	size_t have;

	if (packets->offset < packets->sync)
		return MIN(length, packets->sync - packets->offset);

	have = packets->offset - packets->sync;
	if (!have && *data != SYNC_BYTE) {
		packets->is_searching = true;
		return 0;
	}
	length = MIN(length, PACKET_BYTES - have);
	memcpy(packets->bytes + have, data, length);
	return length;
}

static struct packet parse(const uint8_t *bytes, uint64_t offset)
{
	struct packet packet = { offset, .pid = (bytes[1] << 8 | bytes[2]) % PACKET_PIDS };
	size_t start = HEADER_BYTES;

	if (bytes[3] & HAS_ADAPTATION) {
		packet.is_marked = bytes[HEADER_BYTES] && (bytes[HEADER_BYTES + 1] & RANDOM_ACCESS);
		start += 1 + bytes[HEADER_BYTES];
	}
	if (!(bytes[1] & IS_DAMAGED) && (bytes[3] & HAS_PAYLOAD) && start < PACKET_BYTES) {
		packet.starts_unit = bytes[1] & STARTS_UNIT;
		packet.is_scrambled = bytes[3] & SCRAMBLING;
		packet.payload = bytes + start;
		packet.payload_bytes = PACKET_BYTES - start;
	}
	return packet;
}

bool packets_next(struct packets *packets, const uint8_t *data, size_t length,
		  struct packet *packet)
{
	for (size_t used; length; data += used, length -= used) {
		used = packets->is_searching ? search(packets, data, length) :
					       gather(packets, data, length);
		packets->offset += used;
		if (!packets->is_searching && packets->offset == packets->sync + PACKET_BYTES) {
			*packet = parse(packets->bytes, packets_boundary(packets));
			packets->sync += formats[packets->format].stride;
			return true;
		}
	}
	return false;
}

uint64_t packets_boundary(const struct packets *packets)
{
	return packets->is_searching ? packets->offset :
				       packets->sync - formats[packets->format].prefix;
}
