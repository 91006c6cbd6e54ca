// SPDX-License-Identifier: GPL-2.0
/*
 * How long a drive takes.
 *
 * The platter holds one spiral. The "place" of a byte is the time that reading
 * from the start of the disk up to it would take. That one number gives the
 * rest: place / turn is the track, place % turn is the angle, and the distance
 * between two places is the time to transfer what lies between them. The
 * platter's own angle is the clock % turn. A drive that has been slowed down has
 * a slower clock of its own.
 */
#include <linux/kernel.h>
#include <linux/sizes.h>
#include <linux/string.h>
#include <linux/time64.h>

#include "mechanics.h"

#define LOOK_AHEAD_BYTES	SZ_2M
/* This much of a seek grows with the root of the distance, and the rest in line with it. */
#define SEEK_ROOT_PERCENT	60

static const struct emudisk_preset presets[] = {
	{
		.name = "7200", .capacity = 256ULL * SZ_1G, .queue_depth = 32,
		.rpm = 7200, .outer_rate = 250, .inner_rate = 120,
		.bus_rate = 600, .command_ns = 20000, .flush_ns = 3000000,
		.track_seek_ns = 1000000, .stroke_seek_ns = 18000000,
	}, {
		.name = "5400", .capacity = 256ULL * SZ_1G, .queue_depth = 32,
		.rpm = 5400, .outer_rate = 180, .inner_rate = 85,
		.bus_rate = 600, .command_ns = 20000, .flush_ns = 3000000,
		.track_seek_ns = 1500000, .stroke_seek_ns = 26000000,
	}, {
		.name = "wd400bb", .capacity = 40000000000ULL, .queue_depth = 1,
		.rpm = 7200, .outer_rate = 31, .inner_rate = 21,
		.bus_rate = 100, .command_ns = 20000, .flush_ns = 3000000,
		.track_seek_ns = 2000000, .stroke_seek_ns = 18000000,
	}, {
		.name = "solid-state", .capacity = 256ULL * SZ_1G, .queue_depth = 32,
		.bus_rate = 500, .command_ns = 80000, .flush_ns = 1000000,
	},
};

const struct emudisk_preset *emudisk_find_preset(const char *name)
{
	for (int i = 0; i < ARRAY_SIZE(presets); i++)
		if (sysfs_streq(name, presets[i].name))
			return &presets[i];
	return NULL;
}

/* The rate falls in equal steps from the first zone to the last. */
static u64 zone_transfer_ns(const struct emudisk_preset *preset, u32 zone, u64 bytes)
{
	u32 steps = EMUDISK_ZONES - 1;

	return bytes * NSEC_PER_USEC * steps /
	       (preset->outer_rate * (steps - zone) + preset->inner_rate * zone);
}

static u64 place_of(const struct emudisk_mechanics *m, u64 offset)
{
	u32 zone = min_t(u64, offset / m->zone_bytes, EMUDISK_ZONES - 1);

	return m->zone_place[zone] +
	       zone_transfer_ns(m->preset, zone, offset - zone * m->zone_bytes);
}

void emudisk_mechanics_init(struct emudisk_mechanics *m, const struct emudisk_preset *preset,
			    u64 capacity)
{
	*m = (struct emudisk_mechanics){
		.preset = preset, .capacity = capacity, .speed_percent = 100,
	};
	if (!preset->rpm)
		return;

	m->zone_bytes = capacity / EMUDISK_ZONES;
	for (u32 zone = 1; zone < EMUDISK_ZONES; zone++)
		m->zone_place[zone] = m->zone_place[zone - 1] +
				      zone_transfer_ns(preset, zone - 1, m->zone_bytes);
	m->turn_ns = 60ULL * NSEC_PER_SEC / preset->rpm;
	m->tracks = place_of(m, capacity) / m->turn_ns + 1;
}

static u64 seek_ns(const struct emudisk_mechanics *m, u64 from_place, u64 to_place)
{
	const struct emudisk_preset *preset = m->preset;
	u64 from = from_place / m->turn_ns, to = to_place / m->turn_ns;
	u64 line, root;

	if (from == to)
		return 0;

	/* Both are parts of a full stroke, which is SZ_1M. */
	line = (max(from, to) - min(from, to) - 1) * SZ_1M / m->tracks;
	root = int_sqrt(line * SZ_1M);
	return preset->track_seek_ns +
	       (preset->stroke_seek_ns - preset->track_seek_ns) *
	       (root * SEEK_ROOT_PERCENT + line * (100 - SEEK_ROOT_PERCENT)) / (100 * SZ_1M);
}

/* After a read, the head goes on reading until it is LOOK_AHEAD_BYTES ahead. */
static u64 head_at(const struct emudisk_mechanics *m, u64 now)
{
	return min(m->head_place + (now - m->head_ns), m->limit_place);
}

static bool continues(const struct emudisk_mechanics *m, const struct emudisk_access *access,
		      u64 now)
{
	u64 place = place_of(m, access->offset);

	return place == m->next_place ||
	       (access->read && place > m->next_place && place <= head_at(m, now));
}

static u64 positioning_ns(const struct emudisk_mechanics *m, const struct emudisk_access *access,
			  u64 now)
{
	u64 place, seek, angle;

	if (!m->preset->rpm || !access->bytes || continues(m, access, now))
		return 0;

	place = place_of(m, access->offset);
	seek = seek_ns(m, head_at(m, now), place);
	angle = (now + seek) % m->turn_ns;
	return seek + (place + m->turn_ns - angle) % m->turn_ns;
}

u64 emudisk_bus_ns(const struct emudisk_preset *preset, u32 bytes)
{
	return preset->command_ns + (u64)bytes * NSEC_PER_USEC / preset->bus_rate;
}

static u64 perform(struct emudisk_mechanics *m, const struct emudisk_access *access, u64 now)
{
	const struct emudisk_preset *preset = m->preset;
	u64 bus_ns = emudisk_bus_ns(preset, access->bytes);
	u64 end = access->offset + access->bytes;
	u64 head, ready;

	if (!access->bytes)
		return now + preset->flush_ns;
	if (!preset->rpm)
		return now + bus_ns;

	ready = now + positioning_ns(m, access, now);
	if (access->read && continues(m, access, now))
		head = head_at(m, now);
	else
		head = place_of(m, access->offset);

	m->next_place = place_of(m, end);
	m->limit_place = place_of(m, min(end + (access->read ? LOOK_AHEAD_BYTES : 0), m->capacity));
	m->head_place = max(head, m->next_place);
	m->head_ns = ready + (m->head_place - head);
	return max(m->head_ns, now + bus_ns);
}

static u64 own_clock(const struct emudisk_mechanics *m, u64 now)
{
	return now * m->speed_percent / 100;
}

void emudisk_mechanics_set_speed(struct emudisk_mechanics *m, u32 percent, u64 now)
{
	m->speed_percent = percent;
	m->head_ns = own_clock(m, now);
}

/* Returns the time from @now until the first byte of @access is under the head or in the buffer. */
u64 emudisk_positioning_ns(const struct emudisk_mechanics *m, const struct emudisk_access *access,
			   u64 now)
{
	return positioning_ns(m, access, own_clock(m, now)) * 100 / m->speed_percent;
}

/* Moves the head for @access, which begins at @now, and returns the time at which it ends. */
u64 emudisk_perform(struct emudisk_mechanics *m, const struct emudisk_access *access, u64 now)
{
	u64 start = own_clock(m, now);

	return now + DIV_ROUND_UP((perform(m, access, start) - start) * 100, m->speed_percent);
}
