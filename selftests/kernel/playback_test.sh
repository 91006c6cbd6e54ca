#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# An admitted stream gets its rate, whatever it and others do.
# test: usually=6.12 timeout=600
# test: cases=admission,reader,buffer,isolation,mapped,overlay,bursts
exec run-cases "$@"
