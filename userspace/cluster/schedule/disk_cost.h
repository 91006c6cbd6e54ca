/* SPDX-License-Identifier: GPL-2.0 */
/* What a disk asks for a fragment, by the model's arithmetic, in a form that other nodes can use. */
#ifndef STEADY_SCHEDULE_DISK_COST_H
#define STEADY_SCHEDULE_DISK_COST_H

#include "model/cost.h"
#include "cluster/stripe/stripe.h"

struct price {
	uint32_t access_us, mib_us;
};

/* All zero for a disk that has not been profiled. */
struct disk_cost {
	/* The disk time that fragments may take in a round. */
	uint32_t round_us;
	uint32_t access_us;
	uint32_t mib_us[STRIPE_BANDS];
};

struct disk_cost disk_cost_of(const struct steady_params *params, int64_t round_ns);

/* For a file that lies in those bands. */
struct price disk_cost_price(const struct disk_cost *cost, struct bands bands);

#endif
