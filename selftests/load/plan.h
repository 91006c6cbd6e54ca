/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LOAD_PLAN_H
#define LOAD_PLAN_H

#include <stdbool.h>
#include <stdint.h>

#define RATES_MAX 16

enum method {
	METHOD_READ,
	METHOD_PREAD,
	METHOD_SENDFILE,
	METHOD_DIRECT, /* a player with its own two buffers of one second */
};

/* What the command line asks for. */
struct plan {
	const char *disk;
	const char *cgroup;
	const char *original;
	int64_t rates[RATES_MAX];
	int nr_rates;
	int players;
	int greed;
	enum method method;
	bool reserve;
	bool realtime;
	int copies;
	int writers;
	int scans;
	bool probe;
	int ramp_s;
	int hold_s;

	/* Players start between start_ns and hold_ns. All run from then until end_ns. */
	int64_t start_ns;
	int64_t hold_ns;
	int64_t end_ns;
};

void parse_plan(struct plan *plan, int argc, char **argv);
void start_clock(struct plan *plan);

#endif
