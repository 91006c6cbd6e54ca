/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LOAD_OTHERS_H
#define LOAD_OTHERS_H

#include <stdatomic.h>

#include "plan.h"

/* Shared with the others' processes. It covers the time in which all players run. */
struct totals {
	_Atomic int64_t copy_bytes;
	_Atomic int64_t write_bytes;
	_Atomic int64_t scan_bytes;
	int nr_probes;
	int64_t probe_ns[];
};

/* Each worker ends by itself when the plan does, which must lie in shared memory. */
struct totals *start_others(const struct plan *plan);
void wait_for_others(void);

#endif
