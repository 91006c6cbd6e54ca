// SPDX-License-Identifier: GPL-2.0
/* An admitted write or O_DIRECT stream gets its rate, and leaves tidy files. */
#include "cases/writer.h"
#include "cases/times.h"
#include "cases/space.h"
#include "cases/move.h"
#include "cases/direct.h"

TEST_HARNESS_MAIN
