/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_STRIPE_CUT_H
#define STEADY_STRIPE_CUT_H

#include "cluster/stripe/head.h"

/* Gives @head, which has only its index, a fragment for each round. Comes with a reason if it fails. */
bool cut_rounds(struct head *head, int64_t round_ns, struct error_text *why);

#endif
