// SPDX-License-Identifier: GPL-2.0
/* A disk that does not keep to its profile. */
// test: usually=6.12 timeout=600 program=fio
#include "cases/failing.h"
#include "cases/overload.h"
#include "cases/waiting.h"

FIXTURE_VARIANT_ADD(overload, fixed){ &slow_disk, 400 * KB, true, true };
FIXTURE_VARIANT_ADD(overload, adaptive){ &slow_disk, 400 * KB, false, false };

TEST_HARNESS_MAIN
