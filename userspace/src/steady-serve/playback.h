/* SPDX-License-Identifier: GPL-2.0 */
/* One client's playing of one title, over any number of requests. */
#ifndef STEADY_SERVE_PLAYBACK_H
#define STEADY_SERVE_PLAYBACK_H

#include <netinet/in.h>
#include <pthread.h>

#include "shared/util/scoped.h"
#include "shared/util/drift.h"
#include "src/steady-serve/stream_cursor.h"
#include "src/steady-serve/title_source.h"

#define COOKIE_DIGITS 32

struct client {
	char address[INET6_ADDRSTRLEN];
	/* As much of its User-Agent as fits. */
	char agent[128];
	char cookie[COOKIE_DIGITS + 1];
	/* It has sent the cookie, and not only been given it. */
	bool has_cookie;
};

/* What a request would play. */
struct play_item {
	const char *path;
	const struct title_source *source;
	struct title *title;
	/* Has the title's bytes, each at its offset. */
	int fd;
	/* What fills that file, if the source has to fetch the bytes. The source defines it. */
	struct feed *feed;
	/* The file is being recorded. */
	bool grows;
	struct unit_selection selection;
	/* In the title's file. */
	uint64_t offset;
};

/* A request's hold on a playback. */
struct playback_ref {
	int socket;
	struct playback *playback;
};

struct playback {
	/* These never change. */
	uint64_t id;
	char *path;
	const struct title_source *source;
	struct title *title;
	int64_t began_ns;

	/* Under playbacks_lock. */
	TAILQ_ENTRY(playback) link;
	struct client client;
	/* The request that it is sending to, or NULL. May be read without the lock. */
	struct playback_ref *_Atomic owner;
	/* Its owner, and requests that have been overtaken. */
	unsigned int refs;
	uint64_t requests;
	/* With no owner, when it ends, and what it will be said to have ended of. */
	int64_t expires_ns;
	const char *ending;
	/* As in an item. A playback that has one has no stream here. */
	struct feed *feed;
	/* Negative while it has no reservation, for this cause. It is written under both locks. */
	int stream;
	const char *cause;
	bool may_retry;
	bool has_runs;
	uint64_t rate, misses, earlier_misses;
	unsigned int lowest_level;

	/* Under this, which is all that a sender takes. The first two are written under both. */
	pthread_mutex_t lock;
	struct unit_selection selection;
	struct play_position position;
	struct stream_cursor cursor;
	uint64_t bytes;
	struct drift drift;
};

TAILQ_HEAD(playbacks, playback);

/* NULL with errno if its source fails. It has no reservation yet. */
struct playback *playback_new(const struct client *client, const struct play_item *item);
void playback_free(struct playback *playback);

/* Logs its line, and frees it. */
void playback_finish(struct playback *playback);

/* How far its stream has read the file. UINT64_MAX if it has no stream that will read more. */
uint64_t playback_ready_end(struct playback *playback);

/* The rest need playbacks_lock. */

struct read_plan playback_plan(struct playback *playback, unsigned int level);

void playback_describe(struct playback *playback, struct json_object *row, bool names_client);

#endif
