#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# test: suite=extra host
# The replays of selftests/bench/paper, and how its report judges them.
. "$SELFTESTS/tap.sh"

must "$SELFTESTS/bench/paper" -n 1 -j >"$TMPDIR/replays"

# verdicts FILTER: each replay's capacity is what the filter makes of it.
verdicts() {
	jq "map(.result.streams_at_first_refusal = ($1))" "$TMPDIR/replays" |
		jq -r -f "$SELFTESTS/bench/paper.jq" | grep -oE '(met|MISSED)\** \|$' | tr -d '*|' | xargs
}

check_equal "each cycle is replayed fixed and adaptive, until the disk is full" "[7,7]" \
	"$(jq -c 'map(select(.result.refused > 0)) | group_by(.result.disk.adaptive) | map(length)' \
		"$TMPDIR/replays")"
check_equal "twice the streams meet every target" "met met met met" \
	"$(verdicts 'if .result.disk.adaptive then 60 else 30 end')"
check_equal "a smaller gain does not" "met MISSED met met" \
	"$(verdicts 'if .result.disk.adaptive then 50 else 30 end')"
check_equal "nor does a capacity that follows the starting cycle" "MISSED met MISSED MISSED" \
	"$(verdicts 'if .result.disk.adaptive then .start_ms / 50 else 30 end')"
finish
