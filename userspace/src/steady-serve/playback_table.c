// SPDX-License-Identifier: GPL-2.0
/*
 * All playbacks, and which request has which.
 *
 * Players seek by asking again, often before they have closed the request before. So a client
 * is given a cookie, and a request that has it takes that client's playback over. A client
 * without one is known only by its address and its User-Agent, which others may share. It
 * gets a playback only once the request before has ended.
 */
#include <errno.h>
#include <poll.h>
#include <string.h>

#include "shared/util/clock.h"
#include "src/steady-serve/options.h"
#include "src/steady-serve/playbacks.h"

pthread_mutex_t playbacks_lock = PTHREAD_MUTEX_INITIALIZER;
static struct playbacks playbacks = TAILQ_HEAD_INITIALIZER(playbacks);
static size_t nr_playbacks;

static bool is_idle(const struct playback *playback)
{
	const struct playback_ref *owner = playback->owner;

	return !owner || poll(&(struct pollfd){ owner->socket, .events = POLLRDHUP }, 1, 0) > 0;
}

static bool is_of_client(const struct playback *playback, const struct client *client)
{
	const struct client *own = &playback->client;

	if (!strcmp(own->cookie, client->cookie))
		return true;
	return !own->has_cookie && !strcmp(own->address, client->address) &&
	       !strcmp(own->agent, client->agent) && is_idle(playback);
}

/* A stream with a constant rate cannot be given a schedule. */
static bool suits(const struct playback *playback, const struct play_item *item)
{
	return is_same_version(&playback->title->status, &item->title->status) &&
	       (playback->title->index || item->selection.mode == SEND_BYTES) &&
	       (playback->owner || playback->expires_ns);
}

struct playback *playbacks_find(const struct client *client, const struct play_item *item)
{
	struct playback *playback, *busy = NULL;

	TAILQ_FOREACH(playback, &playbacks, link) {
		if (!suits(playback, item) || !is_of_client(playback, client))
			continue;
		if (is_idle(playback))
			return playback;
		busy = playback;
	}
	return busy;
}

static void hand_over(struct playback *playback, struct playback_ref *ref,
		      const struct client *client)
{
	ref->playback = playback;
	playback->client = *client;
	playback->owner = ref;
	playback->refs++;
	playback->requests++;
}

static struct denial admit(struct playback **group, size_t count)
{
	struct denial denial = { 0 };

	/* Playbacks that wait hold descriptors and memory, and no connection. */
	if (nr_playbacks + count > 2 * options.connections + QUERY_COMPANIONS_MAX)
		return (struct denial){ "the server has too many playbacks", true };
	if (group[0]->source->admit)
		denial = group[0]->source->admit(&playbacks, group, count);
	if (denial.is_busy || (denial.cause && options.is_strict))
		return denial;

	for (size_t i = 0; i < count; i++) {
		group[i]->cause = denial.cause;
		group[i]->expires_ns = clock_now_ns() + options.linger_ns;
		TAILQ_INSERT_TAIL(&playbacks, group[i], link);
		nr_playbacks++;
	}
	return (struct denial){ 0 };
}

static struct denial begin(struct playback_ref *ref, const struct client *client,
			   const struct play_item *items, size_t count)
{
	struct playback *group[QUERY_COMPANIONS_MAX + 1];
	struct denial denial = { 0 };
	size_t made = 0;

	for (const struct play_item *item = items; !denial.cause && item < items + count; item++) {
		if (item > items && playbacks_find(client, item))
			continue;
		group[made] = playback_new(client, item);
		if (group[made])
			made++;
		else
			denial = (struct denial){ strerrordesc_np(errno), true };
	}

	if (made && !denial.cause)
		denial = admit(group, made);
	if (made && !denial.cause)
		hand_over(group[0], ref, client);
	while (denial.cause && made)
		playback_free(group[--made]);
	return denial;
}

struct denial playbacks_acquire(struct playback_ref *ref, const struct client *client,
				const struct play_item *items, size_t count)
{
	struct playback *playback;
	struct denial denial;

	guard(&playbacks_lock);
	playback = playbacks_find(client, items);
	if (!playback)
		return begin(ref, client, items, count);
	playback->source->watch(playback);
	denial = admission_redirect(playback, &items->selection, items->offset);
	if (!denial.cause) {
		playback->source->attach(playback, items);
		hand_over(playback, ref, client);
	}
	return denial;
}

struct denial playbacks_reacquire(struct playback_ref *ref, const struct client *client,
				  const struct play_item *item)
{
	playbacks_release(ref, true, NULL);
	guard(&playbacks_lock);
	return begin(ref, client, item, 1);
}

/* Returns whether it has ended, and is the caller's to finish. */
static bool expire(struct playback *playback)
{
	if (playback->refs || (clock_now_ns() < playback->expires_ns && !stopping))
		return false;
	TAILQ_REMOVE(&playbacks, playback, link);
	nr_playbacks--;
	return true;
}

void playbacks_release(struct playback_ref *ref, bool may_return, const char *ending)
{
	struct playback *playback = ref->playback;
	bool has_ended;

	if (!playback)
		return;
	ref->playback = NULL;

	pthread_mutex_lock(&playbacks_lock);
	if (playback->owner == ref) {
		playback->owner = NULL;
		playback->ending = ending;
		playback->expires_ns = may_return ? clock_now_ns() + options.linger_ns : 0;
	}
	playback->refs--;
	has_ended = expire(playback);
	pthread_mutex_unlock(&playbacks_lock);
	if (has_ended)
		playback_finish(playback);
}

uint64_t playbacks_rate(const struct playback_ref *ref, struct error_text *cause)
{
	guard(&playbacks_lock);
	return ref->playback->source->is_reserved(ref->playback, cause) ? ref->playback->rate : 0;
}

void playbacks_tick(void)
{
	struct playbacks ended = TAILQ_HEAD_INITIALIZER(ended);
	struct playback *playback, *next;

	pthread_mutex_lock(&playbacks_lock);
	for (playback = TAILQ_FIRST(&playbacks); playback; playback = next) {
		next = TAILQ_NEXT(playback, link);
		locked(&playback->lock, cursor_tick(&playback->cursor));
		if (expire(playback))
			TAILQ_INSERT_TAIL(&ended, playback, link);
	}
	admission_tick(&playbacks);
	pthread_mutex_unlock(&playbacks_lock);

	for (playback = TAILQ_FIRST(&ended); playback; playback = next) {
		next = TAILQ_NEXT(playback, link);
		playback_finish(playback);
	}
}

void playbacks_describe(struct json_object *array, bool names_clients)
{
	struct playback *playback;

	guard(&playbacks_lock);
	TAILQ_FOREACH(playback, &playbacks, link)
		playback_describe(playback, array_append_object(array), names_clients);
}
