/* SPDX-License-Identifier: GPL-2.0 */
/* Which depots get a title's columns. */
#ifndef STEADY_STRIPES_PLACING_H
#define STEADY_STRIPES_PLACING_H

#include "cluster/steady-stripes/site.h"

/* Sets the width and the places. A @width of 0 is all depots, as far as a title can have them. */
enum exit_status placing_spread(const struct site *site, struct stripe *stripe, unsigned int width);

/* Another depot for one copy of a column. False if no node can have it. */
bool placing_move(const struct site *site, const struct stripe *stripe, unsigned int column,
		  unsigned int copy, struct id *depot);

#endif
