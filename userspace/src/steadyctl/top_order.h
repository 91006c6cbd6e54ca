/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_STEADYCTL_TOP_ORDER_H
#define STEADY_STEADYCTL_TOP_ORDER_H

#include "shared/util/table.h"

/* Names and numbers that name rise, and amounts fall. */
struct order {
	const struct column *column;
	bool is_reversed;
};

void order_sort(const struct order *order, struct json_object *streams);

/* Goes on to the next column that top shows, or with a negative @step to the one before. */
void order_step(struct order *order, int step);

#endif
