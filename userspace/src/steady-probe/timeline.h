/* SPDX-License-Identifier: GPL-2.0 */
/* When each place of a media file is played, the ways of finding that out, and what follows. */
#ifndef STEADY_STEADY_PROBE_TIMELINE_H
#define STEADY_STEADY_PROBE_TIMELINE_H

#include "src/steady-probe/probe.h"

struct mark {
	int64_t offset;
	/* By the clock of @track, which may leap or start anew between two marks. */
	double time_s;
	int track;
	/* Nothing was found between this mark and the next. */
	bool is_searched;
};

/* In the order of their offsets. It starts out zeroed. */
struct timeline {
	struct mark *marks;
	size_t count, room;
	/* It has enough marks, all through the file, to show the peaks. */
	bool is_whole;
	/* If not 0, the mean rate, found in another way because the marks make no sense. */
	double stand_in;
};

/* Rates are in bytes per second, and 0 if the marks do not tell. */
struct figures {
	/* Of the busiest few seconds. */
	double peak;
	/* Half of the bytes are played faster. Unlike the mean, it ignores a leap of the clock. */
	double usual;
	double seconds;
	/* The part of the bytes over which the clock does not go forward. */
	double untimed;
};

/* Ignores a mark at the offset of another. Returns whether it is new. */
bool timeline_add(struct timeline *timeline, struct mark mark);
struct figures timeline_figures(const struct timeline *timeline);

/* All but a tenth, which may be a header, a table or a cover. */
static inline bool is_nearly_all(int64_t part, int64_t all)
{
	return part >= all - all / 10;
}

/* Sets @is_whole of the marks from a table that should span @bytes. */
void timeline_judge_table(struct timeline *timeline, int64_t bytes);

/* From @from to the mark after it; 0 if the clock does not tell. */
double mark_seconds(const struct mark *from);

/* Each of these fills an empty timeline, and reads no more than the source's allowance. */

/* From the "sidx" box of a fragmented MP4 or of a segment. It needs no open source. */
void timeline_from_segment_index(struct timeline *timeline, int64_t size);

/* From the container's own table. Afterwards the source is not at its start. */
void timeline_from_table(struct timeline *timeline, struct source *source);

/* Told of a timeline that is still growing. */
typedef void timeline_observer(const struct timeline *timeline);

/* From the packets, in order from the start. @observe may be NULL. */
void timeline_from_packets(struct timeline *timeline, struct source *source,
			   timeline_observer *observe);

/* From a few places, all read at once. Only for a source that can_be_sampled(). */
void timeline_from_samples(struct timeline *timeline, struct source *source);

/* Adds more samples to that timeline, most of them where the rate is high. */
void timeline_refine(struct timeline *timeline, struct source *source, timeline_observer *observe);

/* Whether its packets can be picked up at any offset, and tell their time. */
bool can_be_sampled(const struct source *source);

/* Follows the clock of one track through the packets. */
struct clock_reader {
	struct source *source;
	/* Negative for the first that plays. */
	int track;
	/* When another track has played for so long with no packet of this one, it takes over. */
	double patience_s;
	/* When the last packet ends, for bare frames, which have no times of their own. */
	double next_s;
};

struct clock_reader clock_reader_of(struct source *source, double patience_s);

/* The next packet that has a place and a time. False at the end of the file or the allowance. */
bool clock_read(struct clock_reader *reader, struct mark *mark);

#endif
