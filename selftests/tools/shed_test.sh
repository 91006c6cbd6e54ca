#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# test: kernel=6.12 timeout=240 file=selftests/tools/sample.json
# shellcheck disable=SC2317 # functions are called by name
# The tools among users, and on a disk that slows down.
. "$SELFTESTS/follow/lib.sh"

# both_say PATTERN
both_say() {
	grep -q "$1" /tmp/cat.said && grep -q "$1" /tmp/record.said
}

disk_columns() {
	steadyctl --disks -nb -o "$1" 2>/dev/null | xargs
}

# About 2 MB/s, until told to stop.
encode() {
	until [ -e /tmp/stop ]; do
		cat /tmp/piece && echo >>/tmp/pieces
		sleep 1
	done
}

add_volume ea xfs /mnt/a
must dd if=/dev/zero of=/mnt/a/film bs=1M count=160 oflag=direct status=none
chmod 666 /dev/steady

must steadyctl enable --user-time 15 --user-memory 50 --user-streams 2 /dev/ea 2>/dev/null
check_equal "enable sets a user's limits" "15 50 2" "$(disk_columns user-time,user-memory,user-streams)"
check_exit "a user past one is told of it" 3 'enable --user-time 100 /dev/ea' \
	as_nobody steadyctl cat --rate 60MB/s /mnt/a/film
check_exit "and cannot raise a priority" 5 priority \
	as_nobody steadyctl cat --rate 1MB/s --priority 1 /mnt/a/film

emudisk set ea timing=1
truncate -s 2000000 /tmp/piece
steadyctl cat --rate 5MB/s --priority 3 /mnt/a/film 2>/tmp/cat.said |
	until [ -e /tmp/stop ]; do dd bs=1M count=2 iflag=fullblock status=none && sleep 1; done >/dev/null &
encode | steadyctl record --rate 5MB/s --priority -3 /mnt/a/take.bin 2>/tmp/record.said &
recorder=$!
check_streams "cat and record set priorities" "3 -3" priority
start_daemon
rule '[ruled]' 'path = /mnt/a' 'user = nobody' 'rate = 5MB/s' 'priority = 2' 'probation = none'
watch /mnt/a/film nsenter -S 65534 -G 65534
watch /mnt/a/film steadyctl run --rate 5MB/s --priority 1 -- 2>/dev/null
must await 5 has_streams ea 4

steadyctl metrics -o /tmp/bare.prom
steadyctl metrics --names -o /tmp/named.prom
check_equal "a file of metrics, which anyone can read, has names only if asked" /tmp/named.prom \
	"$(grep -l /mnt/a/film /tmp/bare.prom /tmp/named.prom)"

emudisk set ea speed_percent=3
check "each says when it is shed" await 60 both_say 'revoked: .*until it fits again'
must await 10 has_streams ea 0
check_equal "status counts them" 4 "$(disk_columns sheds)"
check_exit "and warns of the disk" 0 'IO on ea takes [0-9]+% of its profiled time' steadyctl

emudisk set ea speed_percent=100
check "each reserves again once the disk has mended" await 40 both_say 'reserved again'
await 20 has_streams ea 4
check_streams "so do run and the daemon, all with their priorities" "1 2 3 -3" priority
touch /tmp/stop
wait $recorder
status=$?
check_equal "the recording is whole, and its status tells of the gap in the guarantee" \
	"8 $(($(wc -l </tmp/pieces) * 2000000))" "$status $(stat -c %s /mnt/a/take*)"
finish
