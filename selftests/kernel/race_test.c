// SPDX-License-Identifier: GPL-2.0
/* The same holds on two CPUs. */
// test: usually=6.1 debug clock=wall program=fio
#include "cases/race.h"

TEST_HARNESS_MAIN
