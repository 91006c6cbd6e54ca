#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Recorders and their audit report what happened. Known things are done to the disk and files.
# test: suite=extra kernel=6.12 program=xfs_io
. "$SELFTESTS/tap.sh"

run() {
	rm -rf record*
	load --ramp 0 --hold 3 --record-rate 100kB --stamps 4KiB --manifest /tmp/manifest "$@" ea \
		>/tmp/result
}

field() {
	jq -M ".recorders | $1" /tmp/result | xargs
}

# audited FIELDS [ORIGINAL]
audited() {
	audit ${2:+"$2"} </tmp/manifest | jq "$1" | xargs
}

must emudisk add ea capacity=8G write_cache=1 timing=0
must mkvolume xfs /dev/ea /mnt/a
must cd /mnt/a
must emudisk set ea timing=1

must run --recorders 2 --write 1316 --follower
check_equal "recorders keep to their rate, in whole writes" "2 0 $((2 * 227 * 1316))" \
	"$(field '.admitted, .stalled, .recorded_bytes')"
check_equal "a follower plays on time" "1 0" "$(jq '.admitted, .stalled' /tmp/result | xargs)"
check_range "it is two seconds behind" 90000 110000 "$(jq .played_bytes /tmp/result)"
check_equal "every byte reads back" "2 0 $((2 * 227 * 1316))" \
	"$(audited '.files, .damaged_files, .verified_bytes')"

printf x | dd of=record1/0 bs=1 seek=1000 conv=notrunc status=none
check_equal "a wrong byte between stamps is noticed" "1 $((227 * 1316 + 1000))" \
	"$(audited '.damaged_files, .verified_bytes')"
cp record0/0 record1/0
check_equal "so is another recorder's data" 1 "$(audited .damaged_files)"
before=$(audited .mean_extent_bytes)
must xfs_io -c 'fpunch 64k 4k' -c 'falloc -k 1m 2m' record0/0
check_equal "so are a hole, and space beyond the end" "2 2097152" \
	"$(audited '.damaged_files, .beyond_end_bytes')"
check_range "a hole shortens the mean extent" 1 $((before * 3 / 4)) "$(audited .mean_extent_bytes)"

must run --recorders 2 --segment 1000
check_equal "each starts new files at its own moment" "100000 40000" \
	"$(stat -c %s record0/0 record1/0 | xargs)"
check_equal "all segments read back" "7 0 600000" \
	"$(audited '.files, .damaged_files, .verified_bytes')"

must run --recorders 1 --period 1000 --segment 1000
check_equal "a burst is a whole file" "100000 100000 100000" "$(stat -c %s record0/* | xargs)"

must run --recorders 2 --sync 500 --sync-one-in 2 --pause 1900
check_equal "a silent disk stalls the recorder that syncs" 1 "$(field .stalled)"
check_range "it falls behind by most of the pause" 1300 2100 "$(field .furthest_behind_ms)"
must run --recorders 1 --sync 500 --sync-aside --pause 1900
check_equal "a second thread spares it that" 0 "$(field .stalled)"
check_range "and does the waiting" 1300 2100 "$(field .longest_sync_ms)"

head -c 400000 /dev/urandom >/tmp/original
must run --recorders 2 --verify /tmp/original --pipe 'cat >record0/0'
check_equal "a file can be recorded, through a pipe too" "0 600000" \
	"$(audited '.damaged_files, .verified_bytes' /tmp/original)"
check_equal "it is compared with the original" 2 "$(audited .damaged_files /usr/bin/busybox)"

must run --recorders 3 --reserve
check_equal "refused recorders are counted, and do not record" "0 3 0" \
	"$(field '.admitted, .refusals.ENODEV, .recorded_bytes')"

must run --recorders 2 --sync 2000 --sync-one-in 2 --cut
must cd /
must umount /mnt/a
must emudisk set ea power=on
must mount /dev/ea /mnt/a
must cd /mnt/a
check_equal "a power cut loses what was not synced" "210000 0 3000" \
	"$(audited '.synced_bytes, .lost_synced_bytes, .longest_loss_ms')"
must truncate -s 200000 record0/0
check_equal "a loss of synced data is noticed" 10000 "$(audited .lost_synced_bytes)"
echo 'v1 0 0 4096 100000 300000 0 250000' >/tmp/manifest
check_equal "so is a loss beyond the bound" 50000 "$(audited .lost_aged_bytes)"
echo 'v2 0' >/tmp/manifest
check_fails "another version of the manifest is refused" 'another version' audit </tmp/manifest

finish
