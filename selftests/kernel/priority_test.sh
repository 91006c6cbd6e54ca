#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Within best effort, IO priorities and io.weight count.
# test: usually=6.12 timeout=600
# test: cases=priority
exec run-cases "$@"
