// SPDX-License-Identifier: GPL-2.0
/* The cases of a failing disk at the benchmark's scale. */
// test: long usually=6.12 timeout=3000 memory=4096
#include "../kernel/cases/overload.h"

FIXTURE_VARIANT_ADD(overload, fixed){ &large_disk, MB, true, false };
FIXTURE_VARIANT_ADD(overload, adaptive){ &large_disk, MB, false, false };
FIXTURE_VARIANT_ADD(overload, hurrying){ &large_disk, MB, false, true };

TEST_HARNESS_MAIN
