// SPDX-License-Identifier: GPL-2.0
/*
 * The cost of one stream.
 *
 * Take 1 MB/s and a 1 s cycle on a disk of 7200 rpm. The IO is 1 MB. Where the
 * disk moves 200 MB/s it takes 5 ms, after 1 ms for the shortest seek and a
 * rotational delay of 0 to 8.3 ms. The mean curve says 10.2 ms and the minimum
 * curve 14.3 ms. The seek from the stream before is a cost of the sweep; see
 * budget.c.
 *
 * Each break in the file adds a seek and a rotation to the IO that meets it.
 * The conservative policy reserves for the file's worst IO in every turn. The
 * mean policy reserves for the mean of its worst stretch of SMOOTHING turns,
 * and hands what a single IO may take beyond that to the disk's margin, as
 * variance. So a film with a break every 128 MB pays for an eighth of a seek,
 * and one with a break every 128 kB pays for all eight.
 *
 * A stream with a period of several cycles moves as much more in a turn, and pays
 * for one such turn over all of them. That saves its other rotations.
 *
 * One that reads in bursts pays for a turn of the size of a burst, as often as it has one.
 * A title that is striped over four disks thus costs each a quarter of what it would cost one.
 *
 * A write stream's file has no place yet, and the next segment may lie anywhere,
 * so it pays for the slowest zone. Its space is allocated far ahead, so it has
 * next to no breaks. It also pays for the metadata that is its alone. The commits
 * that make its data last are shared, and are a cost of the disk, unless it wants
 * a tighter bound on loss than its turns give. Then it pays for a write and a commit
 * of its own twice in each such bound.
 *
 * A disk of a stripe pays for the whole positioning and its share of the transfer. A
 * mirror pays for everything, since it may be the one that is read.
 */
#include "cost.h"

#define SMOOTHING	8
#define IO_ALIGN	4096ULL

/* The profile may be wrong by as much as its own measurements vary, within these bounds. */
#define DOUBT_MIN_PERCENT	1
#define DOUBT_MAX_PERCENT	3

/*
 * The flusher comes by within 30 s, and beside a bulk writer about this often. It writes a
 * recording's inode, and the page that is still being filled, which then has to be written again.
 */
#define FLUSHER_NS	(20 * STEADY_NS_PER_S)
#define FLUSHER_WRITES	2

/* The write and the commit for a tight bound each wait for a tick and for the drive's queue. */
#define TIGHT_WAIT_NS	(80 * STEADY_NS_PER_MS)

/* Above every cycle, and low enough for sums of squares to stay in 64 bits. */
#define TIME_MAX_NS	(20 * STEADY_NS_PER_S)

#define SECONDARY_DETOUR_DIVISOR	2

/* An IO of this size is nearly all transfer. */
#define LONG_IO_MIB	16

/* The turns of a full sweep are about this part of the disk apart. */
#define SWEEP_GAP_DIVISOR	32

/* A burst is read with the whole of its second, and then waits for its reader. */
#define BURST_SPAN_NS		(STEADY_NS_PER_S + STEADY_BURST_HELD_NS)

struct steady_params steady_default_params(void)
{
	return (struct steady_params){
		.cycle_ns = STEADY_NS_PER_S,
		.share_percent = 10,
		.policy = STEADY_POLICY_MEAN,
		.adaptive = true,
		.cycle_min_ns = 250 * STEADY_NS_PER_MS,
		.cycle_max_ns = 2 * STEADY_NS_PER_S,
		.loss_ns = 12 * STEADY_NS_PER_S,
		.user_time_percent = STEADY_USER_PERCENT,
		.user_streams = STEADY_STREAMS_MAX * STEADY_USER_PERCENT / 100,
	};
}

static __u64 capped(__u64 time_ns)
{
	return steady_min(time_ns, TIME_MAX_NS);
}

static __u64 product_us(__u64 a_ns, __u64 b_ns)
{
	return steady_div(capped(a_ns), STEADY_NS_PER_US) *
	       steady_div(capped(b_ns), STEADY_NS_PER_US);
}

/* The time that breaks add to one IO, as a mean over the worst @ios IOs in a row. */
static __u64 breaks_ns(const struct steady_curve *curve, enum steady_case which,
		       const struct steady_layout *layout, __u64 io_bytes, __u64 ios)
{
	struct steady_breaks breaks = steady_layout_breaks(layout, io_bytes * ios);
	__u64 distance, time;

	if (!breaks.count)
		return 0;

	/* Seek time is concave, so seeks of equal length are the worst case. */
	distance = steady_div(breaks.distance, breaks.count);
	time = steady_min(breaks.count, 1ULL << 30) *
	       steady_curve_access_ns(curve, which, distance);

	/* An IO that met a break leaves the head off the sweep's path. */
	time += steady_min(breaks.count, ios) * steady_curve_travel_ns(curve, distance);
	return capped(steady_div(time, ios));
}

static __u8 band(const struct steady_curve *curve, __u64 offset)
{
	return steady_scale(steady_min(offset, curve->capacity - 1), STEADY_BANDS, curve->capacity);
}

/* Rotational delay is uniform over +/- @spread, and @more_ns is spent on further such delays. */
static __u64 rotation_variance(__u64 spread, __u64 more_ns)
{
	return steady_div(product_us(spread, spread + more_ns), 3);
}

static __u64 doubt_ns(__u64 turn_ns, __u64 spread_ns)
{
	return steady_min(steady_max(spread_ns, steady_scale(turn_ns, DOUBT_MIN_PERCENT, 100)),
			  steady_scale(turn_ns, DOUBT_MAX_PERCENT, 100));
}

/* The part of an IO that the disk has: as a mean, or at worst. */
static __u64 share_bytes(const struct steady_stripe *stripe, enum steady_case which, __u64 bytes)
{
	__u64 share = steady_scale(bytes, stripe->share, STEADY_SHARE_WHOLE);

	if (!stripe->share)
		return bytes;
	if (which == STEADY_CASE_WORST)
		share += steady_min(stripe->grain, bytes);
	return steady_min(steady_max(share, IO_ALIGN), bytes);
}

static __u64 io_ns(const struct steady_curve *curve, enum steady_case which,
		   const struct steady_stripe *stripe, __u64 bytes, __u64 first, __u64 last)
{
	return capped(
		steady_curve_io_ns(curve, which, share_bytes(stripe, which, bytes), first, last));
}

static void add_reads(struct steady_cost *cost, const struct steady_curve *curve,
		      const struct steady_layout *layout)
{
	__u64 first = layout->growing ? 0 : layout->first;
	__u64 last = layout->growing ? curve->capacity - 1 : layout->last;
	__u64 bytes = cost->io_bytes;
	__u64 mean = io_ns(curve, STEADY_CASE_MEAN, &layout->stripe, bytes, first, last);
	__u64 worst = io_ns(curve, STEADY_CASE_WORST, &layout->stripe, bytes, first, last);
	__u64 usual = breaks_ns(curve, STEADY_CASE_MEAN, layout, bytes, SMOOTHING);
	__u64 burst = breaks_ns(curve, STEADY_CASE_MEAN, layout, bytes, 1);

	cost->turn_peak_ns = worst + breaks_ns(curve, STEADY_CASE_WORST, layout, bytes, 1);

	/* Data that is yet to be written may begin a new fragment in each IO. */
	if (layout->growing) {
		usual += steady_curve_access_ns(curve, STEADY_CASE_MEAN, 0);
		cost->turn_peak_ns +=
			steady_curve_access_ns(curve, STEADY_CASE_WORST, curve->capacity);
	}

	cost->turn_ns = mean + usual;
	cost->doubt_ns = doubt_ns(capped(cost->turn_ns), steady_excess(cost->turn_peak_ns, mean));
	cost->first_band = band(curve, first);
	cost->last_band = band(curve, last);

	/* The breaks vary most if an IO meets the whole @burst or none of it. */
	cost->variance = rotation_variance(steady_excess(worst, mean), usual) +
			 product_us(steady_excess(burst, usual), usual);
}

__u64 steady_mib_ns(const struct steady_params *params, const struct steady_layout *layout)
{
	struct steady_cost cost = { .io_bytes = (__u64)LONG_IO_MIB << 20 };
	const struct steady_curve_seek *access = &params->curve->seeks[0];

	add_reads(&cost, params->curve, layout);
	if (params->policy == STEADY_POLICY_CONSERVATIVE)
		cost.turn_ns = steady_excess(cost.turn_peak_ns, access->max_ns);
	else
		cost.turn_ns = steady_excess(cost.turn_ns, access->mean_ns);
	return steady_div(capped(cost.turn_ns + cost.doubt_ns), LONG_IO_MIB) + 1;
}

__u64 steady_access_ns(const struct steady_params *params)
{
	bool worst = params->policy == STEADY_POLICY_CONSERVATIVE;

	return steady_curve_access_ns(params->curve, worst ? STEADY_CASE_WORST : STEADY_CASE_MEAN,
				      steady_div(params->curve->capacity, SWEEP_GAP_DIVISOR));
}

static __u64 whole_pages(__u64 bytes)
{
	return (steady_excess(bytes, 1) | (IO_ALIGN - 1)) + 1;
}

static __u64 per_cycle(__u64 each, __u64 turns)
{
	return steady_scale(each, turns, STEADY_TURN_CYCLES);
}

static void add_bursts(struct steady_cost *cost, const struct steady_params *params,
		       const struct steady_layout *layout, const struct steady_demand *demand)
{
	struct steady_cost piece = { .io_bytes = whole_pages(demand->piece_bytes) };
	__u64 turns = steady_scale(demand->mean_rate, STEADY_TURN_CYCLES * params->cycle_ns,
				   STEADY_NS_PER_S);

	add_reads(&piece, params->curve, layout);
	cost->turns = steady_div(turns, demand->piece_bytes) + 1;
	cost->turn_ns = per_cycle(capped(piece.turn_ns), cost->turns);
	cost->turn_peak_ns = per_cycle(capped(piece.turn_peak_ns), cost->turns);
	cost->doubt_ns = capped(per_cycle(piece.doubt_ns, cost->turns));
	cost->variance = steady_min(per_cycle(piece.variance, steady_min(cost->turns, 1U << 20)),
				    product_us(TIME_MAX_NS, TIME_MAX_NS));
	cost->first_band = piece.first_band;
	cost->last_band = piece.last_band;
}

static __u64 write_ns(const struct steady_curve *curve, enum steady_case which, __u64 bytes)
{
	return capped(steady_curve_io_ns(curve, which, bytes, 0, curve->capacity - 1)) +
	       capped(steady_curve_write_extra_ns(curve, which, bytes));
}

/* A write that leaves the sweep and comes back. */
static __u64 detour_ns(const struct steady_curve *curve, enum steady_case which, __u64 bytes)
{
	return write_ns(curve, which, bytes) + 2 * steady_curve_random_travel_ns(curve);
}

__u64 steady_commit_cost_ns(const struct steady_params *params)
{
	__u64 flush = params->write_cache ? steady_curve_flush_ns(params->curve) : 0;

	/* The journal's blocks and then its commit record, with a flush after each. */
	return 2 * (detour_ns(params->curve, STEADY_CASE_MEAN, IO_ALIGN) + flush);
}

static __u64 bound_ns(const struct steady_params *params, const struct steady_demand *demand)
{
	__u64 longest = params->adaptive ? params->loss_ns : steady_span_ns(params, 0);

	return demand->loss_ns ? steady_min(demand->loss_ns, longest) : longest;
}

static bool is_tight(const struct steady_params *params, const struct steady_demand *demand)
{
	return demand->writes &&
	       bound_ns(params, demand) < steady_loss_needed_ns(params, demand->shift);
}

/* A stream with a tight bound is written and committed when half of that has passed. */
static __u64 round_ns(const struct steady_params *params, const struct steady_demand *demand,
		      enum steady_case which)
{
	__u64 bytes = steady_scale(demand->rate, bound_ns(params, demand), 2 * STEADY_NS_PER_S);

	return capped(detour_ns(params->curve, which, bytes) + steady_commit_cost_ns(params));
}

bool steady_loss_is_reachable(const struct steady_params *params,
			      const struct steady_demand *demand)
{
	return !is_tight(params, demand) ||
	       2 * (TIGHT_WAIT_NS + round_ns(params, demand, STEADY_CASE_WORST)) <=
		       bound_ns(params, demand);
}

static __u64 turn_write_ns(const struct steady_curve *curve, enum steady_case which,
			   const struct steady_stripe *stripe, __u64 bytes)
{
	return write_ns(curve, which, share_bytes(stripe, which, bytes)) +
	       stripe->detours * detour_ns(curve, which, IO_ALIGN);
}

static void add_writes(struct steady_cost *cost, const struct steady_params *params,
		       const struct steady_stripe *stripe, const struct steady_demand *demand)
{
	const struct steady_curve *curve = params->curve;
	__u64 bytes = cost->io_bytes;
	__u64 mean = turn_write_ns(curve, STEADY_CASE_MEAN, stripe, bytes);
	__u64 worst = turn_write_ns(curve, STEADY_CASE_WORST, stripe, bytes);
	__u64 step = steady_max(STEADY_ALLOCATION_BYTES, STEADY_ALLOCATION_CYCLES * bytes);

	/* The flusher's writes need no long seek. An allocation reads a map, and leaves a break. */
	cost->journal_ns =
		steady_scale(FLUSHER_WRITES * write_ns(curve, STEADY_CASE_MEAN, IO_ALIGN),
			     params->cycle_ns, FLUSHER_NS) +
		steady_scale(detour_ns(curve, STEADY_CASE_MEAN, IO_ALIGN), bytes >> demand->shift,
			     step);

	cost->tight = is_tight(params, demand);
	cost->loss_ns = bound_ns(params, demand);
	if (cost->tight)
		cost->journal_ns += steady_scale(round_ns(params, demand, STEADY_CASE_MEAN),
						 2 * params->cycle_ns,
						 steady_max(cost->loss_ns, STEADY_NS_PER_MS));

	/*
	 * Recordings that all lie in the slowest zone need few of the seeks that they are charged.
	 */
	cost->doubt_ns = doubt_ns(mean, 0);
	cost->turn_ns = mean;
	cost->turn_peak_ns = worst;
	cost->variance = rotation_variance(steady_excess(worst, mean), 0);
	cost->last_band = STEADY_BANDS - 1;
}

__u64 steady_buffer_size(__u64 cycle_ns, const struct steady_demand *demand)
{
	__u64 rate = demand->scheduled ? demand->mean_rate : demand->rate;
	__u64 cycle_bytes = steady_scale(rate, cycle_ns, STEADY_NS_PER_S);

	if (demand->direct)
		return 0;
	return (cycle_bytes << demand->shift) + cycle_bytes +
	       (demand->bursts ? steady_scale(rate, BURST_SPAN_NS, STEADY_NS_PER_S) : 0) +
	       steady_scale(demand->rate, steady_early_ns(demand), STEADY_NS_PER_S) +
	       2 * STEADY_BUFFER_EDGE;
}

struct steady_cost steady_stream_cost(const struct steady_params *params,
				      const struct steady_layout *layout,
				      const struct steady_demand *demand)
{
	unsigned int shift = demand->shift;
	__u64 bytes = steady_scale(steady_charged_rate(demand), params->cycle_ns << shift,
				   STEADY_NS_PER_S);
	struct steady_cost cost = {
		.io_bytes = whole_pages(bytes),
		.turns = STEADY_TURN_CYCLES >> shift,
		.memory = steady_buffer_size(params->cycle_ns, demand),
		.direct = demand->direct,
		.pins_cycle = demand->direct && !demand->is_secondary,
		.scheduled = demand->scheduled,
		.shift = shift,
	};

	if (demand->writes)
		add_writes(&cost, params, &layout->stripe, demand);
	else if (demand->bursts)
		add_bursts(&cost, params, layout, demand);
	else
		add_reads(&cost, params->curve, layout);

	/*
	 * A secondary's IO comes in another disk's time, and so does not always fall in with the
	 * sweep.
	 */
	if (demand->is_secondary)
		cost.doubt_ns +=
			steady_curve_random_travel_ns(params->curve) / SECONDARY_DETOUR_DIVISOR;

	cost.turn_ns = capped(cost.turn_ns);
	cost.turn_peak_ns = capped(steady_max(cost.turn_peak_ns, cost.turn_ns));
	if (params->policy == STEADY_POLICY_CONSERVATIVE && !demand->statistical) {
		cost.turn_ns = cost.turn_peak_ns;
		cost.variance = 0;
	}

	cost.journal_ns = capped(cost.journal_ns);
	cost.time_ns = (cost.turn_ns >> shift) + cost.journal_ns;
	cost.peak_ns = (cost.turn_peak_ns >> shift) + cost.journal_ns;
	cost.doubt_ns >>= shift;
	cost.variance >>= shift;
	return cost;
}
