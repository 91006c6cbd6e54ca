#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The emulated disk stores data, comes and goes, and counts its time.
# test: suite=extra
. "$SELFTESTS/tap.sh"

# read_at MIB
read_at() {
	dd if=/dev/ea of=/dev/null iflag=direct bs=1M skip="$1" count=1
}

# holds FILE SECTOR
holds() {
	dd if=/dev/ea iflag=direct bs=512 skip="$2" count=$(($(wc -c <"$1") / 512)) | cmp - "$1"
}

centiseconds() {
	awk '{ print int($1 * 100 + 0.5) }' /proc/uptime
}

must emudisk add ea timing=0 serial=S123
head -c $((201 * 512)) /dev/urandom >data
must dd if=data of=/dev/ea oflag=direct bs=1536 seek=1 status=none
check "data that is not aligned to pages reads back" holds data 3
check_equal "the rest of its page is zeros" 0 "$(head -c 1536 /dev/ea | tr -d '\0' | wc -c)"
must dd if=/dev/zero of=/dev/ea oflag=direct bs=1M seek=1 count=16 status=none
check_equal "zeros take no memory" 26 "$(emudisk get ea stored_pages)"
check_equal "without timing nothing takes time" 0 "$(emudisk get ea busy_ns)"

check_match "the wwid holds the serial" '^t10\.ATA .* S123$' "$(cat /sys/block/ea/device/wwid)"
check_fails "a running disk keeps its size" 'busy' emudisk set ea capacity=1G
check_fails "an unknown preset is refused" 'Invalid' emudisk add eb 15000
must emudisk set ea power=cut write_cache=1 power=on
check "data outlasts the power" holds data 3
must dd if=/dev/zero of=/dev/ea oflag=direct bs=512 seek=3 count=201 status=none
check_equal "zeros replace data" 0 "$(head -c 200000 /dev/ea | tr -d '\0' | wc -c)"
must sync /dev/ea
check_equal "with a write cache, it is flushed" 1 "$(awk '{ print $16 }' /sys/block/ea/stat)"

must emudisk set ea bad=$((5 * 1048576))+512
check_fails "a bad range fails" 'Input/output error' read_at 5
check "its neighbour does not" read_at 4

must emudisk set ea timing=1 watch=$((100 * 1048576))+1048576
read_at 200 2>/dev/null
unwatched=$(emudisk get ea busy_ns)
read_at 100 2>/dev/null
check_range "a read counts as busy time" 4000000 14000000 "$unwatched"
check_equal "only the watched range counts as watched" \
	$(($(emudisk get ea busy_ns) - unwatched)) "$(emudisk get ea watched_ns)"

must dd if=data of=/dev/ea oflag=direct bs=1536 seek=1 conv=fsync status=none
head -c $((300 * 512)) /dev/urandom >newer
# These keep the head from turning to the cache.
for skip in 1000 30000; do
	dd if=/dev/ea of=/dev/null iflag=direct bs=4M skip=$skip 2>/dev/null &
done
sleep 0.1
must dd if=newer of=/dev/ea oflag=direct bs=5120 status=none
check "a read sees what is in the cache" holds newer 0
must emudisk set ea power=cut power=on
wait
check "a power cut brings back what was flushed" holds data 3
check_equal "and the zeros around it" "$(tr -d '\0' <data | wc -c)" \
	"$(head -c 200000 /dev/ea | tr -d '\0' | wc -c)"
must dd if=newer of=/dev/ea oflag=direct bs=5120 status=none
sleep 0.2
must emudisk set ea power=cut power=on
check "an idle drive writes its cache back" holds newer 0

before=$(centiseconds)
must emudisk set ea pause_ms=2000
read_at 300 2>/dev/null
check_range "a pause holds commands back" 200 210 $(($(centiseconds) - before))

printf ',1G\n,\n' | must sfdisk -q /dev/ea
check_equal "it has partitions" 2097152 "$(cat /sys/block/ea/ea1/size)"

dd if=/dev/ea2 of=/dev/null iflag=direct bs=64k 2>error &
sleep 1
check "it can be unplugged under load" emudisk unplug ea
wait
check_match "the reader gets an error" 'Input/output error|No such device' "$(cat error)"
check "the device is gone" test ! -e /dev/ea

finish
