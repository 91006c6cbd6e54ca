// SPDX-License-Identifier: GPL-2.0
#include "recorder/packets.h"

#define SYNC_BYTE 0x47
/* Other data passes for so many packets once in 2^32 tries, and then only delays a cut. */
#define SYNCS_TO_BELIEVE 4

/* A tuner may start within a packet or drop a part of one, so the rhythm is found again. */
void packets_follow(struct packets *packets, const uint8_t *data, size_t length)
{
	size_t next = packets->gap;

	while (next < length) {
		if (data[next] == SYNC_BYTE) {
			packets->doubt -= !!packets->doubt;
			next += PACKET_BYTES;
		} else {
			packets->doubt = SYNCS_TO_BELIEVE;
			next++;
		}
	}
	packets->gap = next - length;
}

size_t packets_remainder(const struct packets *packets)
{
	return packets->doubt ? 0 : packets->gap;
}
