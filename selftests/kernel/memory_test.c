// SPDX-License-Identifier: GPL-2.0
/* Buffers get nothing killed, and keep no memory from being moved. */
// test: memory=512
#include "cases/cgroup.h"
#include "cases/pressure.h"

TEST_HARNESS_MAIN
