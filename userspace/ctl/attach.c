// SPDX-License-Identifier: GPL-2.0
#include "ctl/command.h"

const struct command attach_command = { .name = "attach", .summary = "" };
