// SPDX-License-Identifier: GPL-2.0
/*
 * How much of a disk one user may reserve.
 *
 * Its time is that of its streams, and their part of the seeks and the margin. Its
 * memory is what they would have on a lightly loaded disk. Longer periods and cycles
 * take more, but they are the disk's choice, and are given up for a newcomer.
 */
#include "quota.h"

__u64 steady_quota_claim(const struct steady_admission *admission,
			 const struct steady_demand *demand)
{
	struct steady_demand plain = *demand;

	plain.shift = 0;
	return steady_buffer_size(admission->rest_ns, &plain);
}

bool steady_quota_has_time(const struct steady_quota *quota, const struct steady_params *params,
			   const struct steady_cost *cost, const struct steady_load *load,
			   const struct steady_budget *budget)
{
	__u64 own = steady_min(quota->time_ns + cost->time_ns, load->time_ns);
	__u64 most = steady_scale(steady_usable_ns(params, params->cycle_ns),
				  params->user_time_percent, 100);

	return !steady_limits_user_time(params) || !own ||
	       steady_scale(budget->reserved_ns, own, load->time_ns) <= most;
}

bool steady_quota_has_memory(const struct steady_quota *quota, const struct steady_env *env,
			     __u64 claim)
{
	return env->user_memory_percent == 100 ||
	       quota->memory_elsewhere + quota->memory + claim <=
		       steady_scale(env->memory_limit, env->user_memory_percent, 100);
}
