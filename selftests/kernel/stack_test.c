// SPDX-License-Identifier: GPL-2.0
/* Streams on device-mapper and md. */
// test: usually=6.1 timeout=600 program=mdadm
#include "cases/stack.h"
#include "cases/legs.h"

TEST_HARNESS_MAIN
