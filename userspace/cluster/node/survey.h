/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_NODE_SURVEY_H
#define STEADY_NODE_SURVEY_H

#include "cluster/protocol/member.h"
#include "cluster/stripe/depot.h"

/* Gives @member each depot, with the tariff that its disk's profile and settings make. */
enum exit_status survey_depots(const struct depots *depots, struct member *member);

#endif
