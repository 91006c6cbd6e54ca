// SPDX-License-Identifier: GPL-2.0
#include "ctl/command.h"

const struct command metrics_command = { .name = "metrics", .summary = "" };
