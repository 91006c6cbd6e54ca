#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# No data is lost, with streams, without them, or when they lose their disk.
# test: usually=6.1 debug program=fio
# test: cases=integrity,lifetime
exec run-cases "$@"
