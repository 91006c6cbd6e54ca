#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The fio job for real disks runs as docs/performance.md says.
# test: suite=extra host
. "$SELFTESTS/tap.sh"

export DIR="$TMPDIR" PLAYERS=3 RUNTIME=1

# The other work is small and short here, and $TMPDIR may not take direct IO.
sed 's/^size=[0-9]*m$/size=2m/; /^direct=/d; /^time_based/d' "$SELFTESTS/bench/busy.fio" >"$DIR/job"

job() {
	fio --eta=never --output-format=json --output="$DIR/result" "$@" "$DIR/job"
}

must job --create_only=1
check_equal "a film is laid out for each player" "1000000 1000000 1000000" \
	"$(stat -c %s "$DIR"/film.* | xargs)"
must job
check_equal "every kind of work moves data" "players copies bulk-writer scans probe" \
	"$(jq -r '.jobs[] | select(.read.io_bytes + .write.io_bytes > 0) | .jobname' "$DIR/result" | xargs)"
check_range "the players go no faster than their rate" 1 3400000 \
	"$(jq '.jobs[0].read.bw_bytes' "$DIR/result")"

finish
