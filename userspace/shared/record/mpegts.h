/* SPDX-License-Identifier: GPL-2.0 */
/* Finding the places at which MPEG-TS can be cut, from packets up to key frames. */
#ifndef STEADY_RECORD_MPEGTS_H
#define STEADY_RECORD_MPEGTS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "shared/util/util.h"

/* The packets of an input that may be MPEG-TS (ITU-T H.222.0, 2.4.3). */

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

/* What each PID of MPEG-TS carries, from the program map tables (ITU-T H.222.0, 2.4.4). */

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

/*
 * Whether a decoder can start at a picture, judged from its first bytes. The input is not
 * trusted, so it is not given to FFmpeg's parsers.
 */

enum codec {
	CODEC_UNKNOWN,
	CODEC_MPEG2,
	CODEC_MPEG4,
	CODEC_H264,
	CODEC_HEVC,
};

enum picture_kind {
	PICTURE_UNDECIDED,
	/* It refers to no other, and the parameters that a decoder needs come with it. */
	PICTURE_KEY,
	PICTURE_OTHER,
};

struct picture {
	/* Set by the caller, who zeroes the rest. Of an unknown codec, the mark is believed. */
	enum codec codec;
	bool is_marked;

	bool has_parameters;
	/* How many bytes have been seen, and the last of them. */
	uint64_t bytes;
	uint64_t window;
};

/* Takes the next bytes of the elementary stream, until the kind is decided. */
enum picture_kind picture_take(struct picture *picture, const uint8_t *data, size_t length);

/*
 * Follows the tracks of MPEG-TS, to find the places from which it plays. Their key frames need
 * not coincide, so one track leads: video before sound, and the lowest PID first.
 */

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

/*
 * Chooses the byte at which a cut falls once it is due. In MPEG-TS that is the start of the
 * next key frame. A frame's kind shows only some packets after its start, so until then these
 * bytes are held back. It does no IO.
 */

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
