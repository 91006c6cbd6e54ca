/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_MODEL_COMBINATION_H
#define STEADY_MODEL_COMBINATION_H

#include "types.h"

/* Trades memory for disk time, or back, in a cycle whose reservations have just been picked. */
void steady_combination_step(struct steady_admission *admission, const struct steady_env *env);

/*
 * Shortens periods and then the cycle, as far as disk time allows, until @domain has no
 * more than @memory; or for NULL, until the disk has.
 */
void steady_model_give_back(struct steady_admission *admission, const struct steady_env *env,
			    const struct steady_domain *domain, __u64 memory);

#endif
