/* SPDX-License-Identifier: GPL-2.0 */
/* The inside of a feed, and the thread that fills it. */
#ifndef STEADY_NODE_FEED_THREAD_H
#define STEADY_NODE_FEED_THREAD_H

#include <pthread.h>

#include "cluster/node/feed.h"

struct feed {
	/* These never change. */
	struct fetch_plan plan;
	bool wants_spare;
	int64_t wait_ns;
	int fd;
	/* Its first piece may come before this, and is kept back so that the lead is not used up. */
	int64_t opens_ns;

	/* Under the lock of all feeds. */
	unsigned int holders;
	TAILQ_ENTRY(feed) link;

	/* One booking at a time. Only its holder writes @own_claim, @epoch and the route. */
	pthread_mutex_t booking;
	struct own_claim own_claim;
	/* That of the view, when its replicas were last found to be the best. */
	uint64_t epoch;

	/* Under this, which nobody holds during IO. */
	pthread_mutex_t lock;
	pthread_cond_t changed;
	struct fetch_route fetch_route;
	/* Pieces from @kept up to @next are in the file, each at its level. The reader is at @wanted. */
	size_t kept, wanted, next;
	uint8_t *levels;
	bool is_booked, has_reader, is_closed;
	/* Another has had its claim, so its reader is likely to be leaving. */
	bool is_overtaken;
	/* Its reader has come for more since it gave its claim up. */
	bool wants_more;
	unsigned int lowest_level;
	uint64_t misses;
	struct error_text ending;
};

/* Books it from its next piece on, under its booking lock. */
enum booking_result feed_book(struct feed *feed, struct booking *booking);

/* A booking that keeps its times and quality. Under its booking lock. False if there is none to make. */
bool feed_begin_change(struct feed *feed, struct booking *booking);

/* Runs until the feed is closed. */
void feed_run(struct feed *feed);

#endif
