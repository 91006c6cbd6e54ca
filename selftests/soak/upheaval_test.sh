#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Hundreds of rounds of each upheaval.
# test: long usually=debug clock=wall timeout=10000 program=fio program=e2fsck
# test: cases=upheaval
ROUNDS=200 exec run-cases "$@"
