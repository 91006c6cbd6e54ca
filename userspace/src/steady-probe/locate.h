/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_PROBE_LOCATE_H
#define STEADY_PROBE_LOCATE_H

#include "lib/media/index.h"
#include "lib/media/transport.h"
#include "src/steady-probe/source.h"

/* One for each track; all zero at first. */
struct locator {
	/* Where the last unit ended, if it was found. */
	struct transport_spot end;
	bool has_end;
	/* What libavformat last gave as a position. */
	int64_t hint;
};

/* Sets the offset, span and lead of @unit, or flags it as lost. @stride is a transport stream's. */
void locate(struct locator *locator, const struct source *source, uint32_t stride,
	    const AVPacket *packet, struct steady_unit *unit);

#endif
