#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The space that is allocated ahead uses up no quota.
# test: usually=6.12 module=quota_v2
# test: cases=quota
exec run-cases "$@"
