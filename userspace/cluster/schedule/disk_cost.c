// SPDX-License-Identifier: GPL-2.0
/* What a disk asks for a fragment, by the model's arithmetic, in a form that other nodes can use. */
#include "cluster/schedule/admission.h"
#include "model/budget.h"
#include "model/demand_table.h"

#define PROBE_BYTES (512 * KIB)

static struct steady_layout layout_of(const struct steady_curve *curve, struct bands bands)
{
	const uint64_t band = curve->capacity / STRIPE_BANDS;
	const struct steady_fragment file = { 0, bands.first * band,
					      MAX((bands.last - bands.first + 1) * band, 1) };
	struct steady_layout layout;

	steady_layout_init(&layout, &file, 1, false);
	return layout;
}

/* Admission keeps a share, a margin and some seeks back. The rest is found by filling a cycle. */
static uint64_t cycle_room_ns(const struct steady_params *params)
{
	const struct steady_layout layout = layout_of(params->curve, ALL_BANDS);
	const struct steady_demand demand = { PROBE_BYTES, .mean_rate = PROBE_BYTES / 8,
					      .scheduled = true, .bursts = true,
					      .piece_bytes = PROBE_BYTES };
	const struct steady_cost cost = steady_stream_cost(params, &layout, &demand);
	const struct steady_table_entry probe = { .mib_ns = steady_mib_ns(params, &layout),
						  .access_ns = steady_access_ns(params) };
	uint64_t usable_ns = steady_usable_ns(params, params->cycle_ns), reserved_ns = 0;
	struct steady_load load = { 0 };

	if (steady_limits_user_time(params))
		usable_ns = usable_ns * params->user_time_percent / 100;
	while (reserved_ns < usable_ns && load.streams < STEADY_STREAMS_MAX) {
		steady_load_add(&load, &cost);
		reserved_ns = steady_load_budget(params, &load).reserved_ns;
	}
	return steady_scale(steady_table_entry_cost_ns(&probe, PROBE_BYTES) * load.turns /
				    STEADY_TURN_CYCLES,
			    usable_ns, MAX(reserved_ns, 1));
}

/* A disk that fills up stretches its cycle. */
struct disk_cost disk_cost_of(const struct steady_params *params, int64_t round_ns)
{
	struct disk_cost cost = { .access_us = howmany(steady_access_ns(params), NSEC_PER_USEC) };
	struct steady_params full = *params;

	full.cycle_ns = params->adaptive ? params->cycle_max_ns : params->cycle_ns;
	cost.round_us =
		MAX(steady_scale(cycle_room_ns(&full), round_ns, full.cycle_ns) / NSEC_PER_USEC, 1);
	for (unsigned int band = 0; band < STRIPE_BANDS; band++) {
		const struct steady_layout layout =
			layout_of(params->curve, (struct bands){ band, band });

		cost.mib_us[band] = howmany(steady_mib_ns(params, &layout), NSEC_PER_USEC);
	}
	return cost;
}

struct price disk_cost_price(const struct disk_cost *cost, struct bands bands)
{
	struct price price = { .access_us = cost->access_us };

	for (unsigned int band = bands.first; band <= bands.last; band++)
		price.mib_us = MAX(price.mib_us, cost->mib_us[band]);
	return price;
}
