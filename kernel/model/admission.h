/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_MODEL_ADMISSION_H
#define STEADY_MODEL_ADMISSION_H

#include "combination.h"
#include "judge.h"
#include "reservation.h"

/* An empty admission state. steady_default_params() gives a start for @params. */
void steady_model_init(struct steady_admission *admission, const struct steady_params *params);

void steady_model_release(struct steady_admission *admission, const struct steady_env *env,
			  struct steady_reservation *reservation);

/* An administrator's change, unless the reservations would not fit. Returns whether it is made. */
bool steady_model_set_params(struct steady_admission *admission, const struct steady_env *env,
			     const struct steady_params *params);

/* The curve has changed where it lies. The reservations are costed again, and may no longer fit. */
void steady_model_reprice(struct steady_admission *admission, const struct steady_env *env);

/* Whether they leave @percent of the cycle to best effort. */
bool steady_model_leave_share(const struct steady_admission *admission, __u32 percent);

/* A cycle of @length_ns begins: picks its reservations. This touches nothing that disks share. */
void steady_model_pick(struct steady_admission *admission, const struct steady_env *env);

/* The same, followed by steady_combination_step(). */
void steady_model_cycle(struct steady_admission *admission, const struct steady_env *env);

/* Takes the next reservation whose cost has changed, or NULL. Nobody has to ask. */
struct steady_reservation *steady_model_next_change(struct steady_admission *admission);

#endif
