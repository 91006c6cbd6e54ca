#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The cases of a failing disk at the benchmark's scale.
# test: long usually=6.12 timeout=3000 memory=4096
# test: cases=overload
exec run-cases -V fixed -V adaptive "$@"
