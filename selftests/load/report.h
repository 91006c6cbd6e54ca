/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LOAD_REPORT_H
#define LOAD_REPORT_H

#include "meter.h"
#include "others.h"
#include "players.h"
#include "recorders.h"

struct outcome {
	struct load_player *players; /* in the order of their starts */
	int nr_players;
	struct load_player *greedy; /* or NULL */
	struct load_recorder
		*recorders; /* the plan's number of them, in the order of their starts */
	struct totals *totals;
	struct reading hold;
	struct reading end;
	int64_t peak_buffer_bytes;
	int64_t longest_period_ns;
	struct json_object *scheduler; /* at the end, with the streams still reserved */
	struct json_object *stages[LIST_MAX]; /* the same at the end of each */
	struct json_object *knocks; /* or NULL */
};

void print_report(const struct plan *plan, const struct outcome *outcome);

#endif
