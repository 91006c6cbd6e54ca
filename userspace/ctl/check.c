// SPDX-License-Identifier: GPL-2.0
#include "ctl/command.h"

const struct command check_command = { .name = "check", .summary = "" };
