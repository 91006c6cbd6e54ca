#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# test: kernel=6.12
# shellcheck disable=SC2317 # functions are called by name
. "$SELFTESTS/tools/lib.sh"

logged() {
	grep -q "$1" /tmp/log
}

reselect() {
	echo none >"/sys/block/$1/queue/scheduler"
	select_steady "$1"
}

is_alone() {
	[ "$(pidof steadyd)" = "$daemon" ]
}

wakeups() {
	grep ctxt_switches "/proc/$daemon/status"
}

check_exit "only root can run it" 5 'only root' as_nobody steadyd

add_quick_disk ea
must select_steady ea
# syslogd stands in for systemd, as something that listens on a datagram socket.
must syslogd -O /tmp/notified
must await 5 test -S /dev/log
NOTIFY_SOCKET=/dev/log steadyd 2>/tmp/log &
daemon=$!
check "it says when it is ready" await 5 grep -q READY=1 /tmp/notified
check "a disk that already uses steady is measured" await 5 is_profiled ea
check_equal "and its queue lengthened" 1024 "$(cat /sys/block/ea/queue/nr_requests)"
check_equal "and its cycle left to follow the load" 1 "$(iosched ea adaptive)"

before=$(sectors_read ea)
reselect ea
check "one that selects steady gets its curve" await 5 is_profiled ea
check_equal "from the store" "$before" "$(sectors_read ea)"

stored=$(echo /var/lib/steady/*.json)
echo garbage >"$stored"
reselect ea
check "a damaged profile is measured again" await 5 is_profiled ea
check_equal "and kept" garbage "$(cat "$stored.damaged")"

must emudisk add eb wd400bb capacity=64M
disturb eb
must select_steady eb
reselect ea
check "a busy disk holds up no other" await 2 is_profiled ea
check "a spoiled measurement is put off" await 15 logged 'will try eb again in 10 s'
kill $disturber
emudisk set eb timing=0
check "and tried again" await 20 is_profiled eb

add_quick_disk ec
emudisk set ec pause_ms=3000
must select_steady ec
must await 5 logged 'measuring ec'
check_exit "steadyctl profile waits its turn" 0 'waiting for another' steadyctl profile /dev/ec
check_equal "so neither spoils the other" "1 0" \
	"$(iosched ec profiled) $(grep -c 'ec spoiled' /tmp/log)"

must await 5 is_alone
# It reviews the disks a moment after their last change.
sleep 1
before=$(wakeups)
sleep 60
check_equal "idle, it never wakes" "$before" "$(wakeups)"

must emudisk add ed wd400bb capacity=64M
must select_steady ed
must await 5 logged 'measuring ed'
echo none >/sys/block/ed/queue/scheduler
check "a disk that leaves steady is left alone" await 2 is_alone

must select_steady ed
sleep 1
kill $daemon
wait $daemon
check_equal "SIGTERM in a measurement ends it cleanly" "0 0 []" \
	"$? $(iosched ed profiled) [$(pidof steadyd)$(find /var/lib/steady -name '*-ed*')]"
finish
