/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_NODE_DEPOT_COSTS_H
#define STEADY_NODE_DEPOT_COSTS_H

#include "cluster/protocol/member.h"
#include "cluster/stripe/depot.h"

/* Gives @member each depot, with the cost that its disk's profile and settings make. */
enum exit_status depot_costs_find(const struct depots *depots, struct member *member);

#endif
