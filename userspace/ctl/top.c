// SPDX-License-Identifier: GPL-2.0
#include "ctl/command.h"

const struct command top_command = { .name = "top", .summary = "" };
