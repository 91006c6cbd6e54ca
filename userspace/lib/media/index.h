/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* An index in memory. Not exported: the project's own programs link it statically. */
#ifndef STEADY_MEDIA_INDEX_H
#define STEADY_MEDIA_INDEX_H

#include <sys/stat.h>

#include "lib/media/sidecar.h"
#include "lib/media/steady-media.h"

#define INDEX_BYTES_MAX (256 << 20)
#define INDEX_TRACKS_MAX 128
#define INDEX_UNITS_MAX (1 << 25)
#define INDEX_UNIT_BYTES_MAX (128 << 20)
#define INDEX_SETUP_BYTES_MAX (1 << 20)
#define INDEX_FRAGMENTS_MAX STEADY_RUNS_MAX
#define INDEX_FRAGMENT_BYTES_MAX (256 << 20)
#define INDEX_FRAGMENT_UNITS_MAX 65536

#define INDEX_NS_PER_S INT64_C(1000000000)

/*
 * A stretch of a layered title's media file, which is stored in another order: first the
 * base, which is always needed, then the main track's other frames, then what is no unit.
 */
struct index_fragment {
	uint64_t offset, bytes;
	uint64_t first_unit, units;
	uint64_t base_bytes;
	/* The rest is not stored. When its first frame is due, and the time until the next one's. */
	int64_t due_ns, lasts_ns;
	uint32_t base_frames, frames;
	/* For each frame beyond the base, the length of the prefix that ends with it. */
	uint32_t *steps;
};

struct index_block {
	/* Of its first unit, in the index. */
	uint32_t place;
	/* The latest that a unit of the main track is due, up to its end. */
	int64_t due_ns;
	/* Likewise, the furthest that one reaches in the media file. */
	uint64_t end;
};

struct steady_index {
	struct steady_summary summary;
	int64_t modified_ns;
	/* The container's time at which the title starts. */
	int64_t start_ns;
	/* The main track's units in a second, as a mean. */
	double frame_rate;
	/* Of a transport stream's packets, or 0. */
	uint32_t packet_bytes;
	/* Where a layered title's media begins in its file. */
	uint64_t data_offset;
	/* In the media file. A header lies before, and a trailer after. */
	uint64_t frames_start, frames_end;
	struct steady_media_track *tracks;
	struct index_fragment *fragments;
	uint32_t nr_fragments;
	uint32_t *steps;
	struct index_block *blocks;
	uint8_t *bytes;
	/* All that it takes. */
	size_t memory;
};

/* Takes the malloc()ed @bytes over, even if it fails. The errors are steady_title_open()'s. */
int steady_index_parse(uint8_t *bytes, size_t size, struct steady_index **index);

/* Reads the index that @fd begins with. -ENODATA if that is something else. */
int steady_index_read(int fd, struct steady_index **index);

/* Finds the index of a media file, or the one that it begins with. */
int steady_index_find(const struct index_home *home, struct steady_index **index);

void steady_index_free(struct steady_index *index);

/* It wraps for a time that is centuries away. */
static inline int64_t steady_modified_ns(const struct stat *media)
{
	const uint64_t seconds = media->st_mtim.tv_sec;

	return seconds * INDEX_NS_PER_S + media->st_mtim.tv_nsec;
}

/* Whether it is the index of a file in this state. */
bool steady_index_is_of(const struct steady_index *index, const struct stat *media);

size_t steady_index_units(const struct steady_index *index, uint64_t first,
			  struct steady_unit *units, size_t count);

#define INDEX_WALK_UNITS 256

/* Goes through the units in order. Set @index and @number, and zero the rest. */
struct index_walk {
	const struct steady_index *index;
	/* Of the next. */
	uint64_t number;
	size_t used, count;
	struct steady_unit units[INDEX_WALK_UNITS];
};

/* NULL at the end. The unit lasts until the next call. */
const struct steady_unit *steady_index_next(struct index_walk *walk);

/* The same, for the main track alone. */
const struct steady_unit *steady_index_next_frame(struct index_walk *walk);

/* As the two seeks of steady-media.h, which these only find the unit for. */
int64_t steady_index_key_by_unit(const struct steady_index *index, uint64_t number);
int64_t steady_index_key_by_time(const struct steady_index *index, int64_t time_ns);

/* A number from which on a walk meets all of the main track that ends after @offset. */
uint64_t steady_index_unit_near(const struct steady_index *index, uint64_t offset);

/* Reads a unit from the title's file. Returns 0, or an error of steady_title_read(). */
int steady_index_fetch(const struct steady_index *index, int fd, const struct steady_unit *unit,
		       uint8_t *data);

/* Reads all of @size. -ESTALE if the file ends first. */
int steady_read_fully(int fd, uint8_t *data, size_t size, uint64_t offset);

/* The bytes of one track of an MPEG transport stream, without the headers between them. */

#define TRANSPORT_PACKET_BYTES 188
/* Some formats put a time code or a checksum between the packets. */
#define TRANSPORT_STRIDE_MAX 204

struct transport_spot {
	uint64_t offset;
	/* The bytes from there to the end of the packet. */
	uint32_t lead;
};

struct transport {
	int fd;
	uint32_t stride;
	uint32_t pid;
	/* Nothing from here on is read. */
	uint64_t limit;
};

/*
 * Gathers up to @size bytes from @start on, which is moved to the first of them. @end is
 * after the last. Returns how many, or -errno.
 */
ssize_t steady_transport_read(const struct transport *transport, struct transport_spot *start,
			      uint8_t *data, size_t size, struct transport_spot *end);

#endif
