// SPDX-License-Identifier: GPL-2.0
/* An admitted stream gets its rate, whatever it and others do. */
// test: usually=6.12 timeout=600
#include "cases/admission.h"
#include "cases/reader.h"
#include "cases/buffer.h"
#include "cases/isolation.h"
#include "cases/mapped.h"
#include "cases/overlay.h"

TEST_HARNESS_MAIN
