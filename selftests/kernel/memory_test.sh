#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Buffers get nothing killed, and keep no memory from being moved.
# test: timeout=600 memory=512
# test: cases=cgroup,pressure
exec run-cases "$@"
