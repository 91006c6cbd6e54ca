#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Allocations fail.
# test: kernel=debug timeout=900
# test: cases=allocation
exec run-cases "$@"
