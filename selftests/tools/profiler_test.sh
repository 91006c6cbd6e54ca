#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# test: kernel=6.12
. "$SELFTESTS/tools/lib.sh"

# near NAME EXPECTED PERCENT JQ-EXPRESSION, of the profile just measured
near() {
	check_range "$preset: $1" $(($2 * (100 - $3) / 100)) $(($2 * (100 + $3) / 100)) \
		"$(jq "def ns: 1e9 * .size_bytes / .mean_bytes_per_second;
			def rate: .points | 1e9 * (last.size_bytes - first.size_bytes) /
				((last | ns) - (first | ns));
			$4 | floor" /tmp/profile.json)"
}

# measures PRESET SECONDS OUTER-MB/S INNER-MB/S SHORTEST-US LONGEST-US, for the disk of that name.
# The shortest read is a one-track seek and half a turn, the longest a full stroke and the same.
measures() {
	preset=$1 start=$(now)
	steadyctl profile --json "/dev/$preset" >/tmp/profile.json 2>/tmp/said
	check_range "$preset: measured in time" 1 "$2" $(($(now) - start))
	check "$preset: the curve is loaded" is_profiled "$preset"
	near "the outer zone's rate" "$3"000 6 '(.zones | first | rate) / 1000'
	near "the inner zone's rate" "$4"000 6 '(.zones | last | rate) / 1000'
	near "the shortest seek" "$5" 15 '(.seeks | first.mean_ns) / 1000'
	near "the longest seek" "$6" 15 '(.seeks | last.mean_ns) / 1000'
}

for preset in 7200 5400 wd400bb solid-state; do
	must emudisk add $preset $preset
	must select_steady $preset
done

emudisk set 7200 timing=0
must mkvolume xfs /dev/7200 /mnt/a
must mount -o remount,ro /mnt/a
emudisk set 7200 timing=1
written=$(awk '{ print $5, $12, $16 }' /sys/block/7200/stat)
measures 7200 40 250 120 5167 22167
check_equal "a mounted disk is only read" "$written" \
	"$(awk '{ print $5, $12, $16 }' /sys/block/7200/stat)"

# A pause of the drive, and a read by someone else every 0.4 s.
(sleep 9 && emudisk set 5400 pause_ms=1000) &
for block in $(seq 60); do
	dd if=/dev/5400 of=/dev/null bs=4k count=1 skip="$block"000000 iflag=direct 2>/dev/null
	sleep 0.4
done &
measures 5400 50 180 85 7056 31556
near "the longest wait is half a turn over the mean, pause or not" 5556 15 \
	'(.seeks | first | .max_ns - .mean_ns) / 1000'
check_range "5400: the pause is in no zone's minimum" 1 100 \
	"$(jq '[.zones[].points[] | .mean_bytes_per_second / .min_bytes_per_second] | max * 40' \
		/tmp/profile.json)"

measures wd400bb 40 31 21 6167 22167
check_equal "a short queue is lengthened" 1024 "$(cat /sys/block/wd400bb/queue/nr_requests)"
measures solid-state 10 490 490 95 95
check_equal "no progress is drawn in a file" "" "$(cat /tmp/said)"

must emudisk add ea wd400bb
must select_steady ea
disturb ea
check_exit "other IO spoils a measurement" 6 'other IO on ea spoiled' steadyctl profile /dev/ea
kill $disturber
emudisk set ea bad=0+40000000000
check_exit "a read error ends it" 1 'cannot read /dev/ea at byte [0-9]+: Input/output' \
	steadyctl profile /dev/ea
echo 0 >/sys/block/ea/queue/iostats
check_exit "it will not measure blind" 4 'write 1 to .*iostats' steadyctl profile /dev/ea
check_equal "none of these loads a curve" 0 "$(iosched ea profiled)"
check_exit "or stores one" 4 'no stored profile' steadyctl profile --show /dev/ea
finish
