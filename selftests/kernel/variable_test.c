// SPDX-License-Identifier: GPL-2.0
/* Periods, variable rates and groups keep the same promises. */
// test: usually=6.12 timeout=600
#include "cases/combination.h"
#include "cases/statistical.h"
#include "cases/schedule.h"
#include "cases/group.h"
#include "cases/runs.h"
#include "cases/bursts.h"

TEST_HARNESS_MAIN
