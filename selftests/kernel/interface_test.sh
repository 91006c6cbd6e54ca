#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The module keeps to <linux/steady.h> and its sysfs files.
# test: usually=6.12 timeout=600 memory=2560 program=debugfs
# test: cases=ioctl,curve,refusal,stream,sysfs,event,listen,tied
exec run-cases "$@"
