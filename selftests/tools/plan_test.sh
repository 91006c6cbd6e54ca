#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# test: host
# shellcheck disable=SC2317 # functions are called by name
# How many fit, by steadyctl plan.
. "$SELFTESTS/tools/lib.sh"

# A stream of 1 MB/s takes 10 ms and 20 ms of a 1 s cycle here, and 1% more: 29 fit in 900 ms.
ideal() {
	steadyctl plan --bandwidth 50MB/s --access 10ms --memory 1GB "$@"
}

measured() {
	steadyctl plan --profile "$SELFTESTS/tools/sample.json" --memory 1GB "$@"
}

# answer FILTER COMMAND...
answer() {
	filter=$1
	shift
	"$@" --json | jq -r "[$filter] | map(tostring) | join(\" \")"
}

count() {
	answer .admitted "$@"
}

# check_above NAME LOWER NUMBER
check_above() {
	check_range "$1" $(($2 + 1)) 16384 "$3"
}

check_equal "disk time limits a short cycle" "29 disk_time 29" \
	"$(answer '.admitted, .limit, .admitted_with_twice_the_memory' ideal --cycle 1s -r 1MB/s)"
# Each has two cycles and 128 KiB.
check_equal "memory limits a long one" "12 memory 25" \
	"$(answer '.admitted, .limit, .admitted_with_twice_the_memory' \
		ideal --cycle 5s --memory 128MB -r 1MB/s)"
check_equal "the share is kept" 16 "$(count ideal --cycle 1s --share 50% -r 1MB/s)"
check_equal "so is the most streams of a disk" "16384 streams" \
	"$(answer '.admitted, .limit' ideal --bandwidth 50GB/s --access 1us --memory 8GB \
		--cycle 1s -r 1kB/s)"
check_match "that none fits is an answer" '^Streams: +0$' "$(ideal -r 60MB/s)"
check "and no failure" ideal -r 60MB/s

fit=$(answer .rate_fit_bytes_per_second ideal --cycle 1s -r 2MB/s)
check "the rate that is left fits" ideal --cycle 1s -r 2MB/s -n 17 -r "${fit}B/s" -n 1
check_fails "and no more, which is a failure" 'Streams: +17, fewer than asked' \
	ideal --cycle 1s -r 2MB/s -n 17 -r "$((fit + 1))B/s" -n 1
ideal -r 60MB/s -n 1 >/dev/null
check_equal "with the status of a refusal" 3 $?
check_equal "counted streams come first, and the rest in turn" "7 5 6" \
	"$(answer '.kinds[].admitted' ideal --cycle 1s -r 1MB/s -r 2MB/s -n 5 -r 3MB/s)"
check_equal "options may come before the first rate" "write 2" \
	"$(answer '.kinds[] | .kind, .admitted' ideal --write --count 2 --rate 1MB/s)"

text=$(ideal --cycle 1s -r 1MB/s)
check_match "the text has the count" '^Streams: +29$' "$text"
check_match "the limit" '^Limit: +not enough disk time' "$text"
check_match "the use of time" '^Disk time: +880ms of 900ms' "$text"
check_match "and each kind" '^ +29 read +constant +1MB/s +- +1s +1s' "$text"

fixed=$(count measured --cycle 1s -r 1MB/s)
check_above "the default cycle carries far more than a fixed one" $((fixed * 3 / 2)) \
	"$(count measured -r 1MB/s)"
check_equal "by combining and stretching" "true true true" \
	"$(answer '.disk | .adaptive, .combined_streams > 0, .cycle_ns > 1e9' measured -r 1MB/s)"
check_equal "within its bounds" 700000000 \
	"$(answer .disk.cycle_ns measured --adaptive --cycle 500ms --cycle-max 700ms -r 1MB/s)"
check_range "a crowd that comes at once leaves it no time" "$fixed" $((fixed + 2)) \
	"$(count measured --interval 1ms -r 1MB/s)"
check_equal "other work gets a light load combined" "0 4" \
	"$(answer .disk.combined_streams measured -r 1MB/s -n 4) $(answer .disk.combined_streams \
		measured -r 1MB/s -n 4 --busy)"
check_above "the mean policy admits more than the conservative one" \
	"$(count measured --cycle 1s --policy Conservative -r 1MB/s)" "$fixed"
check_above "outer files are cheaper than spread ones" "$fixed" \
	"$(count measured --cycle 1s --place outer -r 1MB/s)"
check_above "and inner ones dearer" "$(count measured --cycle 1s --place inner -r 5MB/s)" \
	"$(count measured --cycle 1s -r 5MB/s)"

check_equal "a peak is charged in full" 29 "$(count ideal --cycle 1s -r 1MB/s --mean 100kB/s)"
check_equal "unless the stream is statistical" "29 statistical" \
	"$(answer '.admitted, .kinds[].reserved_by' ideal --cycle 1s -r 4MB/s -m 1MB/s --statistical)"
check_equal "direct streams take no memory" "29 0" \
	"$(answer '.admitted, .disk.buffer_reserved_bytes' ideal --memory 0 -r 1MB/s --direct)"
writers=$(count measured --cycle 1s -r 1MB/s --write)
check_above "writers cost more than readers" "$writers" "$fixed"
check_above "and less without a cache to flush" "$writers" \
	"$(count measured --cycle 1s -r 1MB/s --write --write-cache off)"
check_equal "too tight a bound on loss is named" "loss_bound true" \
	"$(answer '.limit, .loss_fit_ns > 1e7' measured -r 1MB/s --write --max-loss 10ms)"

# A high second in every five, and a mean of 1 MB/s.
film=$TMPDIR/$(printf 'a\033b')
awk 'BEGIN { while (n < 600) print n++ % 5 ? 100000 : 4600000 }' >"$film"
check_equal "a schedule has a peak and a mean" 'schedule 4600000 1000000 a\x1bb' \
	"$(answer '.kinds[] | .reserved_by, .rate_bytes_per_second, .mean_bytes_per_second,
		(.schedule | sub(".*/"; ""))' ideal -s "$film" --slot 1s)"
scattered=$(count ideal --cycle 1s --memory 128MB -s "$film" --slot 1s)
check_range "it admits more than its peak does, and no more than its mean" 20 29 "$scattered"
check_above "peaks that fall together admit fewer" \
	"$(count ideal --cycle 1s --memory 128MB -s "$film" --slot 1s --from-start)" "$scattered"
check_above "unless there is memory to read them ahead" 20 \
	"$(count ideal --cycle 1s -s "$film" --slot 1s --from-start)"
places() {
	answer .disk.buffer_reserved_bytes ideal -s "$film" --slot 1s -n 10 "$@"
}
check_equal "the random places are the same each time" "$(places)" "$(places)"
check_above "and others with another seed" 1 \
	"$(for seed in 1 2 3 4; do places --seed $seed; done | sort -u | wc -l)"

refused() {
	name=$1 pattern=$2
	shift 2
	check_exit "$name is refused" 2 "$pattern" "$@"
}

refused "no disk" 'needs one disk' steadyctl plan -r 1MB/s
refused "a second disk" 'needs one disk' ideal -r 1MB/s sdb
refused "half a disk" 'go together' steadyctl plan --bandwidth 1MB/s -r 1MB/s
refused "an absurd disk" 'no believable disk' ideal --access 1h -r 1MB/s
refused "no stream" 'needs --rate, --schedule or --arrivals' ideal
refused "a count alone" 'needs a rate' ideal -n 3
refused "a count of 0" "count '0' is not a whole number from 1 to 16384" ideal -r 1MB/s -n 0
refused "a writer with a mean" 'write stream has a constant rate' ideal -r 2MB/s -m 1MB/s -w
refused "a reader with a bound on loss" 'only a write stream' ideal -r 2MB/s -l 1s
refused "a schedule without its slot" 'line 1: the length of a slot is unknown' ideal -s "$film"
refused "an ambiguous size" 'write 128MB or 128MiB' ideal -r 1MB/s --memory 128M
refused "a cycle out of range" 'not from 100ms to 16s' ideal -r 1MB/s --cycle 17s
refused "a pair of crossed bounds" '3000ms, would be above the longest' ideal -r 1MB/s --cycle-min 3s
refused "an unknown place" 'not spread, outer or inner' ideal -r 1MB/s --place middle
# shellcheck disable=SC2046 # a list
refused "a mix past its limit" 'at most 256 kinds' ideal $(seq -f '-r%gkB/s' 257)
check_exit "a damaged profile is named" 7 'not a usable profile' steadyctl plan -p /dev/null -r 1MB/s
finish
