#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# test: suite=extra kernel=6.12 timeout=600 program=etcd program=steady-serve program=steady-stripes title=clip.mp4
# shellcheck disable=SC2317 # functions are called by name
# The kernel's reservations for striped titles, and a node's death, on the guest's clock.
. "$SELFTESTS/cluster/guest.sh"

title=/root/clip.mp4

# On each disk.
streams() {
	for disk in $disks; do iosched "hd$disk" streams; done | xargs
}

streams_are() {
	[ "$(streams)" = "$1" ]
}

add_disks 3 7200 "$SAMPLE" 256000000
start_etcd 1 'round = 1s' 'lease = 3s'
for node in $disks; do start_node "$node" --profile "$SAMPLE" --linger 1s; done
must add_title $title once.mp4 >/dev/null
must add_title $title 0.mp4 --copies 2 >/dev/null
start_timing

wget -q -O /dev/null "$(node_url 1)/once.mp4" &
check "a playback reserves on each disk" await 10 streams_are '1 1 1'
kill $!
check "and its end frees them all" await 20 streams_are '0 0 0'

# The schedule still finds room: it has planned by the limit that there was.
echo 0 >/sys/block/hd2/queue/iosched/user_time_percent
check_match "one kernel's refusal refuses the playback" ' 503 ' \
	"$(wget -q -O /dev/null "$(node_url 1)/once.mp4" 2>&1)"
check_match "the log names its node" 'refused once.mp4 .*n2' "$(cat n1.log)"
check_range "which did refuse" 1 100 "$(iosched hd2 refusals)"
check "the other disks keep nothing" await 3 streams_are '0 0 0'
check "nor does the schedule" await 3 cluster_is '[.nodes[].playbacks, .schedule[].peak] | add' 0
echo 100 >/sys/block/hd2/queue/iosched/user_time_percent

disturbers=
for disk in $disks; do
	disturb "hd$disk"
	disturbers="$disturbers $disturber"
done
{ sleep 7 && signal KILL n3; } &
media_players http 6 2 14 100 1000 $title '' .mp4 2 1 0 >result
check_equal "with spares, no player stalls when a node dies" '[6,0]' "$(jq -c '[.admitted, .stalled]' result)"
check_equal "which it has" degraded "$(cluster '.titles[0].state')"
check_equal "the kernel has missed nothing" 0 "$(total misses)"
check "and holds nothing afterwards" await 20 streams_are '0 0 0'

stop_timing
# shellcheck disable=SC2086 # a list
kill $disturbers
end_all
finish
