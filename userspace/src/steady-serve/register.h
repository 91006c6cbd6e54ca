/* SPDX-License-Identifier: GPL-2.0 */
/* All playbacks, and which request has which. */
#ifndef STEADY_SERVE_REGISTER_H
#define STEADY_SERVE_REGISTER_H

#include "src/steady-serve/admission.h"

/* What a request would play. */
struct claim {
	const char *path;
	int fd;
	struct title *title;
	struct course course;
	/* In the title's file. */
	uint64_t offset;
};

/*
 * Gives @ticket the client's playback of the first claim, or a new one. The other claims
 * are admitted with a new one, and wait for their own requests. A denial is a refusal;
 * a disk that can guarantee nothing gives none unless the server is strict.
 */
struct denial register_claim(struct ticket *ticket, const struct client *client,
			     const struct claim *claims, size_t count);

/* A request that has been overtaken, and is still being read, gets a playback of its own. */
struct denial register_reclaim(struct ticket *ticket, const struct client *client,
			       const struct claim *claim);

/* The feed of the playback that such a claim would get, held; or NULL. */
struct feed *register_feed_of(const struct client *client, const struct claim *claim);

/* Gives the ticket's playback that feed, unless the ticket has been overtaken. */
void register_set_feed(const struct ticket *ticket, struct feed *feed);

/* The request is over. If the client @may_return, the playback waits for it for a while. */
void register_release(struct ticket *ticket, bool may_return, const char *ending);

/* For the response's headers: the reserved rate or 0, and then why not. */
uint64_t register_rate(const struct ticket *ticket, struct error_text *cause);

/* Ends playbacks that have waited long enough, or all if the server is stopping. */
void register_tend(void);

void register_describe(struct json_object *array, bool names_clients);

#endif
