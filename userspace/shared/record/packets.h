/* SPDX-License-Identifier: GPL-2.0 */
/* The packets of an input that may be MPEG-TS (ITU-T H.222.0, 2.4.3). */
#ifndef STEADY_RECORD_PACKETS_H
#define STEADY_RECORD_PACKETS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define PACKET_BYTES 188
#define PACKET_PIDS 8192
/* A packet may be bare, or have a time stamp before it (M2TS), or parity after it (DVB). */
#define PACKET_FORMATS 3
#define PACKET_STRIDE_MAX 204

struct packet {
	/* In the input, of its time stamp if it has one. */
	uint64_t offset;
	uint16_t pid;
	/* A PES packet or a section begins in it. */
	bool starts_unit;
	bool is_scrambled;
	/* Its random_access_indicator, which many encoders never set. */
	bool is_marked;
	/* Good until the next call of packets_next(). A packet that is marked as damaged has none. */
	const uint8_t *payload;
	size_t payload_bytes;
};

/* It starts zeroed, and then expects a bare packet at once. */
struct packets {
	/* The bytes that have been seen. */
	uint64_t offset;
	bool is_searching;
	unsigned int format;
	/* The offset of the first packet that is not whole yet, and what has been seen of it. */
	uint64_t sync;
	uint8_t bytes[PACKET_BYTES];
	/* For each format and each place in its stride, the sync bytes in a row and the last one. */
	struct sync_run {
		uint64_t last;
		unsigned int count;
	} runs[PACKET_FORMATS][PACKET_STRIDE_MAX];
};

/*
 * Goes on in the input, of which @data is the @length bytes from @packets->offset. Returns true
 * at the end of a packet, or false once it has seen them all.
 */
bool packets_next(struct packets *packets, const uint8_t *data, size_t length,
		  struct packet *packet);

/* Where the next packet begins, which may be partly seen; @packets->offset if it is no MPEG-TS. */
uint64_t packets_boundary(const struct packets *packets);

#endif
