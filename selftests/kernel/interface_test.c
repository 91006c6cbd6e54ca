// SPDX-License-Identifier: GPL-2.0
/* The module keeps to <linux/steady.h> and docs/sysfs.md. */
// test: usually=6.12 timeout=600 memory=2560 program=debugfs
#include "cases/ioctl.h"
#include "cases/curve.h"
#include "cases/refusal.h"
#include "cases/stream.h"
#include "cases/sysfs.h"
#include "cases/event.h"
#include "cases/listen.h"
#include "cases/tied.h"

TEST_HARNESS_MAIN
