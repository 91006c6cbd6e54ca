/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_MODEL_DISK_STATE_H
#define STEADY_MODEL_DISK_STATE_H

#include "admission.h"
#include "domain.h"
#include "demand_table.h"

/* Rates are ranked in this many steps to each power of two, of which there are under 40. */
#define STEADY_RANK_BITS	3
#define STEADY_RANKS		(40 << STEADY_RANK_BITS)

/**
 * struct steady_quota - what the members of one user have in a disk's books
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
 * struct steady_member - a stream in a disk's books; all zero but what is marked "in"
 * @demand: in, except its period
 * @layout: in
 * @booking: its schedule and the offset at which it starts are in, if it has one
 * @quota: in; NULL if its user has no limits
 * @claim: the memory that it counts for there
 * @domain: in; NULL if only the limit for all disks bounds its buffer
 * @cost: of @demand under the books' terms
 * @halved: and with half of its period, if that is above a cycle
 * @wait: cycles that begin until one has its turn
 * @picked: it has a turn in this cycle
 * @changed: it is in the books' list of changes
 * @next: in the books, by falling rank
 * @previous: there
 * @link: what points to it there; NULL unless it is admitted
 * @next_changed: in the list of changes
 * @chain: in a list that lasts for one call
 */
struct steady_member {
	struct steady_demand demand;
	struct steady_layout layout;
	struct steady_booking booking;
	struct steady_quota *quota;
	__u64 claim;
	struct steady_domain *domain;
	struct steady_cost cost;
	struct steady_cost halved;
	__u32 wait;
	bool picked;
	bool changed;
	struct steady_member *next;
	struct steady_member *previous;
	struct steady_member **link;
	struct steady_member *next_changed;
	struct steady_member *chain;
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
 * struct steady_bid - the highest price that has been paid for a period
 * @price: that, or 0
 * @members: how many have paid it
 */
struct steady_bid {
	__u64 price;
	__u32 members;
};

/**
 * struct steady_books - all that a disk has promised, and how it means to keep it
 * @terms: the settings, with the cycle for which buffers are being filled
 * @length_ns: the cycle that runs; shorter than that of @terms until they are
 * @filling: cycles that must begin until then
 * @rest_ns: the cycle of a lightly loaded disk
 * @load: the sum of the members
 * @budget: of @load under @terms
 * @timetable: the sum of their schedules; the caller gives it, zeroed, before it admits one
 * @members: the first
 * @rank_ends: the last of each rank
 * @bids: of readers, and of writers
 * @changes: members whose cost has changed since the caller last took them
 * @arrivals: spreads newcomers over the cycles of their periods
 * @carry_ns: for each period, by how much its turns have run ahead of their mean
 * @steps: counters
 */
struct steady_books {
	struct steady_terms terms;
	__u64 length_ns;
	__u32 filling;
	__u64 rest_ns;
	struct steady_load load;
	struct steady_budget budget;
	struct steady_timetable *timetable;
	struct steady_member *members;
	struct steady_member *rank_ends[STEADY_RANKS];
	struct steady_bid bids[2];
	struct steady_member *changes;
	__u32 arrivals;
	__u64 carry_ns[STEADY_PERIODS];
	struct steady_steps steps;
};

/**
 * struct steady_scene - what the books must be told of the world
 * @now_ns: a clock that never goes back
 * @memory_limit: for the streams of all disks
 * @memory_elsewhere: what other disks have reserved of it
 * @user_memory_percent: the most of it that one user may claim
 * @backlog_ns: disk time by which the sweep is late, and that starts still need
 * @starts_ns: disk time that starts have taken in a cycle of late
 * @ahead_ns: disk time of what schedules have read before their periods needed it
 * @best_effort_waits: other work would use any disk time that was freed
 */
struct steady_scene {
	__u64 now_ns;
	__u64 memory_limit;
	__u64 memory_elsewhere;
	__u32 user_memory_percent;
	__u64 backlog_ns;
	__u64 starts_ns;
	__u64 ahead_ns;
	bool best_effort_waits;
};

#define steady_for_each_member(books, member) \
	for ((member) = (books)->members; (member); (member) = (member)->next)

/* Has @member's next turn come within @cycles, or in the next one. An early turn is always safe. */
static inline void steady_member_hasten(struct steady_member *member, __u64 cycles)
{
	member->wait = steady_min(member->wait, steady_max(cycles, 1));
}

/* Empty books. steady_default_terms() gives a start for @terms. */
void steady_books_init(struct steady_books *books, const struct steady_terms *terms);

/* judge.c */

/* Answers as steady_books_admit() would, always with a rate_fit, and changes nothing. */
struct steady_verdict steady_books_query(const struct steady_books *books,
					 const struct steady_scene *scene,
					 const struct steady_member *member);

/* Admits @member unless the verdict is a refusal. That may split others, or shrink the cycle. */
struct steady_verdict steady_books_admit(struct steady_books *books,
					 const struct steady_scene *scene,
					 struct steady_member *member);

/* Gives a member other rates or another file, likewise. What costs no more is not refused. */
struct steady_verdict steady_books_amend(struct steady_books *books,
					 const struct steady_scene *scene,
					 struct steady_member *member,
					 const struct steady_demand *demand,
					 const struct steady_layout *layout);

/* Books a member's schedule from @offset on, likewise. After a refusal it is as it was. */
struct steady_verdict steady_books_reschedule(struct steady_books *books,
					      const struct steady_scene *scene,
					      struct steady_member *member, __u64 offset);

/* The same with another @schedule and @layout. The member's booking then points to that schedule. */
struct steady_verdict steady_books_replan(struct steady_books *books,
					  const struct steady_scene *scene,
					  struct steady_member *member,
					  const struct steady_schedule *schedule, __u64 offset,
					  const struct steady_layout *layout);

/* combination.c */

/*
 * Shortens periods and then the cycle, as far as disk time allows, until @domain has no
 * more than @memory; or for NULL, until the disk has.
 */
void steady_books_give_back(struct steady_books *books, const struct steady_scene *scene,
			    const struct steady_domain *domain, __u64 memory);

/* disk_state.c */

/* Takes a member's schedule off the timetable. It keeps its mean rate. */
void steady_books_suspend(struct steady_books *books, const struct steady_scene *scene,
			  struct steady_member *member);

void steady_books_release(struct steady_books *books, const struct steady_scene *scene,
			  struct steady_member *member);

/* An administrator's change, unless the members would not fit. Returns whether it is made. */
bool steady_books_set_terms(struct steady_books *books, const struct steady_scene *scene,
			    const struct steady_terms *terms);

/* The curve has changed where it lies. The members are costed again, and may no longer fit. */
void steady_books_reprice(struct steady_books *books, const struct steady_scene *scene);

/* Whether they leave @percent of the cycle to best effort. */
bool steady_books_leave_share(const struct steady_books *books, __u32 percent);

/* A cycle of @length_ns begins: picks its members, and trades memory and time. */
void steady_books_cycle(struct steady_books *books, const struct steady_scene *scene);

/* Takes the next member whose cost has changed, or NULL. Nobody has to ask. */
struct steady_member *steady_books_next_change(struct steady_books *books);

#endif
