#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Searches for inputs that break a parser, from the corpus of parsers_test.sh. Arguments go to
# libFuzzer, so `selftests/run -a '-runs=1000000 -seed=2' fuzz/search` searches further.
# test: suite=fuzz host timeout=3600
SEARCH=1 exec "$SELFTESTS/fuzz/parsers_test.sh" "$@"
