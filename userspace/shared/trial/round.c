// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <steady.h>

#include "shared/block/control.h"
#include "shared/trial/readers.h"
#include "shared/trial/round.h"
#include "shared/util/alloc.h"
#include "shared/util/clock.h"
#include "shared/util/scoped.h"

/* The other readers have the disk to themselves for so long. */
#define WARM_UP_NS NSEC_PER_SEC
#define TICK_NS (100 * NSEC_PER_MSEC)
/* A given number of players start over this part of the duration. */
#define RAMP_DIVISOR 5
/* A full round reaches the guess after so much of its ramp, which leaves the cycle time to adapt. */
#define FULL_RAMP_PERCENT 80

struct round {
	enum round_kind kind;
	const struct workload *workload;
	round_observer *observer;
	struct round_result *result;
	struct stage stage;
	int64_t start_ns;
	struct rival *rivals;
	size_t nr_rivals;
	/* The result has their number. */
	struct player *players;
	size_t next_excerpt;
	/* Taken, and not yet played because its stream was refused. */
	const struct excerpt *waiting;
};

int64_t round_length_ns(enum round_kind kind, const struct workload *workload)
{
	return WARM_UP_NS + (kind == ROUND_FULL ? 2 : 1) * workload->duration_ns;
}

static enum exit_status check_reads(const struct round *round)
{
	const int error = round->stage.error;

	if (error == ENODATA)
		return fail(EXIT_SPOILED, "a file became shorter while it was played; try again");
	return error ? fail_errno(error, "cannot read one of the files") : EXIT_OK;
}

static enum exit_status wait_until(const struct round *round, int64_t time_ns)
{
	const int64_t length_ns = round->stage.end_ns - round->start_ns;

	while (!round->stage.error) {
		const int64_t now_ns = clock_now_ns();

		if (!round->observer(round->kind,
				     MIN(100 * (now_ns - round->start_ns) / length_ns, 99)))
			return EXIT_FAILED;
		if (now_ns >= time_ns)
			return EXIT_OK;
		clock_sleep_ns(MIN(time_ns - now_ns, TICK_NS));
	}
	return check_reads(round);
}

static enum exit_status start_rivals(struct round *round)
{
	const struct workload *workload = round->workload;

	for (; round->nr_rivals < workload->copies + workload->scans; round->nr_rivals++) {
		struct rival *rival = &round->rivals[round->nr_rivals];
		enum exit_status status;

		/* Each round goes to other places, which the drive has not cached. */
		*rival = (struct rival){ .stage = &round->stage,
					 .random = { round->nr_rivals * 257, round->kind,
						     round->nr_rivals } };
		status = round->nr_rivals < workload->copies ? rival_start_copy(rival) :
							       rival_start_scan(rival);
		if (status)
			return status;
	}
	return EXIT_OK;
}

/* A refusal is no failure, and is left in the result. */
static enum exit_status reserve(struct round *round, struct player *player)
{
	struct steady_reserve request = { .fd = player->fd,
					  .flags = STEADY_RESERVE_OFFSET,
					  .rate = player->rate,
					  .offset = player->excerpt->offset };

	player->stream = round->kind == ROUND_FULL ? control_reserve_again(&request) :
						     steady_request(&request, sizeof(request));
	if (player->stream >= 0)
		return EXIT_OK;
	if (!request.verdict.refusal)
		return control_failure(player->stream, "reserve a stream");
	round->result->refusal = request.verdict.refusal;
	if (player->stream == -EBUSY)
		return EXIT_OK;
	return fail(EXIT_NOT_READY, "a stream was refused: %s",
		    steady_refusal_text(request.verdict.refusal));
}

/* Offers a player of the waiting excerpt, which goes on waiting if that is refused. */
static enum exit_status offer(struct round *round)
{
	struct player *player = &round->players[round->result->players];
	enum exit_status status;

	*player = (struct player){ .stage = &round->stage,
				   .excerpt = round->waiting,
				   .rate = round->workload->rate,
				   .fd = excerpt_open(round->waiting),
				   .stream = -1,
				   .asked_ns = clock_now_ns() };
	if (player->fd < 0)
		return fail_errno(player->fd, "cannot open one of the files again");

	status = round->kind == ROUND_PLAIN ? EXIT_OK : reserve(round, player);
	if (!status && (round->kind == ROUND_PLAIN || player->stream >= 0)) {
		status = player_start(player);
		if (!status) {
			round->result->players++;
			round->waiting = NULL;
			return EXIT_OK;
		}
	}
	scoped_close(&player->stream);
	close(player->fd);
	return status;
}

static bool has_excerpt(struct round *round)
{
	if (!round->waiting)
		round->waiting = films_take(round->stage.films, &round->next_excerpt);
	return round->waiting;
}

static enum exit_status bring_players(struct round *round)
{
	const struct workload *workload = round->workload;
	const int64_t gap_ns = workload->duration_ns / RAMP_DIVISOR / (int64_t)workload->players;
	enum exit_status status = EXIT_OK;

	for (int64_t i = 0; !status && i < (int64_t)workload->players; i++) {
		status = wait_until(round, round->start_ns + WARM_UP_NS + i * gap_ns);
		if (!status && !has_excerpt(round))
			return fail(
				EXIT_SPOILED,
				"another program keeps the files in memory; try again when it has ended");
		if (!status)
			status = offer(round);
	}
	round->result->refused = workload->players - round->result->players;
	return status;
}

/* A disk that is busy starting others has not said that it is full. */
static bool means_full(uint32_t refusal)
{
	return refusal != STEADY_REFUSAL_BEHIND;
}

static enum exit_status fill(struct round *round)
{
	const struct workload *workload = round->workload;
	const int64_t gap_ns =
		workload->duration_ns * FULL_RAMP_PERCENT / 100 / (int64_t)workload->players;
	const int64_t end_ns = round->start_ns + WARM_UP_NS + workload->duration_ns;
	struct round_result *result = round->result;
	int64_t next_ns = round->start_ns + WARM_UP_NS;
	enum exit_status status = EXIT_OK;

	result->limit = LIMIT_TIME;
	while (!status && MAX(next_ns, clock_now_ns()) < end_ns) {
		status = wait_until(round, next_ns);
		if (status)
			break;
		if (!has_excerpt(round)) {
			result->limit =
				result->players < EXCERPTS_MAX ? LIMIT_FILES : LIMIT_PLAYERS;
			break;
		}
		next_ns = clock_now_ns() + gap_ns;
		status = offer(round);
		if (!round->waiting) {
			result->limit = LIMIT_TIME;
			continue;
		}
		result->limit = means_full(result->refusal) ? LIMIT_DISK : LIMIT_TIME;
		next_ns = clock_now_ns() + TICK_NS;
	}
	return status ? status : wait_until(round, end_ns);
}

static uint64_t per_second(uint64_t count, int64_t ns)
{
	return (uint64_t)((double)count * NSEC_PER_SEC / (double)MAX(ns, 1));
}

static enum exit_status hold(struct round *round)
{
	const struct stage *stage = &round->stage;
	const uint64_t copied = stage->copied_bytes, scans = stage->scans;
	const int64_t start_ns = clock_now_ns();
	const enum exit_status status = wait_until(round, stage->end_ns);
	const int64_t held_ns = clock_now_ns() - start_ns;

	round->result->copy_rate = per_second(stage->copied_bytes - copied, held_ns);
	round->result->scans_per_second = per_second(stage->scans - scans, held_ns);
	return status;
}

static void retire(struct player *player, struct round_result *result)
{
	const struct excerpt *excerpt = player->excerpt;
	struct steady_stream_info info = { 0 };

	pthread_join(player->thread, NULL);
	if (player->stream >= 0) {
		steady_get_stream(player->stream, &info, sizeof(info));
		close(player->stream);
	}
	close(player->fd);
	excerpt_drop(excerpt, MAX(excerpt->offset + excerpt->length, info.ahead_end));

	result->stalled += player->stalls > 0;
	result->stalls += player->stalls;
	result->frozen_ns += player->frozen_ns;
	result->slowest_start_ns = MAX(result->slowest_start_ns, player->start_wait_ns);
	result->played_bytes += player->bytes;
	result->misses += info.misses;
	result->revoked += info.revoked != STEADY_REVOKED_NONE;
}

static enum exit_status perform(struct round *round)
{
	enum exit_status status = start_rivals(round);

	if (!status)
		status = round->kind == ROUND_FULL ? fill(round) : bring_players(round);
	if (!status)
		status = hold(round);
	if (status)
		round->stage.end_ns = clock_now_ns();

	for (size_t i = 0; i < round->result->players; i++)
		retire(&round->players[i], round->result);
	for (size_t i = 0; i < round->nr_rivals; i++)
		pthread_join(round->rivals[i].thread, NULL);
	return status ? status : check_reads(round);
}

enum exit_status round_play(enum round_kind kind, const struct workload *workload,
			    const struct films *films, round_observer *observer,
			    struct round_result *result)
{
	auto_close const int sink = open("/dev/null", O_WRONLY | O_CLOEXEC);
	struct round round = { .kind = kind,
			       .workload = workload,
			       .observer = observer,
			       .result = result,
			       .stage = { .films = films, .sink = sink },
			       .start_ns = clock_now_ns() };
	enum exit_status status;

	*result = (struct round_result){ 0 };
	if (sink < 0)
		return fail_errno(errno, "cannot open /dev/null");
	round.stage.end_ns = round.start_ns + round_length_ns(kind, workload);
	round.rivals =
		alloc_zeroed((workload->copies + workload->scans + 1) * sizeof(*round.rivals));
	round.players = alloc_zeroed(EXCERPTS_MAX * sizeof(*round.players));
	status = perform(&round);
	observer(kind, 100);
	free(round.players);
	free(round.rivals);
	return status;
}
