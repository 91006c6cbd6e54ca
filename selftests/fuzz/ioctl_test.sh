#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Seeded random ioctls, from a 64-bit and a 32-bit program at once. An argument is the first seed.
# test: usually=6.1 debug
. "$SELFTESTS/tools/lib.sh"

is_clean() {
	[ "$(iosched hd streams) $(iosched hd memory_reserved_bytes) $(iosched hd buffer_bytes)" = '0 0 0' ]
}

seed=${1:-1}
for fs in xfs ext4; do
	must emudisk add hd 7200 capacity=8G write_cache=1 timing=0
	must mkvolume $fs /dev/hd /mnt/hd
	for name in a b c; do
		must dd if=/dev/zero of=/mnt/hd/$name bs=1M count=4 oflag=direct status=none
	done
	must emudisk set hd timing=1
	must select_steady hd

	ioctl_fuzz32 $((seed + 1)) 3000 /dev/hd /mnt/hd/? >/tmp/said 2>&1 &
	check "a 64-bit program on $fs, with seed $seed" ioctl_fuzz "$seed" 3000 /dev/hd /mnt/hd/?
	wait $!
	check_equal "a 32-bit program, with the next" "0" "$?$(cat /tmp/said)"
	check "nothing is left of their streams" await 20 is_clean
	check_equal "the watchdog has not fired" running "$(iosched hd state)"
	must teardown
	seed=$((seed + 2))
done
finish
