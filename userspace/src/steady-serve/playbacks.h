/* SPDX-License-Identifier: GPL-2.0 */
/* All playbacks: reserving for them, and which request has which. */
#ifndef STEADY_SERVE_PLAYBACKS_H
#define STEADY_SERVE_PLAYBACKS_H

#include "src/steady-serve/playback.h"

/* These three need playbacks_lock. */

/* Reserves for all of @group or none, lowering @others if that helps. */
struct denial admission_admit(struct playbacks *others, struct playback **group, size_t count);

/* Has an admitted playback go on with @selection from @offset. After a refusal it is as it was. */
struct denial admission_redirect(struct playback *playback, const struct unit_selection *selection,
				 uint64_t offset);

/* Raises what has been lowered, and reserves again for what was revoked, as far as there is room. */
void admission_tick(struct playbacks *all);

/* It guards the list of playbacks, and comes before a playback's own lock and its source's. */
extern pthread_mutex_t playbacks_lock;

/* Under that lock: the playback that such an item would get, or NULL. */
struct playback *playbacks_find(const struct client *client, const struct play_item *item);

/*
 * Gives @ref the client's playback of the first item, or a new one. The other items
 * are admitted with a new one, and wait for their own requests. A denial is a refusal;
 * a disk that can guarantee nothing gives none unless the server is strict.
 */
struct denial playbacks_acquire(struct playback_ref *ref, const struct client *client,
				const struct play_item *items, size_t count);

/* A request that has been overtaken, and is still being read, gets a playback of its own. */
struct denial playbacks_reacquire(struct playback_ref *ref, const struct client *client,
				  const struct play_item *item);

/* The request is over. If the client @may_return, the playback waits for it for a while. */
void playbacks_release(struct playback_ref *ref, bool may_return, const char *ending);

/* For the response's headers: the reserved rate or 0, and then why not. */
uint64_t playbacks_rate(const struct playback_ref *ref, struct error_text *cause);

/* Ends playbacks that have waited long enough, or all if the server is stopping. */
void playbacks_tick(void);

void playbacks_describe(struct json_object *array, bool names_clients);

#endif
