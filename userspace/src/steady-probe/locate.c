// SPDX-License-Identifier: GPL-2.0
/*
 * Where a packet's bytes are. libavformat's position is that of whatever wraps them: a
 * Matroska block or a PES packet, either of which may hold several. So they are looked
 * for right after the track's last unit, and then from that position on.
 */
#include <unistd.h>

#include "shared/util/util.h"
#include "src/steady-probe/probe.h"

/* A block's header, and the frames before it in a PES packet. */
#define SLACK_BYTES 4096
#define PES_SLACK_BYTES 65536

struct search {
	struct transport transport;
	const AVPacket *packet;
	uint8_t *window;
	struct transport_spot start, end;
};

static ssize_t gather(struct search *search, size_t size)
{
	ssize_t got;

	if (search->transport.stride)
		return steady_transport_read(&search->transport, &search->start, search->window,
					     size, &search->end);
	got = pread(STDIN_FILENO, search->window, size, search->start.offset);
	search->end.offset = search->start.offset + MAX(got, 0);
	return got;
}

static bool is_at(struct search *search, struct transport_spot spot)
{
	const AVPacket *packet = search->packet;

	search->start = spot;
	return gather(search, packet->size) == packet->size &&
	       !memcmp(search->window, packet->data, packet->size);
}

static bool is_near(struct search *search, uint64_t offset, size_t slack)
{
	const struct transport_spot spot = { .offset = offset };
	const AVPacket *packet = search->packet;
	const uint8_t *match;
	ssize_t got;

	if (is_at(search, spot))
		return true;
	search->start = spot;
	got = gather(search, packet->size + slack);
	match = got > 0 ? memmem(search->window, got, packet->data, packet->size) : NULL;
	if (!match)
		return false;

	search->start = spot;
	return gather(search, match - search->window) >= 0 && is_at(search, search->end);
}

static bool find(struct search *search, const struct locator *locator)
{
	const bool is_transport = search->transport.stride;
	const int64_t hint = search->packet->pos;

	if (locator->has_end && (is_transport || hint < 0 || hint == locator->hint) &&
	    is_at(search, locator->end))
		return true;
	return hint >= 0 && is_near(search, hint, is_transport ? PES_SLACK_BYTES : SLACK_BYTES);
}

void locate(struct locator *locator, const struct source *source, uint32_t stride,
	    const AVPacket *packet, struct steady_unit *unit)
{
	static uint8_t *window;
	static unsigned int room;
	struct search search = {
		.transport = { STDIN_FILENO, stride, source->media->streams[unit->track]->id,
			       source->position },
		.packet = packet,
	};

	av_fast_malloc(&window, &room, packet->size + PES_SLACK_BYTES);
	search.window = window;
	locator->has_end = window && find(&search, locator) &&
			   search.end.offset - search.start.offset <= INT32_MAX;
	locator->end = search.end;
	if (packet->pos >= 0)
		locator->hint = packet->pos;

	if (locator->has_end) {
		unit->offset = search.start.offset;
		unit->lead = search.start.lead;
		unit->span = search.end.offset - search.start.offset;
	} else {
		unit->flags |= STEADY_UNIT_LOST;
		unit->offset = MIN(locator->hint, source->size - unit->size);
		unit->span = unit->size;
	}
}
