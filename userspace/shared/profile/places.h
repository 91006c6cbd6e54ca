/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_PROFILE_PLACES_H
#define STEADY_PROFILE_PLACES_H

#include <stdbool.h>
#include <stdint.h>

#include <linux/steady.h>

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

#endif
