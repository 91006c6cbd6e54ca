/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Follows the tracks of MPEG-TS, to find the places from which it plays. Their key frames need
 * not coincide, so one track leads: video before sound, and the lowest PID first.
 */
#ifndef STEADY_RECORD_TRACKS_H
#define STEADY_RECORD_TRACKS_H

#include "shared/record/picture.h"
#include "shared/record/tables.h"

/* In the order of their claim to lead. */
enum medium {
	MEDIUM_NONE,
	MEDIUM_DATA,
	MEDIUM_SOUND,
	MEDIUM_VIDEO,
};

/* The offsets at which a file could begin with a frame. */
struct entry {
	/* Of the PAT, if one came between the frame and the one before; or else the same as @frame. */
	uint64_t tables;
	uint64_t frame;
};

struct track {
	enum medium medium;
	/* The offset of its last packet. */
	uint64_t last;
	/* Its last frame, and whether the kind of that is still to be seen. */
	struct entry entry;
	bool is_undecided;
	struct picture picture;
	/* What is left of a PES header that goes on in the next packet. */
	size_t header_bytes;
};

/* It starts zeroed. */
struct tracks {
	struct tables tables;
	struct track by_pid[PACKET_PIDS];
	/* Without one, any packet is as good as another. A track may take the lead at a key frame. */
	const struct track *lead;
	/* The offset of the last PAT. */
	uint64_t pat;
};

/* Returns whether @packet shows that the file can be played from @entry. */
bool tracks_take(struct tracks *tracks, const struct packet *packet, struct entry *entry);

/* The earliest entry that packets from the offset @next on can show. */
struct entry tracks_pending(const struct tracks *tracks, uint64_t next);

#endif
