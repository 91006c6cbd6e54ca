// SPDX-License-Identifier: GPL-2.0
#include "ctl/command.h"

const struct command run_command = { .name = "run", .summary = "" };
