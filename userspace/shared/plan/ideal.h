/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_PLAN_IDEAL_H
#define STEADY_PLAN_IDEAL_H

#include <stdint.h>

#include <linux/steady.h>

#include "shared/util/report.h"

/* The curve of a disk on which every IO takes @access_ns, and then runs at @bandwidth. */
enum exit_status ideal_curve(uint64_t bandwidth, uint64_t access_ns, struct steady_curve *curve);

#endif
