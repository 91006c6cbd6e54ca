/* SPDX-License-Identifier: GPL-2.0 */
/* What a playback of a striped title will fetch, and when. */
#ifndef STEADY_NODE_FETCH_PLAN_H
#define STEADY_NODE_FETCH_PLAN_H

#include "cluster/stripe/head.h"
#include "shared/title/catalogue.h"
#include "shared/title/selection.h"

struct striped_title {
	struct title title;
	/* Its layout as it first was, and if the title has an index, its head. */
	struct stripe stripe;
	struct head head;
};

/* A fragment, or whole blocks of one. */
struct piece {
	uint32_t fragment, start;
	/* At each level of quality. */
	uint32_t bytes[QUALITY_LEVELS];
	/* When it is fetched, from the start of play. */
	int64_t due_ns;
};

/* It does not change once it is made. Offsets are those of the title's file, if it had one. */
struct fetch_plan {
	char *name;
	struct title *title;
	const struct stripe *stripe;
	const struct head *head;
	struct unit_selection selection;
	/* By rising offset and time; there is at least one. */
	struct piece *pieces;
	size_t count;
};

/* Holds the title, which is that of a struct striped_title. */
struct fetch_plan fetch_plan_make(const char *name, struct title *title,
				  const struct unit_selection *selection, uint64_t offset);
void fetch_plan_free(struct fetch_plan *plan);

uint64_t piece_offset(const struct fetch_plan *plan, const struct piece *piece);
uint64_t piece_column_offset(const struct fetch_plan *plan, const struct piece *piece);
unsigned int piece_column(const struct fetch_plan *plan, const struct piece *piece);

/* The piece that holds @offset at the highest level; @count if none does. */
size_t fetch_plan_find(const struct fetch_plan *plan, uint64_t offset);

#endif
