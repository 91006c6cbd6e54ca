// SPDX-License-Identifier: GPL-2.0
/* No data is lost, with streams, without them, or when they lose their disk. */
// test: usually=6.1 debug program=fio
#include "cases/integrity.h"
#include "cases/lifetime.h"

TEST_HARNESS_MAIN
