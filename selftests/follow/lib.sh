# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
# What the tests of followed programs share.
. "$SELFTESTS/tools/lib.sh"

RULES=/etc/steady/rules.conf

# add_volume DISK FILE-SYSTEM DIRECTORY: on a disk that carries streams and takes no time.
add_volume() {
	must emudisk add "$1" 7200 timing=0
	must mkvolume "$2" "/dev/$1" "$3"
	must select_steady "$1"
	must steadyctl profile --quiet --load --file "$SELFTESTS/tools/sample.json" "/dev/$1" 2>/dev/null
}

add_films() {
	for added; do
		mkdir -p "${added%/*}"
		must fallocate -l 64M "$added"
	done
}

# streams [COLUMNS]: those of each stream, or its file, in order and on one line.
streams() {
	steadyctl --streams -nb -o "${1:-file}" 2>/dev/null | sort | xargs
}

# streams_are EXPECTED [COLUMNS]
streams_are() {
	found=$(streams "${2:-}")
	[ "$found" = "$1" ]
}

# check_streams NAME EXPECTED [COLUMNS]: within a few seconds.
check_streams() {
	sleep 0.75
	await 4 streams_are "$2" "${3:-}"
	check_equal "$1" "$2" "$found"
}

has_none() {
	! grep -qv '^0$' /sys/block/*/queue/iosched/streams
}

# watch FILE [COMMAND...]: plays the file through the command, as $viewer, until `stop_viewers`.
watch() {
	watch_file=$1
	shift
	"$@" viewer pread 100kB 600 "$watch_file" >/dev/null &
	viewer=$!
	viewers="${viewers:-} $viewer"
}

# shellcheck disable=SC2086 # a list
stop_viewers() {
	kill $viewers
	wait $viewers 2>/dev/null
	viewers=
	must await 5 has_none
}

logged() {
	grep -qE -e "$1" /tmp/log
}

check_logged() {
	await 4 logged "$2"
	check_match "$1" "$2" "$(cat /tmp/log)"
}

start_daemon() {
	: >/tmp/log
	steadyd 2>>/tmp/log &
	daemon=$!
	must await 5 logged 'watching for disks'
}

stop_daemon() {
	kill "$daemon"
	wait "$daemon"
}

# rule LINE...: the lines become the only rules, and a running daemon takes them.
rule() {
	mkdir -p "${RULES%/*}"
	: >/tmp/log
	printf '%s\n' "$@" >$RULES
	! pidof steadyd >/dev/null || must await 5 logged 'in force'
}

# count_admissions COMMAND...: prints how many streams begin while it runs and for a second more.
count_admissions() {
	tracing=/sys/kernel/tracing
	: >$tracing/trace
	echo steady_admission >$tracing/set_event
	"$@" >/dev/null || return
	sleep 1
	# A change of rate is an admission too.
	sed -n 's/.* stream=\([0-9]*\) .*refusal=0.*/\1/p' $tracing/trace | sort -u | wc -l
	: >$tracing/set_event
}
