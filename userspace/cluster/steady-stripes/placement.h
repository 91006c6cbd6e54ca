/* SPDX-License-Identifier: GPL-2.0 */
/* Which depots get a title's columns. */
#ifndef STEADY_STRIPES_PLACEMENT_H
#define STEADY_STRIPES_PLACEMENT_H

#include "cluster/steady-stripes/depot_set.h"

/* Sets the width and the places. A @width of 0 is all depots, as far as a title can have them. */
enum exit_status placement_spread(const struct depot_set *set, struct stripe *stripe,
				  unsigned int width);

/* Another depot for one copy of a column. False if no node can have it. */
bool placement_move(const struct depot_set *set, const struct stripe *stripe, unsigned int column,
		    unsigned int copy, struct id *depot);

#endif
