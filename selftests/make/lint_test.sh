#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# test: host timeout=900
exec scripts/lint
