#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Users cannot harm each other.
# test: usually=6.1
# test: cases=users
exec run-cases "$@"
