/* SPDX-License-Identifier: GPL-2.0 */
/* All playbacks, and which request has which. */
#ifndef STEADY_SERVE_REGISTER_H
#define STEADY_SERVE_REGISTER_H

#include "src/steady-serve/admission.h"

/* It guards the list of playbacks, and comes before a playback's own lock and its source's. */
extern pthread_mutex_t playbacks_lock;

/* Under that lock: the playback that such a claim would get, or NULL. */
struct playback *register_find(const struct client *client, const struct claim *claim);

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

/* The request is over. If the client @may_return, the playback waits for it for a while. */
void register_release(struct ticket *ticket, bool may_return, const char *ending);

/* For the response's headers: the reserved rate or 0, and then why not. */
uint64_t register_rate(const struct ticket *ticket, struct error_text *cause);

/* Ends playbacks that have waited long enough, or all if the server is stopping. */
void register_tend(void);

void register_describe(struct json_object *array, bool names_clients);

#endif
