#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The layers around the elevator fail read-ahead, hand requests back, and move memory.
# test: suite=extra timeout=900 program=fio module=dm-mirror module=scsi_debug module=sd_mod
. "$SELFTESTS/tap.sh"

# play FILE TENTHS: in the background, at 1 MB/s. The data goes to /tmp/played.
play() {
	steadyctl cat --rate 1MB/s "$1" 2>/dev/null | for _ in $(seq "$2"); do
		dd bs=100000 count=1 iflag=fullblock status=none
		sleep 0.1
	done >/tmp/played &
}

stream() {
	steadyctl status -s -n -b -o "$1" | head -n 1 | xargs
}

reads_of() {
	awk '{ print $1 }' "/sys/block/$1/stat"
}

# map NAME TABLE
map() {
	dmsetup create "$1" --noudevsync --table "0 $(cat /sys/block/ea/size) $2" && dmsetup mknodes
}

head -c 16000000 /dev/urandom >/tmp/film
must modprobe -a dm-mirror sd_mod

# A mirror that is not in sync is what pvmove builds.
for fs in xfs ext4; do
	must emudisk add ea 7200 timing=0
	must emudisk add eb 7200 timing=0
	must mkvolume $fs /dev/ea /mnt/a
	must layout -f 80 -s /tmp/film /mnt/a/film 1 16MB
	must umount /mnt/a
	for disk in ea eb; do
		must emudisk set $disk timing=1
		echo steady >/sys/block/$disk/queue/scheduler
		[ -e /tmp/profile ] || must steadyctl profile --no-load --json /dev/ea >/tmp/profile 2>/dev/null
		must steadyctl profile --quiet --load --file /tmp/profile /dev/$disk
	done
	must map mirror 'mirror core 1 1024 2 /dev/ea 0 /dev/eb 0'
	must mount -o ro /dev/mapper/mirror /mnt/a
	must steadyctl enable --temporary /mnt/a >/dev/null 2>&1

	before=$(reads_of dm-0)
	play /mnt/a/film0 40
	sleep 3
	position=$(stream position_bytes)
	check_range "$fs: read-ahead that a mirror fails is read again, ahead of the player" \
		$((position + 500000)) 16000000 \
		"$(steadyctl status -s -n -b -o disk_bytes | awk '{ sum += $1 } END { print sum }')"
	wait
	[ $fs != xfs ] || check_range "$fs: in large pieces" 1 150 $(($(reads_of dm-0) - before))
	check "$fs: and the data is right" cmp -n 4000000 /tmp/film /tmp/played

	must umount /mnt/a
	must dmsetup remove --noudevsync mirror
	must emudisk remove ea
	must emudisk remove eb
done

# Before 6.5 the block layer does not prepare a FUA write for the elevator.
must emudisk add ea 7200 capacity=1G write_cache=1 fua=1
check_equal "the disk has FUA" 1 "$(cat /sys/block/ea/queue/fua)"
echo steady >/sys/block/ea/queue/scheduler
must emudisk set ea requeue_one_in=4
check "FUA writes and flushes that are handed back all end" timeout 20 \
	fio --filename=/dev/ea --size=256k --direct=1 --rw=randwrite --bs=4k --verify=crc32c \
	--name=fua --sync=dsync --name=flush --offset=1M --fsync=1
check_range "many were handed back" 20 1000 "$(emudisk get ea requeues)"
must emudisk set ea requeue_one_in=0
check "none is left in the scheduler" sh -c 'echo none >/sys/block/ea/queue/scheduler'

must fio --name=fua --filename=/dev/ea --size=64k --direct=1 --rw=write --sync=dsync \
	--buffer_pattern=0x78 --output=/dev/null
must emudisk set ea power=cut power=on
check_equal "a FUA write survives a power cut" 65536 "$(head -c 65536 /dev/ea | tr -cd x | wc -c)"
must emudisk remove ea

# Two hardware queues share the host's tags, and the disk will transfer half of what is asked.
scsi=/sys/bus/pseudo/drivers/scsi_debug
must modprobe scsi_debug dev_size_mb=400 ndelay=1000000 submit_queues=2 host_max_queue=32
. "$SELFTESTS/retry.sh"
must retry test -b /dev/sda
must mkvolume xfs /dev/sda /mnt/a
must cp /tmp/film /mnt/a/film
sync
echo 3 >/proc/sys/vm/drop_caches
must steadyctl enable --temporary --cycle 1s /mnt/a >/dev/null 2>&1
play /mnt/a/film 110
sleep 1
echo 0x100 >$scsi/opts
echo 2 >$scsi/every_nth
sleep 6
echo 0 >$scsi/every_nth
echo 0 >$scsi/opts
sleep 3
check_range "after short SCSI transfers a stream's buffer counts in full" 900000 2200000 \
	"$(stream ahead_bytes)"
check_equal "it has not missed" 0 "$(stream misses)"
wait
check "and its data is right" cmp -n 11000000 /tmp/film /tmp/played
must umount /mnt/a
echo none >/sys/block/sda/queue/scheduler

# ZONE_MOVABLE stands in for CMA. A part of the film is cached there before the stream begins.
must emudisk add ea 7200 timing=0
must mkvolume xfs /dev/ea /mnt/a
must layout /mnt/a/film 1 40MB
echo steady >/sys/block/ea/queue/scheduler
must steadyctl profile --quiet --load --file /tmp/profile /dev/ea
echo 1000 >/sys/block/ea/queue/iosched/cycle_ms
rm /tmp/film /tmp/played
echo 3 >/proc/sys/vm/drop_caches
for block in /sys/devices/system/memory/memory[0-9]*; do
	timeout 5 sh -c "echo offline >$block/state" 2>/dev/null && break
done
must sh -c "echo online_movable >$block/state"
head -c 4000000 /mnt/a/film0 >/dev/null
# shellcheck disable=SC2216 # a player that has paused
steadyctl cat --rate 4MB/s /mnt/a/film0 2>/dev/null | sleep 9 &
sleep 3
check_range "a paused stream holds all of its buffer" 7500000 8300000 "$(stream buffer_bytes)"
check "and movable memory can be taken away beside it" timeout 5 sh -c "echo offline >$block/state"
wait

finish
