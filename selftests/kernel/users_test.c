// SPDX-License-Identifier: GPL-2.0
/* Users cannot harm each other. */
// test: usually=6.1
#include "cases/users.h"

TEST_HARNESS_MAIN
