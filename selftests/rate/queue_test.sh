#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# test: host waits
# shellcheck disable=SC2317 # functions are called by name
# The refining of rates in the background is bounded, and ends with its viewers.
. "$SELFTESTS/tools/lib.sh"

must cp "$O/selftests/rate/estimate" "$TMPDIR"
must cp "$O/selftests/rate/dawdler" "$TMPDIR/steady-probe"
must cd "$TMPDIR"
chmod 755 .

probes() {
	cat "/proc/$asker/task/$asker/children"
}

# said COUNT LINE
said() {
	[ "$(grep -cx "$2" answers)" = "$1" ]
}

holds_nothing() {
	[ -z "$(probes)" ] && [ -z "$(find "/proc/$asker/fd" -lname '*.film')" ]
}

for number in $(seq 10); do
	echo "$number" >"$number.film"
done
timeout 60 sh -c 'echo $$ >pid; exec ./estimate ./*.film' >answers &
check "every first answer comes, though refinements hang" await 20 said 10 '1000 guess refining'
asker=$(cat pid)
check "a higher peak counts at once" await 10 said 4 '2000 guess refining'
check "and a lower one does not" said 0 '1500 guess refining'
check_equal "four are refined at a time" 4 "$(probes | wc -w)"

kill "$(probes | cut -d ' ' -f 1)"
check "a refinement that dies leaves its guess" await 10 said 1 '2000 guess'
check "and the next begins" await 10 said 5 '2000 guess refining'

kill -USR1 "$asker"
check "when nobody asks, the probes end and the files are let go" await 20 holds_nothing
check "while the program goes on" kill "$asker"
wait
finish
