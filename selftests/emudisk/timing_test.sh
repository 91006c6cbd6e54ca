#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The presets take the time that their figures say. The virtual clock makes this repeatable.
# test: program=fio
. "$SELFTESTS/tap.sh"

# measure DISK FILTER FIO-OPTION...
measure() {
	disk=$1 filter=$2
	shift 2
	fio --name=job --filename="/dev/$disk" --direct=1 --ioengine=libaio --norandommap \
		--output-format=json "$@" | jq "[.jobs[].read] | $filter"
}

random_reads() {
	measure "$1" '.[0].iops' --rw=randread --bs=4k --iodepth="$2" --runtime=30 \
		--number_ios=5000
}

# sequential_rate DISK PERCENT: MB/s at that place
sequential_rate() {
	skip=$(($(cat "/sys/block/$1/size") / 2048 * $2 / 100))
	dd if="/dev/$1" of=/dev/null iflag=direct bs=1M skip=$skip count=1 2>/dev/null
	before=$(emudisk get "$1" busy_ns)
	dd if="/dev/$1" of=/dev/null iflag=direct bs=1M skip=$((skip + 4)) count=128 2>/dev/null
	echo $((128 * 1048576 * 1000 / ($(emudisk get "$1" busy_ns) - before)))
}

for preset in 7200 5400 wd400bb solid-state; do
	must emudisk add "e$preset" $preset
	echo none >"/sys/block/e$preset/queue/scheduler"
done

check_range "7200 gives 78 random reads a second at depth 1" 76 80 "$(random_reads e7200 1)"
check_range "7200 gives 197 random reads a second at depth 32" 187 207 "$(random_reads e7200 32)"
check_range "5400 gives 55 random reads a second" 53 57 "$(random_reads e5400 1)"
check_range "wd400bb gains nothing from depth" 72 78 "$(random_reads ewd400bb 32)"
check_range "solid-state takes 80 us a command" 11000 11400 "$(random_reads esolid-state 32)"

check_range "7200 reads 187 MB/s over all zones" 181 193 \
	"$(measure e7200 '.[0].bw_bytes / 1e6' --rw=read --bs=1M --zonemode=strided \
		--zonesize=128M --zoneskip=15G --io_size=2176M)"

while read -r preset place least most; do
	check_range "$preset streams at its rate at $place%" "$least" "$most" \
		"$(sequential_rate "e$preset" "$place")"
done <<EOF
7200 0 243 252
7200 99 118 121
5400 0 175 182
5400 99 83 86
wd400bb 0 30 31
wd400bb 99 20 21
solid-state 50 475 500
EOF

# Each read takes 2.1 ms from the platter and 0.9 ms from the buffer.
check_range "an idle drive looks ahead" 0.8 1.2 \
	"$(measure e7200 '.[0].clat_ns.percentile."50.000000" / 1e6' --rw=read --bs=512k \
		--thinktime=20ms --number_ios=20)"
check_range "it looks no further than 2 MiB" 24 27 \
	"$(measure e7200 '.[0].clat_ns.percentile."50.000000" / 1e6' --rw=read --bs=8M \
		--thinktime=100ms --number_ios=10)"

check_range "a far command waits 1 s for a sequential reader, and no longer" 1000 1040 \
	"$(measure e7200 '.[1].clat_ns.max / 1e6' --rw=read --bs=64k --iodepth=4 --runtime=3 \
		--name=far --filename=/dev/e7200 --direct=1 --offset=200G --startdelay=1 \
		--number_ios=1)"

finish
