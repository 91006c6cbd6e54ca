#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Hundreds of rounds of each stress case.
# test: long usually=debug clock=wall timeout=10000 program=fio program=e2fsck
# test: cases=stress
ROUNDS=200 exec run-cases "$@"
