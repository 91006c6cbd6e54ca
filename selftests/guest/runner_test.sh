#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# No kind of failure gets past the guest runner or the reading of TAP.
# test: suite=extra host
. "$SELFTESTS/tap.sh"

guest() {
	"$SELFTESTS/guest/run" -c wall -m 512 "$@" >"$TMPDIR/out" 2>"$TMPDIR/err"
	echo $?
}

# shellcheck disable=SC2016 # for the guest's shell
check_equal "a guest's exit status comes back" 7 \
	"$(guest sh -c 'echo "$1"; ls /sys/class/net >&2; exit 7' sh "it's  here")"
check_equal "so do its arguments and output" "it's  here" "$(cat "$TMPDIR/out")"
check_equal "it has no network device" lo "$(tail -n 1 "$TMPDIR/err" | xargs)"
check_equal "a kernel warning fails the run" 125 \
	"$(guest sh -c 'echo "<4>WARNING: a test" >/dev/kmsg')"
check_equal "so does a guest that stops early" 125 "$(guest reboot -f)"
check_equal "a timeout is told apart" 124 "$(guest -t 1 sleep 100)"

while IFS='|' read -r name status output expected; do
	check_equal "TAP: $name" "$expected" \
		"$(printf '%b' "$output" | awk -v status="$status" -f "$SELFTESTS/tap.awk" | xargs)"
done <<'EOF'
results are counted|1|1..3\nok 1\nnot ok 2\nok 3 # SKIP no disk\n# ok 4\n|1 1 1
a whole test may skip|4|1..0 # SKIP no disk\n|0 0 1
a plan is needed|0|ok 1\n|1 1 0 no plan
the plan is kept|0|1..2\nok 1\n|1 1 0 planned 2 and ran 1
an empty test fails|0|1..0\n|0 1 0 ran nothing
two plans are too many|0|1..1\nok 1\n1..1\nok 1\n|2 1 0 2 plans
a crash at the end fails|139|1..1\nok 1\n|1 1 0 exit status 139
a warning at the end fails|125|1..1\nok 1\n|1 1 0 kernel trouble
EOF

check_equal "TAP: each of several programs needs a plan" "3 0 0 3 1 0 2 plans" "$(for programs in 2 3; do
	printf '1..1\nok 1\n1..2\nok 1\nok 2\n' | awk -v programs=$programs -f "$SELFTESTS/tap.awk"
done | xargs)"

finish
