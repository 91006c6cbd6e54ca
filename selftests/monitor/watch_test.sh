#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# steadyctl top and metrics. A guest plays the scenes; promtool is too large to go with it.
# test: host
. "$SELFTESTS/tools/lib.sh"
top=$PWD
. scripts/lib.sh

export LC_ALL=C.UTF-8
promtool=$(find_program promtool)
must test -x "$promtool"
# Debian 12 has the common terminals in /lib.
terminfo=/lib/terminfo
[ -d $terminfo ] || terminfo=/usr/share/terminfo
must "$SELFTESTS/guest/run" -m 1024 -p tmux -p dmsetup -f "$SELFTESTS/tools/sample.json" \
	-f /usr/lib/locale/C.utf8:/usr/lib/locale/C.utf8 -f $terminfo:$terminfo \
	"$SELFTESTS/monitor/scenes" >"$TMPDIR/scenes.tar"
cd "$TMPDIR" && must tar -xf scenes.tar

# shows NAME SCENE PATTERN
shows() {
	check_match "$1" "$3" "$(cat "$2")"
}

# The films of a scene, in order.
films() {
	sed -n 's/.*film\([0-9]\)$/\1/p' "$1" | xargs
}

# of_disk SCENE FIELD
of_disk() {
	awk -v field="$2" '$1 == "ea" { print $field }' "$1"
}

signs() {
	of_disk "$1" 11 | grep -o "$2" | wc -l
}

# value FILE SERIES
value() {
	awk -v series="$2" '$1 == series { print $2 }' "$1"
}

check_equal "a pipe gets one frame" 1 "$(grep -c '^steady ' quiet)"
shows "it sums the streams up" quiet ' 2 disks, 9 streams, 3.6MB/s reserved$'
shows "a stream has its process, rate, buffer, misses and file" quiet \
	'^ 6 ea +running read +[0-9]+ root steadyctl +500kB/s +0B/s +[0-9.]+[KM]iB .* 0 /mnt/a/film5$'
shows "names stay text" quiet ' a"\\x1b\[1m\\ .* /mnt/a/a long way down to \\x1b\[2J"\\x0a\\xff\\ 映画$'
shows "a disk goes by its mount point too" quiet '^ea +/mnt/a '
shows "a disk that guarantees nothing says why" quiet '^eb .* no curve$'
check_equal "a quiet disk is all slack" "100 50" "$(of_disk quiet 10) $(signs quiet ·)"
measured=$(awk '{ us = $1 - us } END { print int(us / 10000) }' busy.times)
check_range "a busy disk's streams take time" 5 90 "$measured"
check_range "top shows as much" $((measured - 3)) $((measured + 3)) "$(of_disk busy 8)"
check_range "best effort has the rest" $((90 - measured)) $((103 - measured)) "$(of_disk busy 9)"
check_equal "the bar is to scale" "$((($(of_disk busy 8) + 1) / 2)) 50" \
	"$(signs busy █) $(signs busy '[█▒·]')"
check_equal "frames can be counted and sorted" "3 8 7 6" \
	"$(grep -c '^steady ' frames) $(films frames | cut -c -5)"
check_equal "a disk can be singled out" "" "$(films other)$(of_disk other 1)"
shows "a caller without the right sees the disks" denied '^ea +/mnt/a +9 '
shows "and no sum of streams" denied ' 2 disks$'
shows "and is told" denied '^status 5$'
shows "a revoked stream says so" revoked ' detached .*film1$'

shows "a terminal has the bar" first '^ea .* ·+$'
check "in colour" grep -q "$(printf '\033')\[32m" first.raw
shows "a long name keeps its end" first ' \.\.\..*\\xff\\ 映画$'
check_equal "it has the streams that fit" "1 2 3 4" "$(films first)"
check_equal "End and Up scroll" "4 5 6 7 8, 3 4 5 6 7" "$(films end), $(films up)"
check_equal "keys sort and reverse" "8 7 6 5 4, 1 2 3 4" "$(films sorted), $(films reversed)"
shows "a narrow one keeps rate, misses and file" narrow '1kB/s +0 .*映画$'
check_equal "and pages through the disks" "ea eb" "$(grep -ho '^e[ab]' narrow tab | xargs)"
shows "a tiny one is survived, and a wide one filled" wide '^ID DISK STATE .* USER .* SLACK MISSES FILE'
shows "q gives the terminal back" quit '^status 0 icanon$'
shows "outside UTF-8 the bar is ASCII" ascii '^ea .* \.+$'
check_equal "as is all else, and NO_COLOR is obeyed" "" "$(grep -P '[^\x00-\x7f]|\[3[0-7]m' ascii.raw)"
shows "it ends after its iterations, even without input" counted '^status 0 icanon$'
shows "a dumb terminal gets a plain frame" dumb '^No streams\.$'

for scene in metrics.all metrics.idle metrics.disks metrics.revoked metrics.legs output; do
	check "promtool passes $scene" sh -c "test -s $scene && '$promtool' check metrics <$scene"
	check_equal "no series is there twice" "" "$(grep -v '^#' $scene | sed 's/ [^ ]*$//' | sort | uniq -d)"
done
check_equal "time is in seconds" "1 0.25 0.1" "$(for name in cycle_seconds cycle_min_seconds \
	best_effort_share_ratio; do value metrics.all "steady_disk_$name{disk=\"ea\"}"; done | xargs)"
check_equal "and exact" "$(jq '.streams[5].reserved_ns / 1e9' status.json)" \
	"$(value metrics.all 'steady_stream_reserved_seconds{stream="6",disk="ea"}')"
check_equal "a stream has its rate" 500000 "$(value metrics.all 'steady_stream_rate_bytes_per_second{stream="6"}')"
shows "counts are counters" metrics.all '^# TYPE steady_disk_misses_total counter$'
check "labels stay text" grep -F \
	'command="a\"\\x1b[1m\\",file="/mnt/a/a long way down to \\x1b[2J\"\\x0a\\xff\\ 映画"} 1' metrics.all
check_equal "a revocation shows" "1 0" "$(for scene in metrics.all metrics.revoked; do
	value $scene 'steady_stream_running{stream="6"}'
done | xargs)"
check_equal "--disks leaves the streams out" "9 0" \
	"$(value metrics.disks 'steady_disk_streams{disk="ea"}') $(grep -c ^steady_stream metrics.disks)"
check_equal "a failure keeps the old file" "5 old" "$(cat output.denied)"
check_equal "success replaces it, for all to read, and leaves no draft" \
	"old 644 /tmp/collector/steady.prom" "$(cat output.state)"

check_equal "status has a row for each leg of a tied stream" '[["eb",2,true],["ec",2,true]]' \
	"$(jq -c '[.streams[] | select(.first_id == 22) | [.disk, .legs, .tied]] | sort' legs.json)"
shows "top has one for them all" legs '^22 (eb,ec|ec,eb) running .* sleep .* /mnt/pair/film0$'
check_equal "metrics have its rate once, and its misses on each disk" "1 2" \
	"$(grep -c 'rate_bytes_per_second{stream="22"' metrics.legs) $(grep -c 'misses_total{stream="22"' metrics.legs)"
check_equal "a move to other disks shows" restacked \
	"$(jq -r '.streams[] | select(.id == 22) | .state' restacked.json)"

mkfifo pipe
check_exit "only a file is replaced" 2 'not a regular file' steadyctl metrics -o pipe
check_exit "a missing directory is named" 1 'absent/x: No such' steadyctl metrics -d -o absent/x
check_exit "top checks its column" 2 "unknown column 'fun'" steadyctl top --sort fun
check_exit "and its count" 2 'whole number from 1' steadyctl top -n 0
finish
