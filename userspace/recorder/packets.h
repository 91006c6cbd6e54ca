/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_RECORDER_PACKETS_H
#define STEADY_RECORDER_PACKETS_H

#include <stddef.h>
#include <stdint.h>

#define PACKET_BYTES 188

/* Follows the packets of an input that may be MPEG-TS. It starts zeroed. */
struct packets {
	/* From the end of what was seen to where a packet should begin. */
	size_t gap;
	/* Sync bytes still to be seen in their places before the gap is believed. */
	unsigned int doubt;
};

void packets_follow(struct packets *packets, const uint8_t *data, size_t length);

/* The bytes that would complete the last packet; 0 if the input is not MPEG-TS. */
size_t packets_remainder(const struct packets *packets);

#endif
