# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
# What the tests of the tools share.
. "$SELFTESTS/tap.sh"

# check_exit NAME STATUS PATTERN COMMAND...: it exits so, and a line of its stderr matches.
check_exit() {
	exit_name=$1 exit_status=$2 exit_pattern=$3
	shift 3
	exit_said=$("$@" 2>&1 >/dev/null)
	exit_got=$?
	if [ "$exit_got" = "$exit_status" ]; then
		check_match "$exit_name" "$exit_pattern" "$exit_said"
	else
		fail "$exit_name" "status $exit_got, not $exit_status, from: $*" "$exit_said"
	fi
}

# await SECONDS COMMAND...: the command succeeds before the time is up.
await() {
	await_left=$(($1 * 4))
	shift
	until "$@"; do
		[ $((await_left -= 1)) -gt 0 ] || return 1
		sleep 0.25
	done
}

# add_quick_disk NAME [SETTING...]: a disk that is measured in a moment.
add_quick_disk() {
	quick_name=$1
	shift
	must emudisk add "$quick_name" solid-state capacity=64M "$@"
}

select_steady() {
	echo steady >"/sys/block/$1/queue/scheduler"
}

scheduler() {
	sed 's/.*\[\(.*\)\].*/\1/' "/sys/block/$1/queue/scheduler"
}

# iosched DISK FILE
iosched() {
	cat "/sys/block/$1/queue/iosched/$2"
}

is_profiled() {
	[ "$(iosched "$1" profiled)" = 1 ]
}

# has_streams DISK COUNT. Not by sysfs, which counts a stream before its reservation returns.
has_streams() {
	[ "$(steadyctl --streams -nb -o disk,state | grep -c "^$1  *running")" = "$2" ]
}

# The guest's clock, in whole seconds.
now() {
	cut -d . -f 1 /proc/uptime
}

# sectors_read DISK
sectors_read() {
	awk '{ print $3 }' "/sys/block/$1/stat"
}

# disturb DISK: reads it without pause, until the process $disturber is killed.
disturb() {
	while :; do
		dd if="/dev/$1" of=/dev/null bs=1M count=16 iflag=direct 2>/dev/null
	done &
	# shellcheck disable=SC2034 # for the caller
	disturber=$!
}

# Only for guests: the host's nsenter insists on a namespace.
as_nobody() {
	nsenter -S 65534 -G 65534 "$@"
}
