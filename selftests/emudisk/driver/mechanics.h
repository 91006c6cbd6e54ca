/* SPDX-License-Identifier: GPL-2.0 */
#ifndef EMUDISK_MECHANICS_H
#define EMUDISK_MECHANICS_H

#include <linux/types.h>

#define EMUDISK_ZONES 32

/* Rates are in MB/s, with MB = 10^6 bytes. A drive with no rpm has only a bus. */
struct emudisk_preset {
	const char *name;
	u64 capacity;
	u32 queue_depth;
	u32 rpm;
	u32 outer_rate;
	u32 inner_rate;
	u32 bus_rate;
	u32 command_ns;
	u32 flush_ns;
	u32 track_seek_ns;
	u32 stroke_seek_ns;
};

/* What a command asks of the drive. A flush has no bytes. */
struct emudisk_access {
	u64 offset;
	u32 bytes;
	bool read;
};

/* Fields that end in _place are places on the spiral; see mechanics.c. */
struct emudisk_mechanics {
	const struct emudisk_preset *preset;
	u64 capacity;
	u64 zone_bytes;
	u64 zone_place[EMUDISK_ZONES];
	u64 turn_ns;
	u64 tracks;
	u32 speed_percent;

	u64 next_place;		/* the end of the last access */
	u64 limit_place;	/* where looking ahead stops */
	u64 head_place;		/* where the head was at head_ns */
	u64 head_ns;
};

const struct emudisk_preset *emudisk_find_preset(const char *name);
void emudisk_mechanics_init(struct emudisk_mechanics *m, const struct emudisk_preset *preset,
			    u64 capacity);
void emudisk_mechanics_set_speed(struct emudisk_mechanics *m, u32 percent, u64 now);
u64 emudisk_bus_ns(const struct emudisk_preset *preset, u32 bytes);
u64 emudisk_positioning_ns(const struct emudisk_mechanics *m, const struct emudisk_access *access,
			   u64 now);
u64 emudisk_perform(struct emudisk_mechanics *m, const struct emudisk_access *access, u64 now);

#endif
