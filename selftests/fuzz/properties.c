// SPDX-License-Identifier: GPL-2.0
/* What holds of kernel/model/ for any disk, any terms and any streams. Each round is its own seed. */
#include <math.h>
#include <stdlib.h>

#include <kselftest_harness.h>

#include "model/admission.h"
#include "model/reservation.h"
#include "model/period.h"
#include "platter.h"

#define MEMBERS 2000
#define SLOTS 200

static struct steady_curve curve;
static struct steady_admission admission;
static struct steady_env env;
static struct steady_demand_table demand_table;
static struct steady_reservation reservations[MEMBERS];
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

static void open_books(struct steady_params params, __u64 memory_limit)
{
	params.curve = &curve;
	memset(reservations, 0, sizeof(reservations));
	memset(quotas, 0, sizeof(quotas));
	memset(&demand_table, 0, sizeof(demand_table));
	steady_model_init(&admission, &params);
	admission.demand_table = &demand_table;
	env = (struct steady_env){ STEADY_NS_PER_S, memory_limit, .user_memory_percent = 75 };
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
	struct steady_params params = steady_default_params();
	struct platter platter;

	srand48(round);
	platter = random_platter();
	curve = measure_platter(&platter);
	params.adaptive = false;
	params.cycle_ns = (250 + below(3750)) * STEADY_NS_PER_MS;
	params.share_percent = 5 + below(45);
	params.policy = below(2);
	open_books(params, 1ULL << 40);
	return platter;
}

static struct steady_reservation random_reader(__u64 rate_max)
{
	const __u64 bytes = 1 << 30;

	return (struct steady_reservation){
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
		reservations[count] = random_reader(rate_max);
		if (steady_model_admit(&admission, &env, &reservations[count]).refusal)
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
	const double cycle = admission.params.cycle_ns / 1e9;
	static struct visit visits[MEMBERS];
	double late = 0, worst = 0;

	for (size_t i = 0; i < count; i++)
		visits[i] = (struct visit){ reservations[i].layout.last,
					    reservations[i].demand.rate * cycle };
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

		ASSERT_TRUE(worst_lateness(&platter, count, admission.params.share_percent) < 0.25)
		TH_LOG("in round %d", round);

		/* The simulation can tell, and admission does not simply refuse much. */
		platter.turn *= 1.5;
		platter.outer_rate /= 1.5;
		platter.inner_rate /= 1.5;
		overloads += admission.params.policy == STEADY_POLICY_MEAN &&
			     worst_lateness(&platter, count, admission.params.share_percent) > 1;
	}
	EXPECT_LT(70, overloads);
}

TEST(what_is_kept_on_a_slowed_disk_never_misses)
{
	for (int round = 0; round < 100; round++) {
		struct platter platter = open_real_disk(round);
		const struct steady_curve profile = curve;
		const __u32 slowness = 120 + below(400), share = admission.params.share_percent / 2;
		const double factor = slowness / 100.0;
		size_t count = fill();

		steady_curve_slow_down(&curve, &profile, slowness);
		steady_model_reprice(&admission, &env);
		while (!steady_model_leave_share(&admission, share))
			steady_model_release(&admission, &env, &reservations[--count]);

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
		static struct steady_admission before;
		struct steady_reservation passer;
		struct steady_quota quota;
		size_t count;

		open_real_disk(round);
		count = fill();
		for (size_t i = 0; i < count; i += 2)
			steady_model_release(&admission, &env, &reservations[i]);
		while (steady_model_next_change(&admission))
			;

		before = admission;
		quota = quotas[0];
		passer = random_reader(100000);
		passer.demand.writes = below(2);
		passer.quota = &quotas[0];
		if (!steady_model_admit(&admission, &env, &passer).refusal)
			steady_model_release(&admission, &env, &passer);
		before.arrivals = admission.arrivals;
		ASSERT_TRUE(IS_SAME(before, admission) && IS_SAME(quota, quotas[0]))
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

static struct steady_params invent_terms(void)
{
	struct steady_params params = admission.params;

	params.cycle_ns = extreme(STEADY_CYCLE_MIN_MS, STEADY_CYCLE_MAX_MS) * STEADY_NS_PER_MS;
	params.cycle_max_ns = extreme(STEADY_CYCLE_MIN_MS, STEADY_CYCLE_MAX_MS) * STEADY_NS_PER_MS;
	params.cycle_min_ns = extreme(STEADY_CYCLE_MIN_MS * STEADY_NS_PER_MS, params.cycle_max_ns);
	params.loss_ns = extreme(STEADY_LOSS_MIN_MS, STEADY_LOSS_MAX_MS) * STEADY_NS_PER_MS;
	params.share_percent = extreme(1, 90);
	params.policy = below(2);
	params.write_cache = below(2);
	params.adaptive = below(3);
	params.unchecked = !below(3);
	params.user_time_percent = below(101);
	params.user_streams = STEADY_STREAMS_MAX;
	return params;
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

static struct steady_reservation invent_member(size_t index)
{
	struct steady_reservation reservation = { .demand.rate = extreme(1, STEADY_RATE_MAX) };
	struct steady_demand *demand = &reservation.demand;
	struct steady_fragment pieces[3];
	const __u32 count = below(4);

	for (__u64 i = 0, position = 0; i < count; position += pieces[i++].length)
		pieces[i] = (struct steady_fragment){ .position = position,
						      .offset = below(curve.capacity),
						      .length = extreme(512, 1ULL << 50) };
	steady_layout_init(&reservation.layout, pieces, count, below(2));
	reservation.quota = below(2) ? &quotas[below(2)] : NULL;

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
		reservation.table_entry.schedule = invent_schedule(index);
		reservation.table_entry.offset = below(2) ? extreme(1, ~0ULL >> 1) : 0;
		break;
	}
	return reservation;
}

static void take_step(void)
{
	const size_t index = below(40);
	struct steady_reservation *reservation = &reservations[index];
	struct steady_demand demand = reservation->demand;
	struct steady_params params;

	if (!reservation->link) {
		*reservation = invent_member(index);
		steady_model_admit(&admission, &env, reservation);
		return;
	}
	switch (below(6)) {
	case 0:
		steady_model_release(&admission, &env, reservation);
		break;
	case 1:
		demand.rate = extreme(demand.mean_rate ?: 1, STEADY_RATE_MAX);
		if (demand.scheduled)
			steady_model_reschedule(&admission, &env, reservation,
						extreme(1, ~0ULL >> 1));
		else
			steady_model_modify(&admission, &env, reservation, &demand,
					    &reservation->layout);
		break;
	case 2:
		params = invent_terms();
		steady_model_set_params(&admission, &env, &params);
		break;
	default:
		env.now_ns += admission.length_ns;
		steady_model_cycle(&admission, &env);
	}
}

/* The running sums, and what saves searching, are as if they were made afresh. */
static bool books_are_true(void)
{
	struct steady_load load = { .peaks = admission.load.peaks };
	struct steady_quota sums[2] = { 0 };
	const struct steady_reservation *reservation;
	__u64 prices[2] = { 0 };
	bool is_true = true;

	steady_for_each_reservation(&admission, reservation)
	{
		const struct steady_demand *demand = &reservation->demand;

		steady_load_add(&load, &reservation->cost);
		if (demand->shift)
			prices[demand->writes] = steady_max(
				prices[demand->writes], steady_period_price(demand, demand->shift));
		if (reservation->quota) {
			sums[reservation->quota - quotas].time_ns += reservation->cost.time_ns;
			sums[reservation->quota - quotas].memory += reservation->claim;
		}
		is_true &=
			!reservation->next || 8 * steady_charged_rate(&reservation->next->demand) <=
						      9 * steady_charged_rate(demand);
	}
	for (int i = 0; i < 2; i++)
		is_true &= prices[i] == admission.top_prices[i].price &&
			   sums[i].time_ns == quotas[i].time_ns &&
			   sums[i].memory == quotas[i].memory;
	return is_true && IS_SAME(load, admission.load) && load.memory <= env.memory_limit;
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
		steady_model_reprice(&admission, &env);
		steady_model_cycle(&admission, &env);
		ASSERT_TRUE(books_are_true()) TH_LOG("in round %d", round);
		admitted += admission.arrivals;
	}
	EXPECT_LT(4000, admitted);
}

TEST_HARNESS_MAIN
