/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_SCHED_OVERUSE_H
#define STEADY_SCHED_OVERUSE_H

#include <linux/types.h>

/**
 * struct steady_tab - disk time that has been used, and is paid off as time passes
 * @paid_ns: when it will all have been
 */
struct steady_tab {
	u64 paid_ns;
};

struct steady_stream;

static inline bool steady_tab_is_paid(const struct steady_tab *tab, u64 now)
{
	return tab->paid_ns <= now;
}

/* All need the disk's lock. */

/* The stream has been admitted. */
void steady_tab_open(struct steady_stream *stream, u64 now);

/* A request of an admitted stream has taken @time_ns. */
void steady_tab_charge(struct steady_stream *stream, u64 time_ns, u64 now);

/* The stream's program has given it up. */
void steady_tab_close(struct steady_stream *stream, u64 now);

/* Whether the stream is to get nothing outside its turns. */
bool steady_tab_is_spent(const struct steady_stream *stream);

/* Whether a new stream is to be refused. */
bool steady_tab_bars(const struct steady_stream *stream, u64 now);

#endif
