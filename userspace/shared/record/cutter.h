/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Chooses the byte at which a cut falls once it is due. In MPEG-TS that is the start of the
 * next key frame. A frame's kind shows only some packets after its start, so until then these
 * bytes are held back. It does no IO.
 */
#ifndef STEADY_RECORD_CUTTER_H
#define STEADY_RECORD_CUTTER_H

#include "shared/util/util.h"
#include "shared/record/tracks.h"

/* How long a cut waits for a key frame, and over how much input. */
#define CUTTER_WAIT_NS (60 * NSEC_PER_SEC)
#define CUTTER_WAIT_BYTES (256 * MIB)
/* How long bytes are held back, and how many. */
#define CUTTER_HOLD_NS (250 * NSEC_PER_MSEC)
#define CUTTER_HOLD_BYTES (128 * KIB)

/* It starts zeroed. */
struct cutter {
	struct packets packets;
	struct tracks tracks;
	/* The offset of the first byte that no step has had. */
	uint64_t offset;
	/* What has passed since the cut became due, and the time of the last step. */
	int64_t waited_ns;
	uint64_t waited_bytes;
	int64_t step_ns;
	/* The first byte that is held back, and since when. */
	uint64_t held_offset;
	int64_t held_ns;
};

struct cutter_step {
	/* So many bytes go into the present file. The next call must begin with the rest. */
	size_t length;
	/* The next file begins after them. */
	bool cuts;
};

/* For the next @length bytes of the input. It holds none back unless a cut @is_due. */
struct cutter_step cutter_step(struct cutter *cutter, const uint8_t *data, size_t length,
			       bool is_due, int64_t now_ns);

#endif
