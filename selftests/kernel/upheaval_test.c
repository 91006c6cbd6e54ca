// SPDX-License-Identifier: GPL-2.0
/* A few rounds of each upheaval. `make soak` has hundreds. */
// test: usually=debug clock=wall timeout=1200 program=fio program=e2fsck
#define ROUNDS 8
#include "cases/upheaval.h"

FIXTURE_VARIANT_ADD(upheaval, ext4){ &partitioned_disk };

TEST_HARNESS_MAIN
