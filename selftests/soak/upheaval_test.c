// SPDX-License-Identifier: GPL-2.0
// test: long usually=debug clock=wall timeout=10000 program=fio program=e2fsck
#define ROUNDS 200
#include "../kernel/cases/upheaval.h"

FIXTURE_VARIANT_ADD(upheaval, ext4){ &partitioned_disk };

TEST_HARNESS_MAIN
