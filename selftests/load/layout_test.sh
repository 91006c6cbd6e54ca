#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# layout puts files where it says, on both file systems.
# test: suite=extra usually=6.12 program=filefrag
. "$SELFTESTS/tap.sh"

# Prints where each file begins, in percent of the disk.
places() {
	for file; do
		filefrag -e -b512 "$file" | awk -v size="$(cat /sys/block/ea/size)" \
			'$1 == "0:" { print int(100 * $4 / size) }'
	done
}

# Prints the distance between each number and the next.
steps() {
	awk 'NR > 1 { print ($1 > last ? $1 - last : last - $1) } { last = $1 }'
}

for fs in xfs ext4; do
	must emudisk add ea capacity=32G timing=0
	must mkvolume $fs /dev/ea /mnt/a
	must cd /mnt/a
	must layout even 10 1MB 2MB
	must layout -f 90 inner 4 1MB
	must layout -p 256KiB broken 1 4MiB

	check_equal "$fs: sizes are dealt out in turn" "1000000 2000000 1000000" \
		"$(stat -c %s even0 even1 even2 | xargs)"
	check_range "$fs: files cover the disk" 1 20 \
		"$({ places even? && echo 0 && echo 100; } | sort -n | steps | sort -n | tail -n 1)"
	check_range "$fs: neighbours lie far apart" 25 100 \
		"$(places even? | steps | sort -n | head -n 1)"
	check_range "$fs: a part of the disk can be chosen" 85 100 \
		"$(places inner? | sort -n | head -n 1)"
	check_match "$fs: a file can be fragmented" ' 1[6-8] extents' "$(filefrag broken0)"
	check_equal "$fs: all is written, and no slot is left" "0 15" \
		"$(filefrag -e ./*[0-9] | grep -c unwritten) $(find . -type f | wc -l)"

	must layout -d head 2 4KiB
	check_equal "$fs: files can have directories of their own" "head0/0 head1/0" "$(echo head*/*)"

	must cd /
	must umount /mnt/a
	must emudisk remove ea
done

must emudisk add ea capacity=1G timing=0
must mkvolume xfs /dev/ea /mnt/a
must layout /mnt/a/uneven 20 100MB 1MB 1MB 1MB 1MB 1MB 1MB 1MB 1MB 1MB
check_equal "a few large files fit, though not all could be as large" "100000000 1000000" \
	"$(stat -c %s /mnt/a/uneven10 /mnt/a/uneven19 | xargs)"

finish
