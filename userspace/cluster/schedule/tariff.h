/* SPDX-License-Identifier: GPL-2.0 */
/* What a disk asks for a fragment, by the model's arithmetic, in a form that other nodes can use. */
#ifndef STEADY_SCHEDULE_TARIFF_H
#define STEADY_SCHEDULE_TARIFF_H

#include "model/cost.h"
#include "cluster/stripe/stripe.h"

struct price {
	uint32_t access_us, mib_us;
};

/* All zero for a disk that has not been profiled. */
struct tariff {
	/* The disk time that fragments may take in a round. */
	uint32_t round_us;
	uint32_t access_us;
	uint32_t mib_us[STRIPE_BANDS];
};

struct tariff tariff_of(const struct steady_terms *terms, int64_t round_ns);

/* For a file that lies in those bands. */
struct price tariff_price(const struct tariff *tariff, struct bands bands);

#endif
