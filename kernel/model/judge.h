/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_MODEL_JUDGE_H
#define STEADY_MODEL_JUDGE_H

#include "types.h"

/* Answers as steady_model_admit() would, always with a rate_fit, and changes nothing. */
struct steady_verdict steady_model_query(const struct steady_admission *admission,
					 const struct steady_env *env,
					 const struct steady_reservation *reservation);

/*
 * Admits @reservation unless the verdict is a refusal. That may split others, or shrink the cycle.
 */
struct steady_verdict steady_model_admit(struct steady_admission *admission,
					 const struct steady_env *env,
					 struct steady_reservation *reservation);

/* Gives a reservation other rates or another file, likewise. What costs no more is not refused. */
struct steady_verdict steady_model_modify(struct steady_admission *admission,
					  const struct steady_env *env,
					  struct steady_reservation *reservation,
					  const struct steady_demand *demand,
					  const struct steady_layout *layout);

/* Reserves a reservation's schedule from @offset on, likewise. After a refusal it is as it was. */
struct steady_verdict steady_model_reschedule(struct steady_admission *admission,
					      const struct steady_env *env,
					      struct steady_reservation *reservation, __u64 offset);

/*
 * The same with another @schedule and @layout. The reservation's table entry then points to that
 * schedule.
 */
struct steady_verdict steady_model_replan(struct steady_admission *admission,
					  const struct steady_env *env,
					  struct steady_reservation *reservation,
					  const struct steady_schedule *schedule, __u64 offset,
					  const struct steady_layout *layout);

#endif
