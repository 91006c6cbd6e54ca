/* SPDX-License-Identifier: GPL-2.0 */
/* Measuring the curve of a disk. */
#ifndef STEADY_PROFILE_MEASURE_H
#define STEADY_PROFILE_MEASURE_H

#include <stdbool.h>
#include <stdint.h>

#include "shared/profile/records.h"

/* A file in which writes are measured. It has no name, so it goes when the process does. */
struct scratch {
	const char *path;
	/* Open with O_DIRECT. */
	int fd;
	/* Its longest contiguous piece: where that is in the file and on the disk. */
	uint64_t start;
	uint64_t disk_offset;
	uint64_t bytes;
};

/* Refuses a @path that exists, or that is not on @disk. */
enum exit_status scratch_open(struct scratch *scratch, const char *path, const struct disk *disk);
void scratch_close(struct scratch *scratch);

/* The fields of /sys/block/NAME/stat that other IO would move. */
struct disk_activity {
	uint64_t sectors_read;
	uint64_t sectors_written;
	/* Writes and flushes. */
	uint64_t writes;
	uint64_t discards;
	uint64_t in_flight;
};

/* Times single reads and writes, and tells whether each had the disk to itself. */
struct timed_io {
	const struct disk *disk;
	int fd;
	int stat_fd;
	char *buffer;
	size_t buffer_bytes;
	/* Whether the disk has a write cache to flush. */
	bool has_cache;
	/* As of the end of the last IO. */
	struct disk_activity activity;
};

struct reading {
	int64_t ns;
	/* Other IO ran during this one, or since the one before. */
	bool spoiled;
};

enum exit_status timed_io_open(struct timed_io *io, const struct disk *disk, size_t largest_read);
void timed_io_close(struct timed_io *io);
enum exit_status timed_io_read(struct timed_io *io, uint64_t offset, uint64_t size,
			       struct reading *reading);

/* Fills the buffer with data that no drive can compress, in place of what was read. */
enum exit_status timed_io_scramble(struct timed_io *io);
/* Times a write at @offset in @scratch's piece, with its flush. A @size of 0 only flushes. */
enum exit_status timed_io_write(struct timed_io *io, const struct scratch *scratch, uint64_t offset,
				uint64_t size, struct reading *reading);

/* Chooses where to read, so that the drive can never answer from its cache. */
struct places {
	uint64_t capacity;
	uint64_t alignment;
	/* The mean gap between one read of a zone and the next. */
	uint64_t close;
	/* How much of the disk a zone's reads cover. */
	uint64_t span;
	unsigned int nr_zones;
	/* Each zone's next read ends at least half of @close below this. */
	uint64_t cursors[STEADY_CURVE_ZONES];
	/* A zone that is used up starts over, with the places read longest ago. */
	bool is_used_up[STEADY_CURVE_ZONES];
	/* Where the last read began, unless other IO has moved the head since. */
	uint64_t head;
	bool knows_head;
	/* A bit for each granule of the disk that the drive may have cached. */
	uint8_t *visited;
	uint64_t granule;
	unsigned short random[3];
};

struct place {
	uint64_t offset;
	uint64_t size;
	/* False if the read only brings the head to where a sample can follow. */
	bool is_sample;
};

#define PLACES_CAPACITY_MIN (UINT64_C(64) << 20)

/* The caller frees @visited. */
void places_init(struct places *places, uint64_t capacity, uint64_t alignment);

/* Spreads the zones from the very start of the disk to its very end. */
void places_set_zones(struct places *places, unsigned int nr_zones);
uint64_t places_zone_offset(const struct places *places, unsigned int zone);

/* The fewest bytes in which a zone can be walked with IO of @size. */
uint64_t places_least_span(const struct places *places, uint64_t size);
/* From now on, zone 0 is the first @span bytes, and its places may be used again. */
void places_confine(struct places *places, uint64_t span);

/* The caller must read what these return, and ask again until that is a sample. */
struct place places_in_zone(struct places *places, unsigned int zone, uint64_t size);
struct place places_at_distance(struct places *places, uint64_t distance, uint64_t size);
void places_lose_head(struct places *places);

#define SERIES_SAMPLES_MAX 160

/* The times of reads of one kind, in rising order. */
struct series {
	uint64_t size;
	/* From the read before; 0 for reads close by in @zone. */
	uint64_t distance;
	unsigned int zone;
	unsigned int count;
	int64_t ns[SERIES_SAMPLES_MAX];
};

/* All that was measured on a disk. The shortest seek is the zones' smallest size. */
struct sample_set {
	uint64_t capacity;
	uint64_t close;
	unsigned int nr_zones;
	unsigned int nr_sizes;
	unsigned int nr_seeks;
	uint64_t offsets[STEADY_CURVE_ZONES];
	struct series zones[STEADY_CURVE_ZONES][STEADY_CURVE_SIZES];
	struct series seeks[STEADY_CURVE_SEEKS - 1];
};

void series_add(struct series *series, int64_t ns);
/* Of an even count, the lower: with two samples, one may be a hiccup. */
int64_t series_median(const struct series *series);
/* Whether the samples agree so well that more would tell nothing, as on solid state. */
bool series_is_settled(const struct series *series);

unsigned int samples_count(const struct sample_set *sample_set);
/* The series whose slowest read stands out most, or NULL if none does. */
struct series *samples_worst_outlier(struct sample_set *sample_set);
/* Every series must have a sample. */
void samples_to_curve(const struct sample_set *sample_set, struct steady_curve *curve);
/*
 * Adds the writes to a curve. @sample_set has one zone, of writes with their flushes,
 * and a series of bare flushes in place of seeks if the disk has a cache.
 */
void samples_to_writes(const struct sample_set *sample_set, struct steady_curve *curve);

/*
 * Measures @disk by reading it, and then by writing @scratch, for at most about a
 * minute. @scratch and @observer may be NULL.
 */
enum exit_status measure_disk(const struct disk *disk, const struct scratch *scratch,
			      measurement_observer *observer, struct steady_curve *curve);

#endif
