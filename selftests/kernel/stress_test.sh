#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A few rounds of each stress case. `make soak` has hundreds.
# test: usually=debug clock=wall timeout=1200 program=fio program=e2fsck
# test: cases=stress
exec run-cases "$@"
