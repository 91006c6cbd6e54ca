/* SPDX-License-Identifier: GPL-2.0 */
/* What each PID of MPEG-TS carries, from the program map tables (ITU-T H.222.0, 2.4.4). */
#ifndef STEADY_RECORD_TABLES_H
#define STEADY_RECORD_TABLES_H

#include "shared/record/packets.h"

#define SECTION_BYTES_MAX 1024
/* A prime, since PIDs are often round numbers. */
#define TABLES_SECTIONS 31

/* It starts zeroed. */
struct tables {
	/* The stream_type of each PID, or 0. */
	uint8_t types[PACKET_PIDS];
	/* Those that are not whole yet, by a hash of the PID. */
	struct section {
		uint16_t pid;
		size_t length;
		uint8_t bytes[SECTION_BYTES_MAX];
	} sections[TABLES_SECTIONS];
};

/* Takes any packet. A table is known by its id and its checksum, so the PAT is not needed. */
void tables_take(struct tables *tables, const struct packet *packet);

#endif
