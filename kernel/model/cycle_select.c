// SPDX-License-Identifier: GPL-2.0
/*
 * Whose turn falls in which cycle.
 *
 * A stream must have a turn within a period of its last, and may have it sooner:
 * an early turn only tops its buffer up. So there are no fixed phases to pack.
 * Each cycle takes the streams that are due, and then those that are due next,
 * until it has its even part of each period's time. Whatever bunches arrivals and
 * splits have left, they are level after one round.
 */
#include "cycle_select.h"

/**
 * struct steady_round - the reservations of one period, in this cycle
 * @total_ns: the time of all their turns
 * @largest_ns: of the longest
 * @picked_ns: of those that are picked, and what earlier cycles ran ahead
 */
struct steady_round {
	__u64 total_ns;
	__u64 largest_ns;
	__u64 picked_ns;
};

static void pick(struct steady_reservation *reservation, struct steady_round *round)
{
	reservation->picked = true;
	reservation->wait = 1U << reservation->demand.shift;
	round->picked_ns += reservation->cost.turn_ns;
}

static bool is_short(const struct steady_round *rounds, unsigned int shift)
{
	return rounds[shift].picked_ns < rounds[shift].total_ns >> shift;
}

void steady_select_turns(struct steady_admission *admission)
{
	struct steady_round rounds[STEADY_PERIODS] = { 0 };
	unsigned int longest = 1U << steady_longest_shift(admission->load.periods);
	struct steady_reservation *reservation;

	for (unsigned int shift = 0; shift < STEADY_PERIODS; shift++)
		rounds[shift].picked_ns = admission->carry_ns[shift];

	steady_for_each_reservation(admission, reservation) {
		struct steady_round *round = &rounds[reservation->demand.shift];

		round->total_ns += reservation->cost.turn_ns;
		round->largest_ns = steady_max(round->largest_ns, reservation->cost.turn_ns);
		reservation->picked = false;
		if (!--reservation->wait)
			pick(reservation, round);
	}

	for (unsigned int wait = 1; wait < longest; wait++) {
		steady_for_each_reservation(admission, reservation) {
			if (!reservation->picked && reservation->wait == wait &&
			    is_short(rounds, reservation->demand.shift))
				pick(reservation, &rounds[reservation->demand.shift]);
		}
	}

	for (unsigned int shift = 0; shift < STEADY_PERIODS; shift++) {
		const struct steady_round *round = &rounds[shift];
		__u64 over = steady_excess(round->picked_ns, round->total_ns >> shift);

		admission->carry_ns[shift] = steady_min(over, round->largest_ns);
	}
}
