#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# steadyctl try: what it shows, and that it leaves everything as it was, however it ends.
# test: usually=6.12 memory=1024 program=lvm
# shellcheck disable=SC2317 # functions are called by name
. "$SELFTESTS/storage/lib.sh"

SHORT='--rate 1MB/s --duration 2s --players 2 --copies 0 --scans 1'

# state DISK...: all that a trial could leave changed.
state() {
	for disk; do
		(cd "/sys/block/$disk/queue" && find . -type f -perm -200 | sort | xargs grep -s .)
	done
	find /run/steady /var/lib/steady -name '*.json' -o -type l -o -name '*.previous' 2>/dev/null |
		sort
}

state_is() {
	expected=$1
	shift
	[ "$(state "$@")" = "$expected" ]
}

sectors_written() {
	awk '{ print $7 }' "/sys/block/$1/stat"
}

# tune DISK FILE=VALUE...
tune() {
	queue=/sys/block/$1/queue
	shift
	for setting; do
		must echo "${setting#*=}" >"$queue/${setting%=*}"
	done
}

uses() {
	[ "$(scheduler "$1")" = "$2" ]
}

has_no_guardian() {
	! grep -qs '(steady-guardian) [^Z]' /proc/[0-9]*/stat
}

# try_until CONDITION ACTION PATH: runs a short trial, and the action once the condition holds.
# The trial is in the foreground, since the shell has other jobs ignore SIGINT.
try_until() {
	rm -f /tmp/pid
	(await 30 eval "$1" && pid=$(cat /tmp/pid) && export pid && eval "$2") &
	# shellcheck disable=SC2086 # a list
	setsid sh -c 'echo $$ >/tmp/pid && exec "$@"' sh steadyctl try $SHORT "$3" >/tmp/out 2>/tmp/said
	status=$?
	wait $!
}

hostname private-host
must emudisk add ea wd400bb timing=0 capacity=4G serial=PRIVATE-SERIAL
must mkvolume xfs /dev/ea /mnt/a
mkdir /mnt/a/private-films /mnt/a/few /mnt/a/hollow
must layout /mnt/a/private-films/private 16 24MiB
must layout /mnt/a/few/film 1 12MiB
ln /mnt/a/few/film0 /mnt/a/few/link
truncate -s 1G /mnt/a/hollow/sparse
fallocate -l 100M /mnt/a/hollow/unwritten
echo small >/mnt/a/hollow/small
must mount -o remount,strictatime /mnt/a

check_exit "it needs a path" 2 'try needs' steadyctl try
check_exit "and a duration that it can use" 2 'from 2s to 10min' steadyctl try -d 1s /mnt/a
check_exit "a device is not a path" 2 'name where it is mounted' steadyctl try /dev/ea
check_exit "it needs root" 5 'run as root' as_nobody steadyctl try /mnt/a
check_exit "and a file system that carries streams" 4 '/dev is devtmpfs' steadyctl try /dev
# shellcheck disable=SC2086 # a list
{
	check_exit "small, sparse and unwritten files are of no use" 2 'found no file of 12MiB' \
		steadyctl try $SHORT /mnt/a/hollow
	check_exit "two links are one file, which is too few" 2 'enough for 1 of 2 players' \
		steadyctl try $SHORT /mnt/a/few
}
viewer mmap 10MB 5 /mnt/a/few/film0 >/dev/null &
sleep 1
check_exit "a file that stays in memory is not played" 2 'enough for 0 of 1.*keeps in memory' \
	steadyctl try -r 1MB/s -d 2s -n 1 /mnt/a/few
kill $!
wait
module=$(find /lib/modules -name 'steady*.ko')
must rmmod steady_iosched
must mv "$module" /tmp/module
check_exit "a module that cannot be loaded is named" 4 'cannot load the steady-iosched' \
	steadyctl try /mnt/a
must mv /tmp/module "$module"

tune ea scheduler=mq-deadline nr_requests=48 max_sectors_kb=2048 read_ahead_kb=64 \
	iosched/fifo_batch=8
mkdir /mnt/b
must emudisk add eb solid-state timing=0 capacity=64M
must mkvolume ext4 /dev/eb /mnt/b
must dd if=/dev/zero of=/mnt/b/other bs=1M count=4 conv=fsync status=none
cat /mnt/a/private-films/* >/dev/null
# XFS would cover its log later, which is a write.
must fsfreeze --freeze /mnt/a
must fsfreeze --unfreeze /mnt/a
sync
must emudisk set ea timing=1
paths='/mnt/a/private-films /mnt/a/private-films/private0 /mnt/a/private-films/private11'
# shellcheck disable=SC2086 # a list
times=$(stat -c '%x %y %z' $paths)
must modprobe steady_iosched
mkdir -p /etc/steady
printf '%s\n' '[films]' 'path = /mnt/a' 'rate = 1MB/s' >/etc/steady/rules.conf
steadyd 2>/tmp/log &
daemon=$!
sleep 1
before=$(state ea) written=$(sectors_written ea)
steadyctl try --json --rate 1.5MB/s --duration 4s /mnt/a/private-films >/tmp/json 2>/tmp/said
check_equal "a trial measures the disk and ends well" 0 $?
note "$(cat /tmp/said)" "$(jq -c '.rounds[], del(.rounds)' /tmp/json)"
holds() {
	check "$1" jq -e "$2" /tmp/json
}
holds "players stall under the disk's scheduler, though their files were cached" \
	'.rounds[0] | .scheduler == "mq-deadline" and .players >= 2 and .stalled > 0 and .frozen_ms > 0'
# shellcheck disable=SC2016 # for jq
holds "none does under steady, and other work goes on" '.rounds[0].players as $all |
	.rounds[1] | .players == $all and .stalls == 0 and .played_bytes > $all * 5e6 and .copy_bytes_per_second > 0'
holds "all that was played came from the disk" 'all(.rounds[]; .disk_read_bytes > .played_bytes)'
holds "the disk is filled to about its plan, without a stall" \
	'.limit == "disk" and .fit >= 0.8 * .planned and .rounds[2].players == .fit and .rounds[2].stalls == 0'
holds "it names the disk's model and the file system" \
	'.file_system == "xfs" and (.disks[0] | .model == "emudisk wd400bb" and .measured)'
sleep 2
check_equal "the scheduler and its settings are back, and nothing is stored" "$before" "$(state ea)"
check_equal "steadyd has seen the players' streams, and added none by its rule" \
	"$(jq '.rounds[1].players + .fit' /tmp/json)" "$(grep -c ' stream [0-9]* ended' /tmp/log)"
kill $daemon
wait $daemon
sync
check_equal "nothing was written" "$written" "$(sectors_written ea)"
# shellcheck disable=SC2086 # a list
check_equal "no time of access has changed" "$times" "$(stat -c '%x %y %z' $paths)"
read_before=$(sectors_read eb)
cat /mnt/b/other >/dev/null
check_equal "other files are still cached" "$read_before" "$(sectors_read eb)"

must steadyctl profile --quiet --no-load /dev/ea
tune ea scheduler=bfq nr_requests=48 iosched/slice_idle_us=500 iosched/low_latency=0
before=$(state ea)
for signal in INT:130 TERM:143 HUP:129 PIPE:141; do
	try_until 'uses ea steady' "kill -${signal%:*} \$pid" /mnt/a
	check_equal "SIG${signal%:*} ends it once the disk is restored" "${signal#*:} $before" \
		"$status $(state ea)"
done
# shellcheck disable=SC2016 # for eval
try_until 'uses ea steady && has_streams ea 2' 'kill -KILL -$pid' /mnt/a
check "the guardian restores it after SIGKILL to the whole group" await 5 state_is "$before" ea
check "and then ends" await 5 has_no_guardian
try_until 'uses ea steady' 'echo none >/sys/block/ea/queue/scheduler' /mnt/a
check_match "a change of scheduler spoils a trial" '^[46] .*scheduler' "$status $(xargs </tmp/said)"
check_equal "which is undone too" "$before" "$(state ea)"

must steadyctl enable --share 20 --cycle-max 3s /mnt/a 2>/dev/null
echo 512 >/sys/block/ea/queue/nr_requests
before=$(state ea)
# shellcheck disable=SC2216 # a reader that takes nothing keeps the stream open
steadyctl cat --rate 1MB/s /mnt/a/few/film0 2>/dev/null | sleep 30 &
must await 5 has_streams ea 1
check_exit "it does not revoke a running stream" 3 'ea has 1 running stream' steadyctl try /mnt/a
kill $!
wait
# shellcheck disable=SC2016 # for eval
try_until 'uses ea bfq' 'steadyctl check >/tmp/check; echo $? >>/tmp/check; kill -KILL $pid' /mnt/a
check_match "an enabled disk is compared with its old scheduler, and has not failed" \
	"steadyctl try' is comparing.* 0 $" "$(tr '\n' ' ' </tmp/check)"
check "it gets steady back with its settings" await 5 state_is "$before" ea
check "and carries streams" plays /mnt/a/hollow/small
memory=$(iosched ea memory_limit_bytes)
echo 100000 >/sys/block/ea/queue/iosched/memory_limit_bytes
# shellcheck disable=SC2086 # a list
check_exit "a rate that cannot fit is refused" 3 'not even one stream of 1MB/s' \
	steadyctl try $SHORT /mnt/a
echo "$memory" >/sys/block/ea/queue/iosched/memory_limit_bytes
must steadyctl disable /mnt/a 2>/dev/null
check "and it still knows its old scheduler" uses ea bfq

add_disks 64M ec ed
store_profiles ec ed
must mkvolume ext4 "$(mkstack lvm privatevg /dev/ec /dev/ed -i2)" /mnt/c
must dd if=/dev/zero of=/mnt/c/private-film bs=1M count=36 conv=fsync status=none
must emudisk set ec timing=1
must emudisk set ed timing=1
before=$(state ec ed)
steadyctl try --rate 1MB/s --duration 2s --players 2 --copies 0 --scans 0 /mnt/c/private-film \
	>/tmp/text 2>/tmp/said
check_equal "a file on a stack can be tried" "0 $before" "$? $(state ec ed)"
note "$(cat /tmp/said /tmp/text)"
check_match "the summary has its layers" '^Volume: +ext4 on LVM,' "$(cat /tmp/text)"
check_match "and says when the files set the limit" \
	'admitted 3 streams of 1MB/s; the files were enough for no more' "$(cat /tmp/text)"
check_equal "no summary names a file, a volume, a serial number or the host" "" \
	"$(grep -iE 'private|/mnt|EMU-' /tmp/text /tmp/json)"
finish
