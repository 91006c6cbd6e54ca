/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What a reader's pace tells of it. A viewer rests between its reads, since it has to wait for
 * the picture. A copy is always in a read, or goes many times faster than a film plays.
 */
#ifndef STEADY_FOLLOW_PACE_H
#define STEADY_FOLLOW_PACE_H

#include "shared/util/util.h"

/* A viewer gets at most so many times the rate of its rule. */
#define PACE_GROWTH_MAX 4
#define PACE_WINDOWS 3

/* A reader's totals at one time; see struct steady_viewing_info. */
struct pace_sample {
	int64_t at_ns;
	uint64_t read_bytes;
	uint64_t passed_bytes;
	int64_t busy_ns;
	uint32_t jumps;
};

/* Time is cut into windows of a second, or of one burst. All zero but for @last at first. */
struct pace {
	/* As the present window began. */
	struct pace_sample last;
	/* In the last windows, the newest first. */
	uint64_t rates[PACE_WINDOWS];
	/* The highest of any window, and how many there have been. */
	uint64_t peak;
	unsigned int windows;
	/* Its mean over the last stretch of several windows, or 0; and where the next stretch began. */
	uint64_t mean;
	struct pace_sample stretch;

	/* When it last spent a window as a viewer does, or 0. */
	int64_t rested_ns;
	/* The last windows in a row in which it did not, and in which it read here and there. */
	unsigned int greedy;
	unsigned int scattered;
	/* How far it has got ahead of the rule's rate while it was greedy. */
	uint64_t ahead_bytes;

	/* Its last silence, and what it had read by then. */
	int64_t gap_ns;
	uint64_t gap_bytes;
	/* The time's worth of data that it takes at once. It never falls. */
	int64_t lead_ns;
};

/* In all of these, @base is the rate that the reader's rule or file gives it. */

void pace_update(struct pace *pace, const struct pace_sample *now, uint64_t base);

/* It has been silent for @gap_ns, after @read_bytes in all. */
void pace_add_gap(struct pace *pace, int64_t gap_ns, uint64_t read_bytes, uint64_t base);

/* Whether it has read on in order between the two samples. */
bool pace_reads_on(const struct pace_sample *from, const struct pace_sample *to);
bool pace_rests(const struct pace_sample *from, const struct pace_sample *to);

/* Whether it behaves as a copy or a scan, whose stream a viewer may have. */
bool pace_yields(const struct pace *pace);

/* Whether it is such a reader, and so far ahead that even a player would need no stream. */
bool pace_is_far_ahead(const struct pace *pace, uint64_t base);

/* What it has been seen to need steadily, if that is above @rate; otherwise 0. */
uint64_t pace_need(const struct pace *pace, uint64_t rate);

/* The rate that its stream should have in place of @rate, which is 0 for a new stream. */
uint64_t pace_rate(const struct pace *pace, uint64_t rate, uint64_t base);

#endif
