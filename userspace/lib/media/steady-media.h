/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * libsteady-media: a media file as numbered units, through its index.
 *
 * A unit is a frame of video or audio, or a subtitle. Units are numbered from 0 over all
 * tracks, in the order in which a player reads them. `steadyctl index` makes the index.
 *
 * A failure is returned as -errno. Calls that take a const title are thread-safe.
 */
#ifndef STEADY_MEDIA_H
#define STEADY_MEDIA_H

#include <sys/types.h>

#include <steady.h>

#ifdef __cplusplus
extern "C" {
#endif

enum steady_media_kind {
	STEADY_MEDIA_OTHER = 0,
	STEADY_MEDIA_VIDEO = 1,
	STEADY_MEDIA_AUDIO = 2,
	STEADY_MEDIA_SUBTITLE = 3,
};

/* Only the library makes one, so it may grow. What does not apply to its kind is 0. */
struct steady_media_track {
	uint32_t kind;
	/* FFmpeg's name of it, such as h264. */
	char codec[32];
	char language[8];
	/* The container's; in a transport stream, the PID. */
	uint32_t id;
	/* A tick lasts tick_numerator / tick_denominator seconds. */
	uint32_t tick_numerator, tick_denominator;
	uint32_t width, height, aspect_numerator, aspect_denominator, reorder_frames;
	uint32_t sample_rate, channels, sample_bits, block_bytes, frame_samples, padding_samples;
	/* What a decoder needs before the first unit. */
	const uint8_t *setup;
	uint32_t setup_bytes;
	uint64_t units, key_units, lost_units, bytes;
};

/* It can be decoded alone. */
#define STEADY_UNIT_KEY (1U << 0)
/* A key unit, but later ones may refer to units before it. */
#define STEADY_UNIT_OPEN (1U << 1)
/* No other unit refers to it. */
#define STEADY_UNIT_DISPOSABLE (1U << 2)
/* The file does not hold it as it is decoded, so it cannot be read. Its offset is near. */
#define STEADY_UNIT_LOST (1U << 3)

struct steady_unit {
	uint32_t track;
	uint32_t flags;
	/* When it is shown and when it is decoded, from the start of the title. */
	int64_t time_ns, due_ns;
	/* The same as the container has them, and how long it lasts, in the track's ticks. */
	int64_t pts, dts, duration;
	/* Of its first byte in the media file. */
	uint64_t offset;
	/* Where the title's file has that byte: the same, unless it is layered. */
	uint64_t stored_offset;
	uint32_t size;
	/* From its first byte to after its last; above size in a transport stream. */
	uint32_t span;
	/* There, the bytes from its first to the end of their packet. */
	uint32_t lead;
	uint32_t reserved;
};

/* The file ends before the time that its container states. */
#define STEADY_TITLE_CUT_SHORT (1U << 0)

/* Only the library makes one, so it may grow. */
struct steady_summary {
	/* FFmpeg's name of it, such as matroska. */
	char container[32];
	uint32_t flags;
	uint32_t tracks;
	/* The video track that has the most bytes; with no video, the audio track. */
	uint32_t main_track;
	uint64_t units;
	uint64_t media_bytes, index_bytes;
	int64_t duration_ns;
	/* The length of a fragment if the title is layered, or 0. */
	int64_t fragment_ns;
	/* The bytes of the media file that a player reads in each second. */
	struct steady_slots schedule;
	uint64_t mean_rate, peak_rate;
};

struct steady_title;

/*
 * Opens a media file with its index, which lies beside it, in the directory cache or in a
 * default cache. cache may be NULL. Errors beside those of open(): -ENODATA (there is no
 * index), -ESTALE (the file has changed since), -EBADMSG (the index is damaged),
 * -EPROTONOSUPPORT (it is of a later version).
 */
int steady_title_open(const char *path, const char *cache, struct steady_title **title);

/* Ends its reservation too. Takes NULL. */
void steady_title_close(struct steady_title *title);

const struct steady_summary *steady_title_summary(const struct steady_title *title);

/* NULL if there is no such track. */
const struct steady_media_track *steady_title_track(const struct steady_title *title,
						    uint32_t track);

/* Describes up to count units from first on. Returns how many; fewer only at the end. */
size_t steady_title_units(const struct steady_title *title, uint64_t first,
			  struct steady_unit *units, size_t count);

/*
 * Reads count units from first on, end to end. Returns their bytes, or -ERANGE (there are
 * not so many), -ENOBUFS (they do not fit in size), -ENODATA (one is lost), -ESTALE (the
 * file no longer has them) or an error of read().
 */
ssize_t steady_title_read(const struct steady_title *title, uint64_t first, size_t count,
			  uint8_t *data, size_t size);

/*
 * Reserves the title's schedule, from where it last sought. Returns the stream's descriptor,
 * which stays the title's, or an error of steady_reserve(); -EOPNOTSUPP if it is layered.
 */
int steady_title_reserve(struct steady_title *title);

/*
 * Each returns the number of the unit from which to read: the last key unit of that unit's
 * track, or of the main track, that is not after the place asked for; failing that, the first.
 * A reservation moves there. -ERANGE beyond the end, or an error of steady_seek().
 */
int64_t steady_title_seek_unit(struct steady_title *title, uint64_t number);
int64_t steady_title_seek_time(struct steady_title *title, int64_t time_ns);

#ifdef __cplusplus
}
#endif

#endif /* STEADY_MEDIA_H */
