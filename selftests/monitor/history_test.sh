#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# test: kernel=6.12 timeout=180
# shellcheck disable=SC2317 # functions are called by name
# What steadyd logs and keeps of streams, and what steadyctl why then says.
. "$SELFTESTS/follow/lib.sh"

HISTORY=/var/lib/steady/history

# says NAME PATTERN ARGUMENT...
says() {
	says_name=$1 says_pattern=$2
	shift 2
	check_match "$says_name" "$says_pattern" "$(steadyctl why "$@" 2>&1)"
}

# gather COUNT: so many streams run until the process $crowd is killed.
gather() {
	mkfifo /tmp/ready
	crowd "$1" /mnt/a/crowd.mkv >/tmp/ready &
	crowd=$!
	must read -r _ </tmp/ready
	rm /tmp/ready
	sleep 0.5
	: >/tmp/log
}

# Until the daemon has heard of every end.
settle() {
	for _ in $(seq 15); do
		! has_none || break
		sleep 1
	done
	must has_none
	sleep 0.5
}

has_logged() {
	[ "$(grep -c "$2" /tmp/log)" = "$1" ]
}

must emudisk add eb 7200 timing=0
must mkvolume ext4 /dev/eb /var/lib/steady
add_volume ea xfs /mnt/a
add_films /mnt/a/films/good.mkv /mnt/a/films/big.mkv /mnt/a/own.mkv /mnt/a/crowd.mkv
must layout /mnt/a/films/late 1 10MB
for film in A B C D E; do
	must browse --make /mnt/a/films/scanned$film.mkv
done
head -c 500000 /dev/zero >/mnt/a/short.mkv
mkdir /mnt/a/show
for segment in $(seq 10 19); do
	head -c 262144 /dev/zero >"/mnt/a/show/$segment.ts"
done

says "a daemon that is not running is named" '^steadyd is not running' /mnt/a/own.mkv
says "so is a disk that is not enabled" '^The disk eb \(/var/lib/steady.*\) is not enabled' /var/lib/steady

check_equal "run says nothing of an uneventful stream" "" \
	"$(steadyctl run -r 1MB/s -- viewer read 500kB 3 /mnt/a/own.mkv 2>&1 >/dev/null)"
check_exit "but tells of a reader's bytes beyond the rate" 0 \
	'own.mkv on ea, viewer.*: stream .* reserved, .* [0-9.]+MiB beyond its rate' \
	steadyctl run -r 100kB/s -- viewer read 2MB 3 /mnt/a/own.mkv
check_exit "and of a writer's" 0 \
	'new.ts on ea, .*: stream .* 100kB/s reserved, .* 8MiB written, [0-9.]+MiB beyond its rate' \
	steadyctl run -r 100kB/s -- sh -c 'exec >/mnt/a/new.ts; sleep 1; head -c 8388608 /dev/zero; sync'

rule '[show]' 'path = /mnt/a/show' 'rate = auto' 'fallback = 400kB/s' \
	'[big]' 'path = /mnt/a/films/big.mkv' 'rate = 900MB/s' \
	'[films]' 'path = /mnt/a/films' 'rate = 500kB/s'
start_daemon
steadyctl cat --rate 2MB/s /mnt/a/short.mkv | (sleep 1 && cat >/dev/null)
check_logged "anyone's stream has a line at its end, with the disk's mount point" \
	'short.mkv on ea, steadyctl.*: stream [0-9]+ ended after .*: 2MB/s reserved, 0 misses, [1-4][0-9.]+KiB read, 0B beyond its rate \(ea is /mnt/a'
says "a file may have no rule" '^No rule covers this file' /mnt/a/own.mkv

viewer read 400kB 15 /mnt/a/films/good.mkv >/dev/null &
viewer=$!
sleep 3
steadyctl top -d 1s -n 7 | awk '/good.mkv/ { print $8, $9 }' | tail -n 1 >/tmp/rates
check_match "top has the rate really read beside the reserved one" \
	'^500kB/s (3[5-9]|4[0-4])[0-9](\.[0-9]+)?kB/s$' "$(cat /tmp/rates)"
check_range "the list has the bytes used" 3000000 5000000 "$(streams used)"
says "a stream that runs now counts" 'good.mkv, viewer.*still runs' /mnt/a/films/good.mkv
must browse /mnt/a/films/scanned?.mkv >/dev/null
sleep 1
stop_daemon
check_equal "a daemon with counts to tell ends cleanly" 0 $?
check_logged "a scan is counted in one line" \
	'/mnt/a/films, browse.*rule .films.: 5 files got no stream: .*as in a scan'
says "and why has the reason" '^It matched a rule and got no stream, last for browse .* scan' \
	/mnt/a/films/scannedC.mkv
start_daemon
wait $viewer
settle
check_logged "a stream keeps its name across a restart" 'good.mkv on ea, viewer.*ended after [12][0-9.]+s'
says "with no miss, the disk is cleared" \
	'^It had a stream and no miss, so the disk was not the cause' /mnt/a/films/good.mkv

# Each segment is open for an instant, in a process of its own.
for segment in $(seq 10 19); do
	dd if="/mnt/a/show/$segment.ts" of=/dev/null bs=256k 2>/dev/null
	sleep 1
	[ "$segment" != 16 ] || shown=$(streams viewing,file)
done
check_equal "a viewing has its file's name while nobody has that open" "yes /mnt/a/show/16.ts" "$shown"
settle
check_logged "the end of a series has both its ends, and says that the rate was a guess" \
	'show/1[0-9].ts on ea, .*ended .* reserved \(a guess\), .*its last file was /mnt/a/show/19.ts'
says "a segment stands for its series" '^It had a stream and no miss' /mnt/a/show/15.ts

viewer read 100kB 2 /mnt/a/films/big.mkv >/dev/null
says "a refusal is kept" '^A stream was refused on ea \(/mnt/a.*not enough' /mnt/a/films/big.mkv

echo 1 >/proc/sys/vm/drop_caches
must steadyctl enable --temporary --cycle 500ms /dev/ea 2>/dev/null
emudisk set ea timing=1
viewer read 450kB 12 /mnt/a/films/late0 >/dev/null &
viewer=$!
sleep 3
emudisk set ea pause_ms=5000
wait $viewer
emudisk set ea timing=0
settle
check_logged "an end has the stream's misses" 'late0 on ea, viewer.*ended .* [1-9][0-9]* miss'
says "and why has their cause" '^Data came late by .* on ea \(/mnt/a.*the disk was silent' /mnt/a/films/late0
must steadyctl enable --temporary --adaptive /dev/ea 2>/dev/null

gather 150
# The history's own disk falls silent, and its file has to be read from there.
sync
echo 3 >/proc/sys/vm/drop_caches
emudisk set eb timing=1 pause_ms=15000
kill $crowd
check "150 ends at once are all logged, while the history's disk is silent" \
	await 2 has_logged 150 '/mnt/a/crowd.mkv on ea, .* ended after'
sleep 15
emudisk set eb timing=0
check_equal "and all kept" 150 "$(grep -c '"end".*crowd.mkv' $HISTORY/current.ndjson)"

gather 300
kill -STOP $daemon
kill $crowd
settle
kill -CONT $daemon
check "ends that the module had no room for are told by name" \
	await 4 has_logged 300 '/mnt/a/crowd.mkv.* ended'
check_logged "without their figures" 'figures are lost'

for _ in $(seq 25); do
	steadyctl cat --rate 900MB/s /mnt/a/own.mkv 2>/dev/null
done
sleep 1
says "the history keeps more of a flood than the log" 'refused .* 25 times' /mnt/a/own.mkv

check_exit "another user cannot read the history" 5 'only root can read' as_nobody steadyctl why
check_fails "by any means" 'denied' as_nobody cat $HISTORY/current.ndjson

kill -KILL $daemon
wait $daemon 2>/dev/null
truncate -s 8M $HISTORY/current.ndjson
start_daemon
must await 4 test -e $HISTORY/previous.ndjson
must steadyctl cat --rate 2MB/s /mnt/a/short.mkv >/dev/null
settle
check_range "a full file makes way for a new one" 100 1000 "$(wc -c <$HISTORY/current.ndjson)"
says "a line that was cut short spoils no other" 'passed over 1 damaged line' /mnt/a/short.mkv
check_equal "nor does the crash" "start 2" \
	"$(tail -n 1 $HISTORY/previous.ndjson | jq -r .event) $(steadyctl why -J /mnt/a/short.mkv 2>/dev/null | jq '.events | length')"

must mount -o remount,ro /var/lib/steady
for _ in 1 2; do
	must steadyctl cat --rate 2MB/s /mnt/a/short.mkv >/dev/null
	settle
done
check_logged "a history that cannot be written is told of" 'history has a gap: .*Read-only'
stop_daemon
finish
