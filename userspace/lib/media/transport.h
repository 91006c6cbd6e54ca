/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The bytes of one track of an MPEG transport stream, without the headers between them. */
#ifndef STEADY_MEDIA_TRANSPORT_H
#define STEADY_MEDIA_TRANSPORT_H

#include <stdint.h>
#include <sys/types.h>

#define TRANSPORT_PACKET_BYTES 188
/* Some formats put a time code or a checksum between the packets. */
#define TRANSPORT_STRIDE_MAX 204

struct transport_spot {
	uint64_t offset;
	/* The bytes from there to the end of the packet. */
	uint32_t lead;
};

struct transport {
	int fd;
	uint32_t stride;
	uint32_t pid;
	/* Nothing from here on is read. */
	uint64_t limit;
};

/*
 * Gathers up to @size bytes from @start on, which is moved to the first of them. @end is
 * after the last. Returns how many, or -errno.
 */
ssize_t steady_transport_read(const struct transport *transport, struct transport_spot *start,
			      uint8_t *data, size_t size, struct transport_spot *end);

#endif
