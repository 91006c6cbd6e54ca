#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# test: kernel=6.12
# steadyctl profile --scratch.
. "$SELFTESTS/tools/lib.sh"

free_blocks() {
	sync
	stat -f -c %f /mnt/ea
}

# measures DISK FILE-SYSTEM LEAST-FLUSH-US MOST-FLUSH-US
measures() {
	began=$(now)
	must steadyctl profile --scratch "/mnt/$1/scratch" --quiet "/dev/$1"
	check_range "$2: measured in time" 1 55 $(($(now) - began))
	note "$(($(now) - began)) s" \
		"$(steadyctl profile --show "/dev/$1" | sed -n '/^Writes/p; /of writes/,$p')"
	check "$2: the curve is loaded" is_profiled "$1"
	check "$2: the file is gone" test ! -e "/mnt/$1/scratch"
	steadyctl profile --show --json "/dev/$1" >/tmp/profile.json
	check_range "$2: the flush" "$3" "$4" "$(jq '.writes.flush_ns / 1000' /tmp/profile.json)"
	check_range "$2: the place is in the partition" 100 101 \
		"$(jq '.writes.offset_bytes / 1073741824' /tmp/profile.json)"
	check_range "$2: a small write is a seek and half a turn" 4400 6200 \
		"$(jq '.writes.points[0] | 1e6 * .size_bytes / .mean_bytes_per_second' /tmp/profile.json)"
}

must emudisk add ea 7200 timing=0 write_cache=1
must emudisk add eb 7200 timing=0
for volume in ea:xfs eb:ext4; do
	disk=${volume%:*}
	echo 100G,1G | must sfdisk -q "/dev/$disk"
	must mkvolume "${volume#*:}" "/dev/${disk}1" "/mnt/$disk"
	must select_steady "$disk"
	emudisk set "$disk" timing=1
done

echo precious >/mnt/ea/taken
check_exit "an existing file is refused" 2 'exists' steadyctl profile --scratch /mnt/ea/taken ea
check_equal "and left alone" precious "$(cat /mnt/ea/taken)"
check_exit "so is another disk" 2 'not on ea' steadyctl profile --scratch /mnt/eb/scratch ea
check_exit "and memory" 2 'not on ea' steadyctl profile --scratch /tmp/scratch ea
fallocate -l 900M /mnt/ea/ballast
check_exit "a full file system is told" 1 'allocate 128 MiB.*No space' \
	steadyctl profile --scratch /mnt/ea/scratch ea
rm /mnt/ea/ballast

steadyctl profile --scratch /mnt/ea/scratch --quiet ea &
sleep 1
during=$(free_blocks)
kill -KILL $!
wait $! 2>/dev/null
sleep 1
check_equal "a signal leaves no file" taken "$(ls /mnt/ea)"
check_range "and gives its space back" 32768 33000 $(($(free_blocks) - during))

measures ea xfs 3000 3300
measures eb ext4 0 0
finish
