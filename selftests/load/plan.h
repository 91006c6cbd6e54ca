/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LOAD_PLAN_H
#define LOAD_PLAN_H

#include <stdbool.h>
#include <stdint.h>

#include "../lib/player.h"

#define LIST_MAX 16

enum reservation {
	RESERVE_NONE,
	RESERVE_PEAK, /* which is the rate, if that is constant */
	RESERVE_STATISTICAL,
	RESERVE_SCHEDULE,
};

/* How all recorders behave. A time of 0 means never. */
struct recording {
	int64_t rate;
	int64_t period_ns;
	int64_t write_bytes;
	int64_t tolerance_ns;
	int64_t loss_ns;
	int64_t sync_ns;
	int sync_one_in;
	bool sync_aside;
	bool creates;
	int64_t segment_ns;
	int64_t stamp_interval;
	const char *command;
	const char *manifest;
};

/* What the command line asks for. */
struct plan {
	const char *disk;
	const char *cgroup;
	const char *original;
	int64_t rates[LIST_MAX];
	int nr_rates;
	char *films[LIST_MAX];
	int nr_films;
	int vary_percent;
	int seed;
	int64_t stages[LIST_MAX]; /* the players of each */
	int nr_stages;
	int players;
	int greed;
	bool follower;
	int recorders;
	struct recording recording;
	enum method method;
	bool direct; /* a player with its own two buffers of one second */
	int64_t take_bytes; /* of each piece, or 0 for a tenth of a second's */
	bool opens_late; /* a player opens its file as it starts */
	enum reservation reserve;
	bool knock;
	bool realtime;
	int copies;
	bool copies_inside;
	bool scrub;
	int writers;
	const char *bulk_directory;
	int scans;
	bool probe;
	int pause_ms;
	bool cut;
	bool until_stall;
	int ramp_s;
	int hold_s;
	int periods;
	int hold_max_s;
	bool sizes;
	int spare_s;
	int64_t spare_bytes;

	/* Streams start between start_ns and hold_ns. All run from then until end_ns. */
	int64_t start_ns;
	int64_t hold_ns;
	_Atomic int64_t end_ns; /* put off for long periods, up to latest_end_ns */
	int64_t latest_end_ns;
};

void start_clock(struct plan *plan);
int64_t stage_ns(const struct plan *plan);

/* IO errors are to be expected then, and at no other time. */
bool power_is_cut(const struct plan *plan);

#endif
