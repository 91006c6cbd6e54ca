// SPDX-License-Identifier: GPL-2.0
/*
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
#include "src/steady-serve/register.h"

pthread_mutex_t playbacks_lock = PTHREAD_MUTEX_INITIALIZER;
static struct playbacks playbacks = TAILQ_HEAD_INITIALIZER(playbacks);
static size_t nr_playbacks;

static bool is_idle(const struct playback *playback)
{
	const struct ticket *owner = playback->owner;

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
static bool suits(const struct playback *playback, const struct claim *claim)
{
	return is_same_edition(&playback->title->status, &claim->title->status) &&
	       (playback->title->index || claim->course.way == WAY_BYTES) &&
	       (playback->owner || playback->expires_ns);
}

struct playback *register_find(const struct client *client, const struct claim *claim)
{
	struct playback *playback, *busy = NULL;

	TAILQ_FOREACH(playback, &playbacks, link) {
		if (!suits(playback, claim) || !is_of_client(playback, client))
			continue;
		if (is_idle(playback))
			return playback;
		busy = playback;
	}
	return busy;
}

static void hand_over(struct playback *playback, struct ticket *ticket, const struct client *client)
{
	ticket->playback = playback;
	playback->client = *client;
	playback->owner = ticket;
	playback->tickets++;
	playback->requests++;
}

static struct denial admit(struct playback **group, size_t count)
{
	struct denial denial = { 0 };

	/* Playbacks that wait hold descriptors and memory, and no connection. */
	if (nr_playbacks + count > 2 * options.connections + WISH_COMPANIONS_MAX)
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

static struct denial begin(struct ticket *ticket, const struct client *client,
			   const struct claim *claims, size_t count)
{
	struct playback *group[WISH_COMPANIONS_MAX + 1];
	struct denial denial = { 0 };
	size_t made = 0;

	for (const struct claim *claim = claims; !denial.cause && claim < claims + count; claim++) {
		if (claim > claims && register_find(client, claim))
			continue;
		group[made] = playback_new(client, claim);
		if (group[made])
			made++;
		else
			denial = (struct denial){ strerrordesc_np(errno), true };
	}

	if (made && !denial.cause)
		denial = admit(group, made);
	if (made && !denial.cause)
		hand_over(group[0], ticket, client);
	while (denial.cause && made)
		playback_free(group[--made]);
	return denial;
}

struct denial register_claim(struct ticket *ticket, const struct client *client,
			     const struct claim *claims, size_t count)
{
	struct playback *playback;
	struct denial denial;

	pthread_mutex_lock(&playbacks_lock);
	playback = register_find(client, claims);
	if (playback) {
		playback->source->watch(playback);
		denial = admission_redirect(playback, &claims->course, claims->offset);
		if (!denial.cause) {
			playback->source->attach(playback, claims);
			hand_over(playback, ticket, client);
		}
	} else {
		denial = begin(ticket, client, claims, count);
	}
	pthread_mutex_unlock(&playbacks_lock);
	return denial;
}

struct denial register_reclaim(struct ticket *ticket, const struct client *client,
			       const struct claim *claim)
{
	struct denial denial;

	register_release(ticket, true, NULL);
	pthread_mutex_lock(&playbacks_lock);
	denial = begin(ticket, client, claim, 1);
	pthread_mutex_unlock(&playbacks_lock);
	return denial;
}

/* Returns whether it has ended, and is the caller's to finish. */
static bool expire(struct playback *playback)
{
	if (playback->tickets || (clock_now_ns() < playback->expires_ns && !stopping))
		return false;
	TAILQ_REMOVE(&playbacks, playback, link);
	nr_playbacks--;
	return true;
}

void register_release(struct ticket *ticket, bool may_return, const char *ending)
{
	struct playback *playback = ticket->playback;
	bool has_ended;

	if (!playback)
		return;
	ticket->playback = NULL;

	pthread_mutex_lock(&playbacks_lock);
	if (playback->owner == ticket) {
		playback->owner = NULL;
		playback->ending = ending;
		playback->expires_ns = may_return ? clock_now_ns() + options.linger_ns : 0;
	}
	playback->tickets--;
	has_ended = expire(playback);
	pthread_mutex_unlock(&playbacks_lock);
	if (has_ended)
		playback_finish(playback);
}

uint64_t register_rate(const struct ticket *ticket, struct error_text *cause)
{
	const struct playback *playback = ticket->playback;
	uint64_t rate;

	pthread_mutex_lock(&playbacks_lock);
	rate = playback->source->is_reserved(playback, cause) ? playback->rate : 0;
	pthread_mutex_unlock(&playbacks_lock);
	return rate;
}

void register_tend(void)
{
	struct playbacks ended = TAILQ_HEAD_INITIALIZER(ended);
	struct playback *playback, *next;

	pthread_mutex_lock(&playbacks_lock);
	for (playback = TAILQ_FIRST(&playbacks); playback; playback = next) {
		next = TAILQ_NEXT(playback, link);
		playback_tend(playback);
		if (expire(playback))
			TAILQ_INSERT_TAIL(&ended, playback, link);
	}
	admission_tend(&playbacks);
	pthread_mutex_unlock(&playbacks_lock);

	for (playback = TAILQ_FIRST(&ended); playback; playback = next) {
		next = TAILQ_NEXT(playback, link);
		playback_finish(playback);
	}
}

void register_describe(struct json_object *array, bool names_clients)
{
	struct playback *playback;

	pthread_mutex_lock(&playbacks_lock);
	TAILQ_FOREACH(playback, &playbacks, link)
		playback_describe(playback, array_append_object(array), names_clients);
	pthread_mutex_unlock(&playbacks_lock);
}
