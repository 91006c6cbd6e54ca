// SPDX-License-Identifier: GPL-2.0
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/param.h>

#include "assign.h"
#include "../lib/clock.h"
#include "files.h"

int64_t delay_of(const struct plan *plan, int stream)
{
	return plan->ramp_s * SECOND * stream / MAX(plan->players + plan->recorders, 1);
}

/* A stage's players leave in the order of their coming, in the first half of the next ramp. */
static void assign_stages(const struct plan *plan, struct load_player *player)
{
	for (int stage = 0; stage < plan->nr_stages; stage++) {
		int64_t start_ns = stage * stage_ns(plan);
		int count = plan->stages[stage];

		for (int i = 0; i < count; i++, player++) {
			int64_t turn_ns = plan->ramp_s * SECOND * i / count;

			player->base.rate = plan->rates[stage % plan->nr_rates];
			player->delay_ns = start_ns + turn_ns;
			if (stage + 1 < plan->nr_stages)
				player->leave_ns = start_ns + stage_ns(plan) + turn_ns / 2;
		}
	}
}

static void assign_films(const struct plan *plan, struct load_player *players)
{
	unsigned short seed[3] = { 0x330e, plan->seed };
	int count = plan->nr_films ?: plan->nr_rates;

	for (int i = 0; i < plan->players; i++) {
		if (i >= count)
			players[i].film = players[i - count].film;
		else if (plan->nr_films)
			players[i].film = load_film(plan->films[i]);
		else
			players[i].film = invent_film(plan->rates[i], plan->vary_percent);
		players[i].first_slot = erand48(seed) * players[i].film->slots;
		players[i].base.rate = players[i].film->mean_rate;
	}
}

struct load_player *assign_players(const struct plan *plan)
{
	struct load_player *players =
		map_memory((plan->players + 2) * sizeof(*players), MAP_PRIVATE);

	for (int i = 0; i < plan->players; i++) {
		players[i].base.rate = plan->rates[i % plan->nr_rates];
		players[i].delay_ns = delay_of(plan, i);
	}
	assign_stages(plan, players);
	if (plan->nr_films || plan->vary_percent)
		assign_films(plan, players);
	for (int i = 0; i < plan->players; i++) {
		players[i].plan = plan;
		players[i].reserved_rate = players[i].base.rate;
	}
	return players;
}

/* Whatever reads ahead must not find the end of a file, where it would have nothing to do. */
void print_sizes(const struct plan *plan)
{
	const struct load_player *players = assign_players(plan);

	for (int i = 0; i < plan->players; i++) {
		const struct load_player *player = &players[i];
		int64_t end_ns = player->leave_ns ?: plan->latest_end_ns - plan->start_ns;
		int64_t ns = end_ns - player->delay_ns;

		printf("%" PRId64 "\n", MAX(bytes_in(player, ns + plan->spare_s * SECOND),
					    bytes_in(player, ns) + plan->spare_bytes));
	}
}
