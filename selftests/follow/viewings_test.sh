#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# test: kernel=6.12 timeout=240
# shellcheck disable=SC2016,SC2317 # scripts for other shells; functions are called by name
# Readers with the habits of real servers, under a rule and under steadyctl run.
. "$SELFTESTS/follow/lib.sh"

# play ARGUMENT...: a viewer of selftests/habits, until `stop_readers`.
play() {
	habit -t 600000 "$@" >/dev/null &
	viewers="${viewers:-} $!"
}

# Leaving steady ends the streams at once.
# shellcheck disable=SC2086 # a list
stop_readers() {
	kill $viewers 2>/dev/null
	[ -z "${viewers:-}" ] || wait $viewers 2>/dev/null
	viewers=
	echo none >/sys/block/ea/queue/scheduler
	must select_steady ea
	must steadyctl profile --quiet --load --file "$SELFTESTS/tools/sample.json" /dev/ea 2>/dev/null
	sleep 0.5
	: >/tmp/log
}

# check_lasts NAME COUNT SECONDS: so many streams are there, and the same ones after that time.
check_lasts() {
	before=$(streams id)
	sleep "$3"
	check_equal "$1" "$2 $before" "$(iosched ea streams) $(streams id)"
}

is_cached() {
	before=$(emudisk get ea commands)
	cat "$1" >/dev/null
	[ "$(emudisk get ea commands)" = "$before" ]
}

add_volume ea xfs /mnt/a
must cd /mnt/a
add_films films/one.mkv films/two.mkv films/seeds/three.mkv
add_films films/long.mkv films/1.mkv films/2.mkv
head -c 60000000 /dev/zero >films/written.mkv
mkdir films/hls films/list
for number in $(seq 0 99); do
	head -c 20000 /dev/zero >"films/hls/$number.ts"
done
for name in q d x a m z b k; do
	head -c 20000 /dev/zero >films/list/$name.ts
	printf '#EXTINF:1,\n%s.ts\n' $name
done >films/list/index.m3u8
sync
echo 1 >/proc/sys/vm/drop_caches
start_daemon
rule '[seeds]' 'path = /mnt/a/films/seeds' 'rate = none' '[films]' 'path = /mnt/a/films' 'rate = 220kB/s'

play -b 400kB -p 2000 ranges films/one.mkv
play -b 400kB -p 2000 ranges films/one.mkv
play -b 20kB open films/seeds/three.mkv
sleep 3
check_lasts "two viewers who reopen one file have a stream each, and an excluded one none" 2 7
kill -KILL $daemon
check_lasts "which go on without the daemon" 2 3
start_daemon
stop_readers

head -c 400000 films/two.mkv >/dev/null
kill -STOP $daemon
play -b 400kB -p 2000 ranges films/two.mkv
sleep 0.1
kill -CONT $daemon
sleep 2.5
check_equal "a range that is read before the daemon hears of it counts" 220000 "$(streams rate)"
stop_readers

play -b 20kB -p 500 segments films/hls
sleep 2
check_lasts "a viewing goes on through small numbered files" 1 4
check_match "and is listed with the one that it reads" '/films/hls/1[0-9].ts$' "$(streams)"
check "the next ones are read ahead" is_cached films/hls/22.ts
stop_readers

play -b 20kB open films/1.mkv
sleep 1
play -b 20kB open films/2.mkv
check_streams "numbered films that play side by side are no series" "/mnt/a/films/1.mkv /mnt/a/films/2.mkv"
stop_readers

sh -c 'cd films/list; cat index.m3u8; for name in q d x; do cat $name.ts; sleep 0.7; done' >/dev/null
check "so are those of a playlist" is_cached films/list/k.ts
stop_readers

play -b 40kB open films/one.mkv
sleep 5
check_match "a viewer who needs more than its rule says gets it" '^(4[89]|5[0-2])[0-9]{4}$' "$(streams rate)"
viewer=${viewers# }
kill -STOP "$viewer"
sleep 11
check_equal "its stream ends while it is paused" "" "$(streams)"
kill -CONT "$viewer"
check_streams "and it gets another when it goes on" /mnt/a/films/one.mkv
stop_readers

must steadyctl enable --cycle 1s --memory 3MB /dev/ea 2>/dev/null
rule '[films]' 'path = /mnt/a/films' 'rate = 1MB/s'
play -b 250kB open films/one.mkv
sleep 2
check_logged "one for whom there is no more room is reported" 'one.mkv.* needs .* may stall: .*memory'
stop_readers

emudisk set ea timing=1 speed_percent=10
check_equal "a copy takes no stream" 0 "$(count_admissions cat films/written.mkv)"
emudisk set ea timing=0 speed_percent=100

# In each of these, there is room for one stream.
must steadyctl enable --cycle 1s --memory 3MB /dev/ea 2>/dev/null
sh -c 'exec 3<films/two.mkv; for _ in 1 2 3 4 5 6 7 8; do head -c 20000 <&3; sleep 0.1; done' >/dev/null
must test "$(streams)" = /mnt/a/films/two.mkv
play -b 100kB open films/one.mkv
sleep 1
check_equal "a viewer gets the room of one who has only looked in" "/mnt/a/films/one.mkv 0" \
	"$(streams) $(iosched ea refusals)"
stop_readers

must steadyctl enable --cycle 1s --memory 3MB /dev/ea 2>/dev/null
play -b 64KiB -p 700 -s 1MiB open films/two.mkv
play -b 16KiB -p 700 open films/long.mkv
sleep 3
play -b 100kB open films/one.mkv
sleep 1.5
check_match "thumbnailers leave it the room" '^/mnt/a/films/long.mkv [0-9]{5} /mnt/a/films/one.mkv 1000000$' \
	"$(streams file,rate)"
stop_readers
stop_daemon

check_equal "under run, one stream serves a process for each range" 1 \
	"$(count_admissions steadyctl run --rate 1MB/s -- sh -c \
		'for n in 0 1 2 3; do dd if=films/two.mkv bs=1M skip=$n count=1 2>&1; sleep 1; done')"
check_equal "and ends with the command" "" "$(streams)"
finish
