// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "shared/record/mpegts.h"

#define PAT_PID 0
#define NULL_PID 0x1fff

/* The last of these is the length of the rest. */
#define PES_HEADER_BYTES 9
#define PES_PREFIX "\0\0\1"
#define PES_FIRST_SOUND 0xc0
#define PES_FIRST_VIDEO 0xe0
#define PES_LAST_VIDEO 0xef

/* By stream_type. Others are known by their PES headers, unless those are scrambled. */
static const struct format {
	enum medium medium;
	enum codec codec;
} formats[UINT8_MAX + 1] = {
	[0x01] = { MEDIUM_VIDEO, CODEC_MPEG2 }, /* MPEG-1, whose headers begin alike */
	[0x02] = { MEDIUM_VIDEO, CODEC_MPEG2 },	  [0x10] = { MEDIUM_VIDEO, CODEC_MPEG4 },
	[0x1b] = { MEDIUM_VIDEO, CODEC_H264 },	  [0x24] = { MEDIUM_VIDEO, CODEC_HEVC },
	[0xd1] = { MEDIUM_VIDEO, CODEC_UNKNOWN }, /* Dirac */
	[0xea] = { MEDIUM_VIDEO, CODEC_UNKNOWN }, /* VC-1 */
};

/* Of the PES packet that begins in @packet, if one does. */
static enum medium medium_of(const struct packet *packet, const struct format *format)
{
	const uint8_t *header = packet->payload;

	if (!packet->starts_unit)
		return MEDIUM_NONE;
	if (packet->is_scrambled)
		return format->medium;
	if (packet->payload_bytes < PES_HEADER_BYTES ||
	    memcmp(header, PES_PREFIX, sizeof(PES_PREFIX) - 1) != 0)
		return MEDIUM_NONE;
	if (format->medium)
		return format->medium;
	if (header[3] < PES_FIRST_SOUND || header[3] > PES_LAST_VIDEO)
		return MEDIUM_DATA;
	return header[3] < PES_FIRST_VIDEO ? MEDIUM_SOUND : MEDIUM_VIDEO;
}

static void offer_lead(struct tracks *tracks, const struct track *track)
{
	const struct track *lead = tracks->lead;

	if (!lead || track->medium > lead->medium ||
	    (track->medium == lead->medium && track < lead))
		tracks->lead = track;
}

static struct entry entry_at(const struct tracks *tracks, const struct track *track,
			     uint64_t offset)
{
	return (struct entry){ tracks->pat > track->last ? tracks->pat : offset, offset };
}

static void begin_pes(struct tracks *tracks, struct track *track, const struct packet *packet)
{
	const struct format *format = &formats[tracks->tables.types[packet->pid]];
	const enum medium medium = medium_of(packet, format);
	const bool is_new = !track->medium;

	if (!medium)
		return;
	track->medium = medium;
	if (is_new && !packet->is_scrambled)
		offer_lead(tracks, track);
	track->header_bytes =
		packet->is_scrambled ? 0 : PES_HEADER_BYTES + packet->payload[PES_HEADER_BYTES - 1];

	/* Some cameras send the parameters in a PES packet of their own, before the picture's. */
	if (track->is_undecided && !packet->is_scrambled)
		return;
	track->is_undecided = true;
	track->entry = entry_at(tracks, track, packet->offset);
	track->picture = (struct picture){
		.codec = packet->is_scrambled ? CODEC_UNKNOWN : format->codec,
		.is_marked = packet->is_marked || medium != MEDIUM_VIDEO,
	};
}

/* Returns whether the track's frame has turned out to be a key frame. */
static bool read_payload(struct track *track, const struct packet *packet)
{
	const size_t skipped = MIN(track->header_bytes, packet->payload_bytes);
	enum picture_kind kind;

	track->last = packet->offset;
	track->header_bytes -= skipped;
	if (!track->is_undecided)
		return false;
	kind = picture_take(&track->picture, packet->payload + skipped,
			    packet->payload_bytes - skipped);
	track->is_undecided = kind == PICTURE_UNDECIDED;
	return kind == PICTURE_KEY;
}

bool tracks_take(struct tracks *tracks, const struct packet *packet, struct entry *entry)
{
	struct track *track = &tracks->by_pid[packet->pid];
	bool is_key = false;

	if (packet->pid == PAT_PID && packet->starts_unit) {
		tracks->pat = packet->offset;
	} else if (packet->payload_bytes && packet->pid != NULL_PID) {
		tables_take(&tracks->tables, packet);
		begin_pes(tracks, track, packet);
		is_key = read_payload(track, packet);
	}
	if (is_key)
		offer_lead(tracks, track);

	*entry = tracks->lead ? track->entry : (struct entry){ packet->offset, packet->offset };
	return !tracks->lead || (is_key && track == tracks->lead);
}

struct entry tracks_pending(const struct tracks *tracks, uint64_t next)
{
	const struct track *lead = tracks->lead;

	if (!lead)
		return (struct entry){ next, next };
	return lead->is_undecided ? lead->entry : entry_at(tracks, lead, next);
}
