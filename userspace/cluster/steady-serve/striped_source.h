/* SPDX-License-Identifier: GPL-2.0 */
/* Striped titles as a source of the server. */
#ifndef STEADY_SERVE_STRIPED_SOURCE_H
#define STEADY_SERVE_STRIPED_SOURCE_H

#include "src/steady-serve/title_source.h"

/* What the server was started with. They do not change once threads run. */
struct striped_options {
	/* Unless a request says otherwise: the longest delay of a start, and whether to keep a spare. */
	int64_t wait_ns;
	bool has_no_spares;
	/* New clients are sent to the least loaded node. */
	bool redirects;
};

extern struct striped_options striped_options;
extern const struct title_source striped_source;

#endif
