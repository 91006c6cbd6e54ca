#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Periods, variable rates and groups keep the same promises.
# test: usually=6.12 timeout=600
# test: cases=combination,statistical,schedule,group,runs
exec run-cases "$@"
