/* SPDX-License-Identifier: GPL-2.0 */
/* A striped title's bytes, coming in on time for one playback. */
#ifndef STEADY_NODE_FEED_H
#define STEADY_NODE_FEED_H

#include "cluster/node/fetching.h"

struct feed;

struct feed_order {
	const char *name;
	struct title *title;
	const struct unit_selection *selection;
	uint64_t offset;
	bool wants_spare;
	/* The longest that its start may be put off. */
	int64_t wait_ns;
	/* The client's feed until now, whose room it may have; or NULL. */
	struct feed *predecessor;

	enum booking_result result;
	int64_t delay_ns;
	struct error_text cause;
};

/* Admits and starts one, which is the caller's to read and to put. NULL if it is refused. */
struct feed *feed_new(struct feed_order *order);

/* Another from @offset on, in its place. */
struct feed *feed_jump(struct feed *feed, uint64_t offset);

/* For a later request of the file's bytes: becomes its reader, if it has none and is at @offset. */
bool feed_take_over(struct feed *feed, uint64_t offset);
void feed_leave(struct feed *feed);

/* Each takes NULL too. */
struct feed *feed_hold(struct feed *feed);
void feed_put(struct feed *feed);

/* A file of the title's size, which has the bytes that have come and are not yet done with. */
int feed_file(const struct feed *feed);

enum feed_state {
	FEED_READY,
	FEED_WAITING,
	/* They are not on its way, or not soon. */
	FEED_ELSEWHERE,
	FEED_FAILED,
};

struct feed_spot {
	/* How far the piece that has the last byte reaches, and its quality. */
	uint64_t end;
	unsigned int level;
	/* Why it has failed. It lasts as long as the feed. */
	const char *ending;
};

/* Waits until @until_ns for the bytes from @start up to @end. Those well before them are let go. */
enum feed_state feed_await(struct feed *feed, uint64_t start, uint64_t end, int64_t until_ns,
			   struct feed_spot *spot);

struct feed_status {
	/* Why it is not guaranteed, or empty. */
	struct error_text no_guarantee;
	bool has_spare;
	unsigned int level, lowest_level;
	/* Pieces that came after their round was over. */
	uint64_t misses;
};

struct feed_status feed_status(struct feed *feed);

/* Lowers the quality of a claim's feed by a level. Returns the revision of that, or 0. */
int64_t feed_yield(const struct id *claim);

/* A thread that moves feeds off nodes that are drained, finds them new spares, and raises them. */
void *feeds_rebalance(void *nothing);

void feeds_await_end(void);

#endif
