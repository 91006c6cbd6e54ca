// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * libavformat finds the units, but cannot be told to read one at a place. The indexer
 * checks each unit that this gathers against libavformat's.
 */
#include <errno.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

#include "lib/media/index.h"

#define SYNC_BYTE 0x47
#define HEADER_BYTES 4
#define STARTS_PES 0x40
#define HAS_ADAPTATION 0x20
#define HAS_PAYLOAD 0x10
/* The last of these is the length of the rest. */
#define PES_HEADER_BYTES 9

struct window {
	uint8_t bytes[16384];
	uint64_t offset;
	size_t size;
	int error;
};

/* The bytes at @offset, or NULL. Those beyond the limit are zeros. */
static const uint8_t *look(struct window *window, const struct transport *transport,
			   uint64_t offset, size_t size)
{
	if (offset >= transport->limit)
		return NULL;

	if (!window->size || offset + size > window->offset + window->size) {
		const ssize_t got =
			pread(transport->fd, window->bytes,
			      MIN(sizeof(window->bytes), transport->limit - offset), offset);

		window->error = got < 0 ? -errno : 0;
		if (got < 0 || ((size_t)got < size && offset + got < transport->limit))
			return NULL;
		window->offset = offset;
		window->size = MAX((size_t)got, size);
		memset(window->bytes + got, 0, window->size - got);
	}
	return window->bytes + (offset - window->offset);
}

static uint32_t payload_bytes(const uint8_t *packet, uint32_t pid)
{
	uint32_t skipped = HEADER_BYTES;

	if (((packet[1] & 0x1fU) << 8 | packet[2]) != pid || !(packet[3] & HAS_PAYLOAD))
		return 0;
	if (packet[3] & HAS_ADAPTATION)
		skipped += 1 + packet[HEADER_BYTES];
	if (packet[1] & STARTS_PES) {
		skipped += PES_HEADER_BYTES;
		if (skipped <= TRANSPORT_PACKET_BYTES)
			skipped += packet[skipped - 1];
	}
	return TRANSPORT_PACKET_BYTES - MIN(skipped, TRANSPORT_PACKET_BYTES);
}

ssize_t steady_transport_read(const struct transport *transport, struct transport_spot *start,
			      uint8_t *data, size_t size, struct transport_spot *end)
{
	struct transport_spot at = *start;
	struct window window;
	const uint8_t *bytes;
	size_t done = 0;

	window.size = window.error = 0;
	while (done < size) {
		const size_t piece = MIN(at.lead, size - done);

		if (!at.lead) {
			bytes = look(&window, transport,
				     at.offset + transport->stride - TRANSPORT_PACKET_BYTES,
				     TRANSPORT_PACKET_BYTES);
			if (!bytes || bytes[0] != SYNC_BYTE)
				break;
			at.lead = payload_bytes(bytes, transport->pid);
			at.offset += transport->stride - at.lead;
			continue;
		}

		bytes = look(&window, transport, at.offset, piece);
		if (!bytes)
			break;
		if (!done)
			*start = at;
		memcpy(data + done, bytes, piece);
		done += piece;
		at.offset += piece;
		at.lead -= piece;
	}
	*end = at;
	return window.error ?: (ssize_t)done;
}
