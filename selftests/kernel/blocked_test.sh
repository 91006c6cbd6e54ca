#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# What holds a program up above the disk is hurried, or else told.
# test: usually=6.12 timeout=600 program=xfs_io
# test: cases=blocked
exec run-cases "$@"
