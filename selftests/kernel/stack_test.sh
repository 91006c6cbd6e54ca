#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Streams on device-mapper and md.
# test: usually=6.1 timeout=600 program=mdadm
# test: cases=stack,legs
exec run-cases "$@"
