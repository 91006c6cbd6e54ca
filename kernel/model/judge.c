// SPDX-License-Identifier: GPL-2.0
/*
 * Admission's decision: whether a stream fits, and what must give way for it.
 *
 * Disk time cannot be made on demand, but memory can. These are tried in order:
 *
 *   1. each period that the stream may have, beginning with that of its like,
 *      and with as many others split as it takes, bargains excepted
 *   2. a shorter cycle
 *   3. every stream split, and the cycle as short as it then takes
 */
#include "judge.h"
#include "reservation.h"
#include "period.h"
#include "quota.h"

/* With starts that will take this part of a cycle, a newcomer gets no long buffer to fill. */
#define BACKLOG_DIVISOR	2

/* Nor does it get the longest while starts have been taking this part. */
#define CROWD_DIVISOR	8

/**
 * struct steady_applicant - a stream that asks to join
 * @books: without it
 * @scene: the world
 * @layout: of its file
 * @quota: of its user, or NULL
 * @domain: of its buffer, or NULL
 * @surges: the timetable's, with its schedule if it has one
 * @price: the highest that has been paid for the period of a stream of its direction
 * @shift_max: of its period
 * @pins_cycle: its program has been told the period already
 */
struct steady_applicant {
	const struct steady_books *books;
	const struct steady_scene *scene;
	const struct steady_layout *layout;
	const struct steady_quota *quota;
	const struct steady_domain *domain;
	const struct steady_surges *surges;
	__u64 price;
	unsigned int shift_max;
	bool pins_cycle;
};

/**
 * struct steady_offer - a way to admit it, or why there is none
 * @verdict: without a rate_fit
 * @shift: of its period
 * @splits: how many others are split first
 * @cycle_ns: if not 0, all others are costed again for this cycle
 * @shift_max: and with no longer period than this
 */
struct steady_offer {
	struct steady_verdict verdict;
	unsigned int shift;
	unsigned int splits;
	__u64 cycle_ns;
	unsigned int shift_max;
};

static struct steady_applicant apply(const struct steady_books *books,
				     const struct steady_scene *scene,
				     const struct steady_member *member, bool writes)
{
	struct steady_applicant applicant = {
		.books = books,
		.scene = scene,
		.layout = &member->layout,
		.quota = member->quota,
		.domain = member->domain,
		.surges = &books->load.surges,
		.price = books->bids[writes].price,
	};

	applicant.shift_max = STEADY_PERIODS - 1;
	if (!writes && scene->backlog_ns > books->length_ns / BACKLOG_DIVISOR)
		applicant.shift_max = 0;
	else if (!writes && scene->starts_ns > books->length_ns / CROWD_DIVISOR)
		applicant.shift_max--;
	return applicant;
}

static void load_with(struct steady_load *load, const struct steady_applicant *applicant,
		      const struct steady_cost *cost)
{
	*load = applicant->books->load;
	load->surges = *applicant->surges;
	steady_load_add(load, cost);
}

static enum steady_refusal weigh(const struct steady_applicant *applicant,
				 const struct steady_terms *terms, const struct steady_load *load,
				 struct steady_budget *budget)
{
	__u64 length = terms->cycle_ns;

	if (terms->adaptive)
		length = steady_min(length, applicant->books->length_ns);

	*budget = steady_load_budget(terms, load);
	if (!steady_time_fits(terms, budget, length))
		return STEADY_REFUSAL_DISK_TIME;
	if (budget->memory > steady_memory_allowed(applicant->scene))
		return STEADY_REFUSAL_MEMORY;
	return STEADY_REFUSAL_NONE;
}

/* Whether the user and the domain may have a stream of @demand at @cost, with which the disk has @load. */
static enum steady_refusal weigh_quota(const struct steady_applicant *applicant,
				       const struct steady_terms *terms,
				       const struct steady_demand *demand,
				       const struct steady_cost *cost, const struct steady_load *load,
				       const struct steady_budget *budget)
{
	const struct steady_books *books = applicant->books;
	__u64 claim;

	if (!steady_domain_has_room(applicant->domain, cost->memory, cost->shift))
		return STEADY_REFUSAL_CGROUP_MEMORY;
	if (!applicant->quota)
		return STEADY_REFUSAL_NONE;
	if (!steady_quota_has_time(applicant->quota, terms, cost, load, budget))
		return STEADY_REFUSAL_USER_TIME;

	claim = steady_quota_claim(books, demand);
	if (demand->scheduled)
		claim += steady_excess(steady_surge_memory(budget, load),
				       steady_surge_memory(&books->budget, &books->load));
	if (!steady_quota_has_memory(applicant->quota, applicant->scene, claim))
		return STEADY_REFUSAL_USER_MEMORY;
	return STEADY_REFUSAL_NONE;
}

/* Splits others in @load until its memory fits. Returns how many, or 0 if that is no use. */
static unsigned int make_room(const struct steady_applicant *applicant, struct steady_load *load,
			      struct steady_budget *budget)
{
	struct steady_splitter splitter = steady_splitter_begin(applicant->books);
	__u64 allowed = steady_memory_allowed(applicant->scene);
	enum steady_refusal refusal = STEADY_REFUSAL_MEMORY;
	__u64 bargain = applicant->pins_cycle ? 0 : steady_bargain_price(applicant->books);
	unsigned int splits = 0;

	while (refusal == STEADY_REFUSAL_MEMORY) {
		__u64 goal = steady_excess(load->memory, budget->memory - allowed);

		do {
			const struct steady_member *member = steady_splitter_next(&splitter);

			if (!member ||
			    steady_period_price(&member->demand, member->halved.shift) < bargain)
				return 0;
			steady_load_remove(load, &member->cost);
			steady_load_add(load, &member->halved);
			splits++;
		} while (load->memory > goal);
		refusal = weigh(applicant, &applicant->books->terms, load, budget);
	}
	return refusal ? 0 : splits;
}

static struct steady_offer offer_period(const struct steady_applicant *applicant,
					const struct steady_demand *demand,
					const struct steady_cost *cost)
{
	const struct steady_books *books = applicant->books;
	struct steady_offer offer = {
		.verdict = steady_cost_verdict(&books->terms, cost),
		.shift = cost->shift,
	};
	struct steady_budget budget;
	struct steady_load load;

	load_with(&load, applicant, cost);
	offer.verdict.refusal = weigh(applicant, &books->terms, &load, &budget);
	offer.verdict.time_ns = steady_max(cost->time_ns, steady_excess(budget.reserved_ns,
									books->budget.reserved_ns));
	if (cost->scheduled)
		offer.verdict.buffer_bytes =
			steady_max(cost->memory, steady_excess(budget.memory, books->budget.memory));

	if (offer.verdict.refusal == STEADY_REFUSAL_MEMORY) {
		offer.splits = make_room(applicant, &load, &budget);
		if (offer.splits)
			offer.verdict.refusal = STEADY_REFUSAL_NONE;
	}
	if (!offer.verdict.refusal)
		offer.verdict.refusal =
			weigh_quota(applicant, &books->terms, demand, cost, &load, &budget);
	return offer;
}

/* The first way. A refusal is for memory if more of it would have helped. */
static struct steady_offer offer_any_period(const struct steady_applicant *applicant,
					    struct steady_demand demand)
{
	const struct steady_books *books = applicant->books;
	struct steady_cost costs[STEADY_PERIODS];
	struct steady_offer first, offer;
	unsigned int count = 0, like = 0;

	do {
		demand.shift = count;
		costs[count] = steady_stream_cost(&books->terms, applicant->layout, &demand);
		if (steady_period_price(&demand, count) <= applicant->price)
			like = count;
	} while (count++ < applicant->shift_max &&
		 steady_period_may_double(books, &demand, &costs[demand.shift]));

	first = offer_period(applicant, &demand, &costs[like]);
	demand.shift = 0;
	if (!steady_loss_is_reachable(&books->terms, &demand)) {
		first.verdict.refusal = STEADY_REFUSAL_DISK_TIME;
		return first;
	}

	for (unsigned int shift = 0; first.verdict.refusal && shift < count; shift++) {
		if (shift == like)
			continue;
		offer = offer_period(applicant, &demand, &costs[shift]);
		if (offer.verdict.refusal != STEADY_REFUSAL_DISK_TIME)
			first = offer;
	}
	return first;
}

/* The second or third way. Fills @offer only if it admits. */
static bool offer_cycle(const struct steady_applicant *applicant, struct steady_demand demand,
			unsigned int shift_max, struct steady_offer *offer)
{
	const struct steady_books *books = applicant->books;
	struct steady_terms terms = books->terms;
	struct steady_budget budget;
	struct steady_cost cost;
	struct steady_load load;

	demand.shift = steady_min(offer->shift, shift_max);
	cost = steady_stream_cost(&terms, applicant->layout, &demand);
	load_with(&load, applicant, &cost);
	if (!shift_max && !steady_members_try(books, &terms, 0, &load))
		return false;

	terms.cycle_ns = steady_cycle_for_memory_ns(&terms, &load,
						    steady_memory_allowed(applicant->scene));
	terms.cycle_ns = steady_min(terms.cycle_ns, books->length_ns);
	if (offer->verdict.refusal == STEADY_REFUSAL_CGROUP_MEMORY)
		terms.cycle_ns = steady_min(terms.cycle_ns, books->rest_ns);
	if (terms.cycle_ns < steady_min(terms.cycle_min_ns, books->length_ns))
		return false;

	cost = steady_stream_cost(&terms, applicant->layout, &demand);
	load_with(&load, applicant, &cost);
	if (!steady_loss_is_reachable(&terms, &demand) ||
	    !steady_members_try(books, &terms, shift_max, &load) ||
	    weigh(applicant, &terms, &load, &budget) ||
	    weigh_quota(applicant, &terms, &demand, &cost, &load, &budget))
		return false;

	*offer = (struct steady_offer){
		.verdict = steady_cost_verdict(&terms, &cost),
		.shift = demand.shift,
		.cycle_ns = terms.cycle_ns,
		.shift_max = shift_max,
	};
	return true;
}

static bool is_admitted(const struct steady_applicant *applicant, struct steady_demand demand)
{
	return !offer_any_period(applicant, demand).verdict.refusal;
}

/* The tightest bound with which @demand is admitted. It is with the disk's own, @fits_ns. */
static __u64 loss_fit(const struct steady_applicant *applicant, struct steady_demand demand,
		      __u64 fits_ns)
{
	__u64 fits = steady_div(fits_ns, STEADY_NS_PER_MS), refused = 0;

	while (fits - refused > 1) {
		__u64 ms = (fits + refused) >> 1;

		demand.loss_ns = ms * STEADY_NS_PER_MS;
		if (is_admitted(applicant, demand))
			fits = ms;
		else
			refused = ms;
	}
	return fits * STEADY_NS_PER_MS;
}

static enum steady_refusal count_streams(const struct steady_applicant *applicant)
{
	const struct steady_books *books = applicant->books;

	if (books->load.streams >= STEADY_STREAMS_MAX)
		return STEADY_REFUSAL_STREAMS;
	if (applicant->quota && applicant->quota->streams >= books->terms.user_streams)
		return STEADY_REFUSAL_USER_STREAMS;
	return STEADY_REFUSAL_NONE;
}

static __u64 rate_fit(struct steady_applicant applicant, const struct steady_demand *demand,
		      bool refused_it)
{
	struct steady_demand trial = {
		.writes = demand->writes,
		.direct = demand->direct,
		.loss_ns = demand->loss_ns,
		.follows = demand->follows,
		.lag_ns = demand->lag_ns,
	};
	__u64 fits = 0, refused = STEADY_RATE_MAX + 1;

	if (refused_it && !demand->scheduled)
		refused = demand->rate;

	applicant.surges = &applicant.books->load.surges;
	while (refused - fits > 1) {
		trial.rate = fits + ((refused - fits) >> 1);
		if (is_admitted(&applicant, trial))
			fits = trial.rate;
		else
			refused = trial.rate;
	}
	return fits;
}

static struct steady_offer judge(const struct steady_applicant *applicant,
				 const struct steady_demand *demand)
{
	const struct steady_books *books = applicant->books;
	struct steady_offer offer = { .verdict.refusal = count_streams(applicant) };
	struct steady_demand loose = *demand;
	struct steady_verdict usual;

	if (offer.verdict.refusal)
		return offer;

	/* A cycle that is still being stretched is short of time, and that can be called off. */
	offer = offer_any_period(applicant, *demand);
	if (offer.verdict.refusal && books->terms.adaptive && !applicant->pins_cycle &&
	    (offer.verdict.refusal == STEADY_REFUSAL_MEMORY ||
	     offer.verdict.refusal == STEADY_REFUSAL_CGROUP_MEMORY || books->filling) &&
	    !offer_cycle(applicant, *demand, STEADY_PERIODS - 1, &offer))
		offer_cycle(applicant, *demand, 0, &offer);
	if (!offer.verdict.refusal)
		return offer;

	if (demand->loss_ns) {
		loose.loss_ns = 0;
		usual = offer_any_period(applicant, loose).verdict;
		if (!usual.refusal) {
			offer.verdict.refusal = STEADY_REFUSAL_LOSS_BOUND;
			offer.verdict.loss_ns = loss_fit(applicant, *demand, usual.loss_ns);
		}
	}
	offer.verdict.rate_fit = rate_fit(*applicant, demand, true);
	return offer;
}

static void give_way(struct steady_books *books, const struct steady_offer *offer)
{
	struct steady_splitter splitter = steady_splitter_begin(books);
	struct steady_terms terms = books->terms;
	struct steady_member *chain = NULL;

	/* All are found first: one that had been split would be found again. */
	for (unsigned int i = 0; i < offer->splits; i++) {
		struct steady_member *member = steady_splitter_next(&splitter);

		member->chain = chain;
		chain = member;
	}
	for (; chain; chain = chain->chain)
		steady_member_set_shift(books, chain, chain->halved.shift);

	if (offer->cycle_ns) {
		books->steps.shrinks += offer->cycle_ns < terms.cycle_ns;
		terms.cycle_ns = offer->cycle_ns;
		steady_members_recost(books, &terms, offer->shift_max, 0);
	}
}

static void accept(struct steady_books *books, const struct steady_scene *scene,
		   struct steady_member *member, const struct steady_offer *offer)
{
	__u64 before = steady_surge_memory(&books->budget, &books->load), peaks = 0;

	give_way(books, offer);
	member->demand.shift = offer->shift;
	steady_member_enter(books, member);
	steady_members_settle(books, scene);

	if (member->demand.scheduled)
		peaks = steady_excess(steady_surge_memory(&books->budget, &books->load), before);
	steady_member_claim(member, steady_quota_claim(books, &member->demand) + peaks);
}

/* Places @booking, and has @applicant judged with it in the timetable. */
static void add_schedule(struct steady_applicant *applicant, struct steady_booking *booking,
			 struct steady_surges *surges)
{
	const struct steady_scene *scene = applicant->scene;
	const struct steady_books *books = applicant->books;

	if (!booking->schedule)
		return;

	steady_booking_price(booking, &books->terms, applicant->layout);
	steady_booking_place(booking, booking->offset, scene->now_ns);
	steady_timetable_survey(books->timetable, booking, scene->now_ns, scene->ahead_ns, surges);
	applicant->surges = surges;
}

static void book(struct steady_books *books, const struct steady_applicant *applicant,
		 struct steady_booking *booking)
{
	if (!booking->schedule)
		return;

	steady_timetable_add(books->timetable, booking, applicant->scene->now_ns);
	books->load.surges = *applicant->surges;
}

/* A member's demand, which for a schedule follows from that. */
static struct steady_demand demand_of(const struct steady_member *member)
{
	const struct steady_schedule *schedule = member->booking.schedule;

	if (!schedule)
		return member->demand;
	return (struct steady_demand){
		.rate = schedule->peak_rate,
		.mean_rate = schedule->mean_rate,
		.scheduled = true,
		.bursts = schedule->bursts,
		.piece_bytes = steady_schedule_piece_bytes(schedule),
	};
}

struct steady_verdict steady_books_query(const struct steady_books *books,
					 const struct steady_scene *scene,
					 const struct steady_member *member)
{
	struct steady_demand demand = demand_of(member);
	struct steady_applicant applicant = apply(books, scene, member, demand.writes);
	struct steady_booking booking = member->booking;
	struct steady_verdict verdict;
	struct steady_surges surges;

	add_schedule(&applicant, &booking, &surges);
	verdict = judge(&applicant, &demand).verdict;
	if (!verdict.refusal)
		verdict.rate_fit = steady_max(rate_fit(applicant, &demand, false),
					      demand.mean_rate ? 0 : demand.rate);
	return verdict;
}

struct steady_verdict steady_books_admit(struct steady_books *books,
					 const struct steady_scene *scene,
					 struct steady_member *member)
{
	struct steady_demand demand = demand_of(member);
	struct steady_applicant applicant = apply(books, scene, member, demand.writes);
	struct steady_surges surges;
	struct steady_offer offer;

	add_schedule(&applicant, &member->booking, &surges);
	offer = judge(&applicant, &demand);
	if (offer.verdict.refusal)
		return offer.verdict;

	member->demand = demand;
	member->picked = false;
	member->wait = 1 + books->arrivals++ % (1U << offer.shift);
	book(books, &applicant, &member->booking);
	accept(books, scene, member, &offer);
	return offer.verdict;
}

/* Takes @member out, to be judged again. Its period may shorten, which is safe at any time. */
static struct steady_applicant reapply(struct steady_books *books, const struct steady_scene *scene,
				       struct steady_member *member,
				       const struct steady_layout *layout)
{
	steady_member_leave(books, member);
	steady_members_settle(books, scene);
	return (struct steady_applicant){
		.books = books,
		.scene = scene,
		.layout = layout,
		.quota = member->quota,
		.domain = member->domain,
		.surges = &books->load.surges,
		.price = ~0ULL,
		.shift_max = member->demand.shift,
		.pins_cycle = member->cost.pins_cycle,
	};
}

struct steady_verdict steady_books_amend(struct steady_books *books,
					 const struct steady_scene *scene,
					 struct steady_member *member,
					 const struct steady_demand *demand,
					 const struct steady_layout *layout)
{
	struct steady_applicant applicant = reapply(books, scene, member, layout);
	struct steady_offer offer = { .shift = member->demand.shift };
	struct steady_demand same_period = *demand;
	struct steady_cost cost;

	same_period.shift = offer.shift;
	cost = steady_stream_cost(&books->terms, layout, &same_period);
	if ((cost.time_ns <= member->cost.time_ns && cost.memory <= member->cost.memory) ||
	    (layout == &member->layout && demand->loss_ns == member->demand.loss_ns &&
	     steady_demand_is_within(demand, &member->demand))) {
		offer.verdict = offer_period(&applicant, demand, &cost).verdict;
		offer.verdict.refusal = STEADY_REFUSAL_NONE;
	} else {
		offer = judge(&applicant, demand);
	}

	if (offer.verdict.refusal) {
		offer.shift = member->demand.shift;
	} else {
		member->demand = *demand;
		member->layout = *layout;
	}
	accept(books, scene, member, &offer);
	return offer.verdict;
}

struct steady_verdict steady_books_replan(struct steady_books *books,
					  const struct steady_scene *scene,
					  struct steady_member *member,
					  const struct steady_schedule *schedule, __u64 offset,
					  const struct steady_layout *layout)
{
	struct steady_demand demand = member->demand;
	struct steady_booking booking = member->booking;
	struct steady_applicant applicant;
	bool was_booked = booking.booked;
	struct steady_surges surges;
	struct steady_offer offer;

	steady_books_suspend(books, scene, member);
	applicant = reapply(books, scene, member, layout);
	demand.rate = schedule->peak_rate;
	demand.mean_rate = schedule->mean_rate;
	demand.piece_bytes = steady_schedule_piece_bytes(schedule);
	booking.schedule = schedule;
	booking.offset = offset;
	add_schedule(&applicant, &booking, &surges);
	offer = judge(&applicant, &demand);

	if (!offer.verdict.refusal) {
		member->demand = demand;
		member->layout = *layout;
		member->booking = booking;
		book(books, &applicant, &member->booking);
	} else {
		offer.shift = member->demand.shift;
		if (was_booked) {
			steady_timetable_add(books->timetable, &member->booking, scene->now_ns);
			steady_timetable_survey(books->timetable, NULL, scene->now_ns,
						scene->ahead_ns, &books->load.surges);
		}
	}
	accept(books, scene, member, &offer);
	return offer.verdict;
}

struct steady_verdict steady_books_reschedule(struct steady_books *books,
					      const struct steady_scene *scene,
					      struct steady_member *member, __u64 offset)
{
	return steady_books_replan(books, scene, member, member->booking.schedule, offset,
				   &member->layout);
}
