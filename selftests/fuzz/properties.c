// SPDX-License-Identifier: GPL-2.0
/* What holds of kernel/model/ for any disk, any terms and any streams. Each round is its own seed. */
#include <math.h>
#include <stdlib.h>

#include <kselftest_harness.h>

#include "model/disk_state.h"
#include "model/reservation.h"
#include "model/period.h"
#include "platter.h"

#define MEMBERS 2000
#define SLOTS 200

static struct steady_curve curve;
static struct steady_books books;
static struct steady_scene scene;
static struct steady_timetable timetable;
static struct steady_member members[MEMBERS];
static struct steady_quota quotas[2];

static __u64 below(__u64 limit)
{
	return ((__u64)lrand48() << 31 | lrand48()) % limit;
}

/* As often at either end as in between, and there evenly by its logarithm. */
static __u64 extreme(__u64 least, __u64 most)
{
	const __u64 inside = (__u64)(least * pow((double)most / least, drand48()));
	const __u64 choices[] = { least, most, steady_min(steady_max(inside, least), most) };

	return choices[steady_min(below(5), 2)];
}

static void open_books(struct steady_terms terms, __u64 memory_limit)
{
	terms.curve = &curve;
	memset(members, 0, sizeof(members));
	memset(quotas, 0, sizeof(quotas));
	memset(&timetable, 0, sizeof(timetable));
	steady_books_init(&books, &terms);
	books.timetable = &timetable;
	scene = (struct steady_scene){ STEADY_NS_PER_S, memory_limit, .user_memory_percent = 75 };
}

static struct steady_layout contiguous(__u64 offset, __u64 bytes)
{
	const struct steady_fragment whole = { .offset = offset, .length = bytes };
	struct steady_layout layout;

	steady_layout_init(&layout, &whole, 1, false);
	return layout;
}

/* A disk of random mechanics and a fixed cycle. */
static struct platter open_real_disk(int round)
{
	struct steady_terms terms = steady_default_terms();
	struct platter platter;

	srand48(round);
	platter = random_platter();
	curve = measure_platter(&platter);
	terms.adaptive = false;
	terms.cycle_ns = (250 + below(3750)) * STEADY_NS_PER_MS;
	terms.share_percent = 5 + below(45);
	terms.policy = below(2);
	open_books(terms, 1ULL << 40);
	return platter;
}

static struct steady_member random_reader(__u64 rate_max)
{
	const __u64 bytes = 1 << 30;

	return (struct steady_member){
		.demand.rate = 1 + below(rate_max),
		.layout = contiguous(below(curve.capacity - bytes), bytes),
	};
}

/* Returns how many are admitted before ten are refused. */
static size_t fill(void)
{
	const __u64 rate_max = 20000ULL << below(11);
	size_t count = 0;

	for (int refusals = 0; refusals < 10 && count < MEMBERS;) {
		members[count] = random_reader(rate_max);
		if (steady_books_admit(&books, &scene, &members[count]).refusal)
			refusals++;
		else
			count++;
	}
	return count;
}

/*
 * A buffer has one cycle in reserve, so a stream misses if sweeps get that far behind.
 * Returns how far they get, in cycles, while best effort takes @share_percent.
 */
static double worst_lateness(const struct platter *platter, size_t count, __u32 share_percent)
{
	const double cycle = books.terms.cycle_ns / 1e9;
	static struct visit visits[MEMBERS];
	double late = 0, worst = 0;

	for (size_t i = 0; i < count; i++)
		visits[i] =
			(struct visit){ members[i].layout.last, members[i].demand.rate * cycle };
	for (int i = 0; i < 100; i++) {
		late += time_sweep(platter, visits, count, (int)ceil(cycle / 0.25));
		late = fmax(0, late - cycle * (100 - share_percent) / 100);
		worst = fmax(worst, late);
	}
	return worst / cycle;
}

TEST(an_admitted_set_never_misses)
{
	int overloads = 0;

	for (int round = 0; round < 200; round++) {
		struct platter platter = open_real_disk(round);
		const size_t count = fill();

		ASSERT_TRUE(worst_lateness(&platter, count, books.terms.share_percent) < 0.25)
		TH_LOG("in round %d", round);

		/* The simulation can tell, and admission does not simply refuse much. */
		platter.turn *= 1.5;
		platter.outer_rate /= 1.5;
		platter.inner_rate /= 1.5;
		overloads += books.terms.policy == STEADY_POLICY_MEAN &&
			     worst_lateness(&platter, count, books.terms.share_percent) > 1;
	}
	EXPECT_LT(70, overloads);
}

TEST(what_is_kept_on_a_slowed_disk_never_misses)
{
	for (int round = 0; round < 100; round++) {
		struct platter platter = open_real_disk(round);
		const struct steady_curve profile = curve;
		const __u32 slowness = 120 + below(400), share = books.terms.share_percent / 2;
		const double factor = slowness / 100.0;
		size_t count = fill();

		steady_curve_slow_down(&curve, &profile, slowness);
		steady_books_reprice(&books, &scene);
		while (!steady_books_leave_share(&books, share))
			steady_books_release(&books, &scene, &members[--count]);

		platter.turn *= factor;
		platter.track_seek *= factor;
		platter.stroke_seek *= factor;
		platter.outer_rate /= factor;
		platter.inner_rate /= factor;
		ASSERT_TRUE(worst_lateness(&platter, count, share) < 0.5)
		TH_LOG("in round %d", round);
	}
}

// NOLINTNEXTLINE(bugprone-suspicious-memory-comparison): both are copies of one object.
#define IS_SAME(one, other) (memcmp(&(one), &(other), sizeof(one)) == 0)

TEST(a_release_undoes_a_reservation)
{
	for (int round = 0; round < 200; round++) {
		static struct steady_books before;
		struct steady_member passer;
		struct steady_quota quota;
		size_t count;

		open_real_disk(round);
		count = fill();
		for (size_t i = 0; i < count; i += 2)
			steady_books_release(&books, &scene, &members[i]);
		while (steady_books_next_change(&books))
			;

		before = books;
		quota = quotas[0];
		passer = random_reader(100000);
		passer.demand.writes = below(2);
		passer.quota = &quotas[0];
		if (!steady_books_admit(&books, &scene, &passer).refusal)
			steady_books_release(&books, &scene, &passer);
		before.arrivals = books.arrivals;
		ASSERT_TRUE(IS_SAME(before, books) && IS_SAME(quota, quotas[0]))
		TH_LOG("in round %d", round);
	}
}

static void invent_points(struct steady_curve_point *points)
{
	for (__u32 i = 0; i < curve.nr_sizes; i++) {
		points[i].min =
			extreme(steady_max(STEADY_CURVE_THROUGHPUT_MIN, curve.sizes[i] / 10 + 1),
				STEADY_CURVE_THROUGHPUT_MAX);
		points[i].mean = extreme(points[i].min, STEADY_CURVE_THROUGHPUT_MAX);
	}
}

/* Any that the kernel would take. */
static void invent_curve(void)
{
	do {
		curve = (struct steady_curve){ extreme(1 << 20, 1ULL << 60), 2 + below(2),
					       1 + below(3), .nr_seeks = 1 + below(3) };
		for (__u32 i = 0; i < 3; i++) {
			curve.sizes[i] = extreme(STEADY_CURVE_SIZE_MIN, STEADY_CURVE_SIZE_MAX);
			curve.seeks[i].distance = extreme(1, curve.capacity);
			curve.seeks[i].mean_ns =
				extreme(1, below(4) ? 10000 : STEADY_CURVE_TIME_MAX_NS);
			curve.seeks[i].max_ns =
				extreme(curve.seeks[i].mean_ns, STEADY_CURVE_TIME_MAX_NS);
		}
		for (__u32 i = 0; i < curve.nr_zones; i++) {
			curve.zones[i].offset = extreme(1, curve.capacity - 1);
			invent_points(curve.zones[i].points);
		}
		if (below(2)) {
			invent_points(curve.writes.points);
			curve.writes.flush_ns = extreme(1, STEADY_CURVE_TIME_MAX_NS);
		}
	} while (steady_curve_check(&curve));
}

static struct steady_terms invent_terms(void)
{
	struct steady_terms terms = books.terms;

	terms.cycle_ns = extreme(STEADY_CYCLE_MIN_MS, STEADY_CYCLE_MAX_MS) * STEADY_NS_PER_MS;
	terms.cycle_max_ns = extreme(STEADY_CYCLE_MIN_MS, STEADY_CYCLE_MAX_MS) * STEADY_NS_PER_MS;
	terms.cycle_min_ns = extreme(STEADY_CYCLE_MIN_MS * STEADY_NS_PER_MS, terms.cycle_max_ns);
	terms.loss_ns = extreme(STEADY_LOSS_MIN_MS, STEADY_LOSS_MAX_MS) * STEADY_NS_PER_MS;
	terms.share_percent = extreme(1, 90);
	terms.policy = below(2);
	terms.write_cache = below(2);
	terms.adaptive = below(3);
	terms.unchecked = !below(3);
	terms.user_time_percent = below(101);
	terms.user_streams = STEADY_STREAMS_MAX;
	return terms;
}

static const struct steady_schedule *invent_schedule(size_t index)
{
	static struct steady_schedule schedules[MEMBERS];
	static __u64 offsets[MEMBERS][SLOTS + 1];
	struct steady_sampler sampler =
		steady_sampler_begin(&schedules[index], offsets[index], STEADY_NS_PER_S);
	const __u64 peak = extreme(1, STEADY_RATE_MAX);

	for (__u64 left = extreme(1, SLOTS); left; left--)
		steady_sampler_add(&sampler, &(__u64){ extreme(1, peak) }, 1);
	return steady_sampler_end(&sampler) ? &schedules[index] : NULL;
}

static struct steady_member invent_member(size_t index)
{
	struct steady_member member = { .demand.rate = extreme(1, STEADY_RATE_MAX) };
	struct steady_demand *demand = &member.demand;
	struct steady_fragment pieces[3];
	const __u32 count = below(4);

	for (__u64 i = 0, position = 0; i < count; position += pieces[i++].length)
		pieces[i] = (struct steady_fragment){ .position = position,
						      .offset = below(curve.capacity),
						      .length = extreme(512, 1ULL << 50) };
	steady_layout_init(&member.layout, pieces, count, below(2));
	member.quota = below(2) ? &quotas[below(2)] : NULL;

	switch (below(5)) {
	case 0:
		demand->writes = true;
		demand->loss_ns = below(2) ? extreme(1, ~0ULL >> 1) : 0;
		break;
	case 1:
		demand->direct = !below(4);
		break;
	case 2:
		demand->mean_rate = extreme(1, demand->rate);
		demand->statistical = below(2);
		break;
	case 3:
		member.booking.schedule = invent_schedule(index);
		member.booking.offset = below(2) ? extreme(1, ~0ULL >> 1) : 0;
		break;
	}
	return member;
}

static void take_step(void)
{
	const size_t index = below(40);
	struct steady_member *member = &members[index];
	struct steady_demand demand = member->demand;
	struct steady_terms terms;

	if (!member->link) {
		*member = invent_member(index);
		steady_books_admit(&books, &scene, member);
		return;
	}
	switch (below(6)) {
	case 0:
		steady_books_release(&books, &scene, member);
		break;
	case 1:
		demand.rate = extreme(demand.mean_rate ?: 1, STEADY_RATE_MAX);
		if (demand.scheduled)
			steady_books_reschedule(&books, &scene, member, extreme(1, ~0ULL >> 1));
		else
			steady_books_amend(&books, &scene, member, &demand, &member->layout);
		break;
	case 2:
		terms = invent_terms();
		steady_books_set_terms(&books, &scene, &terms);
		break;
	default:
		scene.now_ns += books.length_ns;
		steady_books_cycle(&books, &scene);
	}
}

/* The running sums, and what saves searching, are as if they were made afresh. */
static bool books_are_true(void)
{
	struct steady_load load = { .surges = books.load.surges };
	struct steady_quota sums[2] = { 0 };
	const struct steady_member *member;
	__u64 prices[2] = { 0 };
	bool is_true = true;

	steady_for_each_member(&books, member)
	{
		const struct steady_demand *demand = &member->demand;

		steady_load_add(&load, &member->cost);
		if (demand->shift)
			prices[demand->writes] = steady_max(
				prices[demand->writes], steady_period_price(demand, demand->shift));
		if (member->quota) {
			sums[member->quota - quotas].time_ns += member->cost.time_ns;
			sums[member->quota - quotas].memory += member->claim;
		}
		is_true &= !member->next || 8 * steady_charged_rate(&member->next->demand) <=
						    9 * steady_charged_rate(demand);
	}
	for (int i = 0; i < 2; i++)
		is_true &= prices[i] == books.bids[i].price &&
			   sums[i].time_ns == quotas[i].time_ns &&
			   sums[i].memory == quotas[i].memory;
	return is_true && IS_SAME(load, books.load) && load.memory <= scene.memory_limit;
}

TEST(nothing_overflows_and_the_sums_stay_true_at_the_extremes)
{
	__u64 admitted = 0;

	for (int round = 0; round < 400; round++) {
		struct steady_curve profile;

		srand48(round);
		invent_curve();
		open_books(invent_terms(), extreme(1 << 20, 1ULL << 46));
		for (int step = 0; step < 150; step++) {
			take_step();
			ASSERT_TRUE(books_are_true())
			TH_LOG("in round %d, at step %d", round, step);
		}

		profile = curve;
		steady_curve_slow_down(&curve, &profile, extreme(101, STEADY_SLOWNESS_MAX));
		ASSERT_EQ(NULL, steady_curve_check(&curve));
		steady_books_reprice(&books, &scene);
		steady_books_cycle(&books, &scene);
		ASSERT_TRUE(books_are_true()) TH_LOG("in round %d", round);
		admitted += books.arrivals;
	}
	EXPECT_LT(4000, admitted);
}

TEST_HARNESS_MAIN
