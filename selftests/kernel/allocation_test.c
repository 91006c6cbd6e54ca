// SPDX-License-Identifier: GPL-2.0
/* Allocations fail. */
// test: kernel=debug timeout=900
#include "cases/allocation.h"

TEST_HARNESS_MAIN
