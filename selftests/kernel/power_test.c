// SPDX-License-Identifier: GPL-2.0
/* A power cut takes no more of a recording than its bound on loss. */
// test: usually=6.12 program=e2fsck program=xfs_repair module=cts module=sha512
#include "cases/loss.h"
#include "cases/features.h"

TEST_HARNESS_MAIN
