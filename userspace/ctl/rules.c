// SPDX-License-Identifier: GPL-2.0
#include "ctl/command.h"

const struct command rules_command = { .name = "rules", .summary = "" };
