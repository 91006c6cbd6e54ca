/* SPDX-License-Identifier: GPL-2.0 */
/* What a playback will read and when, in the kernel's terms. */
#ifndef STEADY_TITLE_READ_PLAN_H
#define STEADY_TITLE_READ_PLAN_H

#include "shared/title/catalogue.h"
#include "shared/title/selection.h"

/* Where a playback is. */
struct play_position {
	/* In the title's file: where it reads, and where its stream is. */
	uint64_t offset, cursor_offset;
	unsigned int level;
	/* Its first fragment is read at the lowest level, so that the start costs less. */
	bool starts_low;
	/* Of the layered fragment where it reads, if that is being read already; otherwise 0. */
	uint64_t prefix;
	/* And the time until its stream comes to that fragment. What is before it has been sent. */
	int64_t wait_ns;
};

uint64_t position_prefix(const struct play_position *position,
			 const struct unit_selection *selection,
			 const struct index_fragment *fragment, bool is_first);

/* For an offset in a layered title's file. */
uint32_t plan_fragment_at(const struct steady_index *index, uint64_t offset);

struct read_plan {
	/* The mean, if there is a schedule. */
	uint64_t rate;
	uint64_t offset;
	struct steady_slots slots;
	struct steady_run *runs;
	size_t nr_runs;
	/* The slots are not the title's own. */
	bool is_special;
};

struct read_plan plan_make(const struct title *title, const struct unit_selection *selection,
			   struct play_position position);
void plan_free(struct read_plan *plan);

struct steady_reserve plan_request(const struct read_plan *plan, int fd);

/* Gives it to a stream that has a schedule. Returns 0 or -errno. */
int plan_apply(const struct read_plan *plan, int stream, struct steady_verdict *verdict);

/* Why there is no reservation. Both are static phrases, and NULL if there is one. */
struct denial {
	const char *cause;
	/* The disk is full, and not unable to guarantee anything. */
	bool is_busy;
};

struct denial denial_of(int error, const struct steady_verdict *verdict);

#endif
