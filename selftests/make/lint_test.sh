#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# test: host timeout=1800
exec scripts/lint
