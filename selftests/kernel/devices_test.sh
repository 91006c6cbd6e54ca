#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Streams hold on less usual disks and file systems. Linux 6.1 has no blocks larger than a page.
# test: kernel=6.12
# test: cases=devices
exec run-cases "$@"
