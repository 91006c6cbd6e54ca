#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Short runs of the loads that fill a disk, with measured profiles: what is admitted is kept.
# test: suite=extra host timeout=1800
. "$SELFTESTS/tap.sh"

trial() {
	"$SELFTESTS/bench/trial" periods=0 "$@" >"$TMPDIR/result"
}

field() {
	jq -M "$1" "$TMPDIR/result" | xargs
}

# The disk is a twentieth slower than it was measured, which is too little to be noticed.
must trial fs=ext4 full=85 speed=95 players=8 rates=2000000 recorders=240 hold=15
check_range "recorders fill a disk whose innermost zones are left" 110 170 \
	"$(field .recorders.admitted)"
check_range "most of their data lies there" 75 100 \
	"$(field '.recordings.bytes_by_tenth | 100 * (.[8] + .[9]) / add')"
check_equal "nothing stalls, misses or is shed" "0 0 0 0" \
	"$(field '.stalled, .recorders.stalled, .scheduler.misses, .scheduler.sheds')"
check_range "other work keeps its share" 10 100 "$(field .best_effort_time_percent)"

must trial memory=8192 stack=raid0 players=100 rates=2000000 ramp=20 hold=2 spare=8
check_range "players fill a RAID 0" 75 99 "$(field .admitted)"
check_equal "none stalls or misses" "0 0" "$(field '.stalled, .kept.last_miss_s')"
check_range "the last start as quickly as the first" 0 250 "$(field .first_byte_ms.max)"

must trial profile=instant players=150 ramp=1 hold=16 spare=8
check_range "under a profile that is far too good, many players are kept" 30 130 \
	"$(field .kept.players)"
check_range "they are whole within 10 s" 0 10 "$(field '[.kept.last_stall_s, .kept.last_miss_s] | max')"

finish
