#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A power cut takes no more of a recording than its bound on loss.
# test: usually=6.12 timeout=600 program=e2fsck program=xfs_repair module=cts module=sha512
# test: cases=loss
exec run-cases "$@"
