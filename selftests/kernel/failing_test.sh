#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A disk that does not keep to its profile.
# test: usually=6.12 timeout=600 program=fio
# test: cases=failing,overload,waiting
exec run-cases -V large_fixed -V large_adaptive -V large_hurrying "$@"
