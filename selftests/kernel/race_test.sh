#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The same holds on two CPUs.
# test: usually=6.1 debug clock=wall program=fio
# test: cases=race
exec run-cases "$@"
