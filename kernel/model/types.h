/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_MODEL_TYPES_H
#define STEADY_MODEL_TYPES_H

#include "budget.h"
#include "domain.h"
#include "demand_table.h"

/* Rates are ranked in this many steps to each power of two, of which there are under 40. */
#define STEADY_RANK_BITS	3
#define STEADY_RANKS		(40 << STEADY_RANK_BITS)

/**
 * struct steady_quota - what the reservations of one user have in a disk's admission state
 * @streams: how many they are
 * @time_ns: the sum of their costs' times
 * @memory: and of their claims
 * @memory_elsewhere: in: the user's claims on other disks
 */
struct steady_quota {
	__u32 streams;
	__u64 time_ns;
	__u64 memory;
	__u64 memory_elsewhere;
};

/**
 * struct steady_reservation - a stream in a disk's admission state; all zero but what is
 *	marked "in"
 * @demand: in, except its period
 * @layout: in
 * @table_entry: its schedule and the offset at which it starts are in, if it has one
 * @quota: in; NULL if its user has no limits
 * @claim: the memory that it counts for there
 * @domain: in; NULL if only the limit for all disks bounds its buffer
 * @cost: of @demand under the admission state's parameters
 * @halved: and with half of its period, if that is above a cycle
 * @wait: cycles that begin until one has its turn
 * @picked: it has a turn in this cycle
 * @changed: it is in the admission state's list of changes
 * @next: in the admission state, by falling rank
 * @previous: there
 * @link: what points to it there; NULL unless it is admitted
 * @next_changed: in the list of changes
 * @chain: in a list that lasts for one call
 */
struct steady_reservation {
	struct steady_demand demand;
	struct steady_layout layout;
	struct steady_table_entry table_entry;
	struct steady_quota *quota;
	__u64 claim;
	struct steady_domain *domain;
	struct steady_cost cost;
	struct steady_cost halved;
	__u32 wait;
	bool picked;
	bool changed;
	struct steady_reservation *next;
	struct steady_reservation *previous;
	struct steady_reservation **link;
	struct steady_reservation *next_changed;
	struct steady_reservation *chain;
};

/**
 * struct steady_steps - how often each step of combination has been taken
 * @combines: a stream's period was doubled
 * @splits: halved
 * @stretches: the cycle was made longer
 * @shrinks: shorter
 */
struct steady_steps {
	__u64 combines;
	__u64 splits;
	__u64 stretches;
	__u64 shrinks;
};

/**
 * struct steady_top_price - the highest price that has been paid for a period
 * @price: that, or 0
 * @reservations: how many have paid it
 */
struct steady_top_price {
	__u64 price;
	__u32 reservations;
};

/**
 * struct steady_admission - all that a disk has promised, and how it means to keep it
 * @params: the settings, with the cycle for which buffers are being filled
 * @length_ns: the cycle that runs; shorter than that of @params until they are
 * @filling: cycles that must begin until then
 * @rest_ns: the cycle of a lightly loaded disk
 * @load: the sum of the reservations
 * @budget: of @load under @params
 * @demand_table: the sum of their schedules; the caller gives it, zeroed, before it admits one
 * @reservations: the first
 * @rank_ends: the last of each rank
 * @top_prices: of readers, and of writers
 * @changes: reservations whose cost has changed since the caller last took them
 * @arrivals: spreads newcomers over the cycles of their periods
 * @carry_ns: for each period, by how much its turns have run ahead of their mean
 * @steps: counters
 */
struct steady_admission {
	struct steady_params params;
	__u64 length_ns;
	__u32 filling;
	__u64 rest_ns;
	struct steady_load load;
	struct steady_budget budget;
	struct steady_demand_table *demand_table;
	struct steady_reservation *reservations;
	struct steady_reservation *rank_ends[STEADY_RANKS];
	struct steady_top_price top_prices[2];
	struct steady_reservation *changes;
	__u32 arrivals;
	__u64 carry_ns[STEADY_PERIODS];
	struct steady_steps steps;
};

/**
 * struct steady_env - what the admission state must be told of the world
 * @now_ns: a clock that never goes back
 * @memory_limit: for the streams of all disks
 * @memory_elsewhere: what other disks have reserved of it
 * @user_memory_percent: the most of it that one user may claim
 * @backlog_ns: disk time by which the sweep is late, and that starts still need
 * @starts_ns: disk time that starts have taken in a cycle of late
 * @ahead_ns: disk time of what schedules have read before their periods needed it
 * @best_effort_waits: other work would use any disk time that was freed
 */
struct steady_env {
	__u64 now_ns;
	__u64 memory_limit;
	__u64 memory_elsewhere;
	__u32 user_memory_percent;
	__u64 backlog_ns;
	__u64 starts_ns;
	__u64 ahead_ns;
	bool best_effort_waits;
};

#define steady_for_each_reservation(admission, reservation) \
	for ((reservation) = (admission)->reservations; (reservation); (reservation) = (reservation)->next)

/*
 * Has @reservation's next turn come within @cycles, or in the next one. An early turn is always
 * safe.
 */
static inline void steady_reservation_advance_turn(struct steady_reservation *reservation,
						   __u64 cycles)
{
	reservation->wait = steady_min(reservation->wait, steady_max(cycles, 1));
}

#endif
