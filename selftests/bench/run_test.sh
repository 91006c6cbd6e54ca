#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The benchmark's runner chooses and orders its trials as it says.
# test: host
. "$SELFTESTS/tap.sh"

export O="$TMPDIR"

# Prints "CONTENDER:FS:CACHE" for each trial.
trials() {
	"$SELFTESTS/bench/run" -l "$@" | awk '{ print $2 ":" $3 ":" $4 }' | xargs
}

check_equal "steady records everywhere, and a peer on XFS with the cache on" \
	"steady:xfs:1 steady:ext4:1 steady:xfs:0 steady:ext4:0 mq-deadline:xfs:1" \
	"$(trials power-cut)"
check_equal "-p runs a peer everywhere" \
	"io-cost:xfs:1 io-cost:ext4:1 io-cost:xfs:0 io-cost:ext4:0" "$(trials -p -c io-cost tuners)"
check_equal "a file system and a cache can be chosen" steady:ext4:0 "$(trials -f ext4 -w 0 tuners)"
check_equal "a load's own file system counts" steady:ext4:0 \
	"$(trials -c steady -f ext4 overload overload-ext4)"
check_equal "a load can be left out" steady:xfs:0 "$(trials -x greedy greedy forty-direct)"
check_equal "steady comes first" "steady:xfs:0 steady:xfs:0 mq-deadline:xfs:0 mq-deadline:xfs:0" \
	"$(trials greedy random-1)"
check_match "a continued line is part of its load" 'write=1316' \
	"$("$SELFTESTS/bench/run" -l small-appends)"
check_fails "an unknown load is refused" "no load 'tuner'" "$SELFTESTS/bench/run" -l tuner
check_fails "so is a choice that leaves nothing" 'no trial' "$SELFTESTS/bench/run" -l -w 1 greedy

finish
