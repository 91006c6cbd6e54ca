// SPDX-License-Identifier: GPL-2.0
/* The same holds on two CPUs. */
// test: debug clock=wall program=fio
#include "cases/race.h"

TEST_HARNESS_MAIN
