#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# An admitted write or O_DIRECT stream gets its rate, and leaves tidy files.
# test: cases=writer,times,space,move,direct
exec run-cases "$@"
