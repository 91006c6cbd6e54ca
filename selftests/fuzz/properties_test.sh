#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# properties.c, under the sanitizers. In the model, unsigned overflow is an error too.
# test: host
make -s -j2 "$O/sanitized/properties" >&2 && exec "$O/sanitized/properties" "$@"
