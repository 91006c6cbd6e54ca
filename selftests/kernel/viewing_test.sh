#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A stream follows its reader through opens, processes and files.
# test: debug timeout=400
# test: cases=viewing
exec run-cases "$@"
