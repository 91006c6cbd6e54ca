/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_MODEL_QUOTA_H
#define STEADY_MODEL_QUOTA_H

#include "types.h"

/* The memory that @demand counts for in its user's quota, without a schedule's peaks. */
__u64 steady_quota_claim(const struct steady_admission *admission,
			 const struct steady_demand *demand);

/* The memory that the peaks of all schedules take. */
static inline __u64 steady_peak_memory(const struct steady_budget *budget,
				       const struct steady_load *load)
{
	return steady_excess(budget->memory, load->memory);
}

/* Whether @quota has room for a stream of @cost, with which the disk has @load and @budget. */
bool steady_quota_has_time(const struct steady_quota *quota, const struct steady_params *params,
			   const struct steady_cost *cost, const struct steady_load *load,
			   const struct steady_budget *budget);

/* Whether it has room for a @claim. */
bool steady_quota_has_memory(const struct steady_quota *quota, const struct steady_env *env,
			     __u64 claim);

#endif
