// SPDX-License-Identifier: GPL-2.0
/* Streams on device-mapper and md. */
// test: timeout=600 program=mdadm
#include "cases/stack.h"
#include "cases/legs.h"

TEST_HARNESS_MAIN
