#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# What depends on how disks are connected: a hidden write cache, a shared link, a busy adapter.
# test: usually=6.12 memory=512 program=sg_sync
# test: module=dummy_hcd module=g_mass_storage module=usb-storage module=sd_mod module=scsi_debug
# shellcheck disable=SC2317 # functions are called by name
. "$SELFTESTS/storage/lib.sh"

# plug_in QUIRKS: the kernel's own USB gadget plays an enclosure with the disks sda and sdb.
plug_in() {
	echo "0525:a4a5:$1" >/sys/module/usb_storage/parameters/quirks
	must modprobe g_mass_storage file=/tmp/bay1,/tmp/bay2 removable=0,0
	must await 10 test -b /dev/sda -a -b /dev/sdb
}

unplug() {
	must rmmod g_mass_storage
	must await 10 test ! -e /sys/block/sda -a ! -e /sys/block/sdb
}

# finding KIND KEY [OPTION...]
finding() {
	finding_kind=$1 finding_key=$2
	shift 2
	steadyctl check --json "$@" /mnt/a |
		jq -r ".findings[] | select(.kind == \"$finding_kind\") | .$finding_key"
}

# place DISK PATH: has the disk appear to be connected there.
place() {
	mkdir -p "/tmp/devices/$2/block/$1"
	must mount --bind "$(realpath /sys/class/block/"$1")" "/tmp/devices/$2/block/$1"
	ln -sfn "/tmp/devices/$2/block/$1" "/sys/block/$1"
}

notes() {
	steadyctl check --json | jq -r '.notes[].text' | cut -d , -f 1-2
}

truncate -s 64M /tmp/bay1 /tmp/bay2
must modprobe -a dummy_hcd sd_mod
must modprobe usb-storage delay_use=0

# With this quirk the kernel does not ask for the mode pages, as if the bridge had none.
plug_in w
must test "$(cat /sys/block/sda/queue/write_cache)" = 'write through'
add_volume /dev/sda /mnt/a
check_exit "enable warns of a USB disk that reports no cache" 0 'sda is on USB.*bound on loss' \
	steadyctl enable --temporary /mnt/a
check_match "check says what becomes of the bound" 'power cut can lose more than the bound on loss' \
	"$(finding write-cache text)"
check_match "also without a path" '^note: sda is on USB' "$(steadyctl check)"
check_equal "but not to a reader" "" "$(finding write-cache text --for reading)"
check "the fix runs" sh -ec "$(finding write-cache fix)"
flushes=$(awk '{ print $16 }' /sys/block/sda/stat)
must dd if=/dev/zero of=/mnt/a/new count=1 conv=fsync status=none
check_range "the disk then gets flushes" $((flushes + 1)) 1000 "$(awk '{ print $16 }' /sys/block/sda/stat)"
check_equal "and nothing is left to say" "" "$(finding write-cache text)$(notes)"

check_exit "enable warns of a second disk on the port" 0 'sda, sdb share the USB port 1-1' \
	steadyctl enable --temporary sdb
check_match "so does check" '^sda, sdb share the USB port 1-1' "$(finding shared-link text)"
check_equal "once for both disks" 1 "$(steadyctl check | grep -c share)"
check "which prevents no stream" steadyctl check /mnt/a
must umount /mnt/a
unplug

plug_in wy
check_equal "the manual's quirk has flushes sent from the start" 'write back' \
	"$(cat /sys/block/sda/queue/write_cache)"
unplug

add_disks 32M ea eb ec
store_profiles ea eb ec
must steadyctl enable --temporary ea eb ec 2>/dev/null
must test "$(cat /sys/block/ea/queue/write_cache)" = 'write through'
must mount -t tmpfs tmpfs /sys/block
place ea ata1/host0/target0:0:0/0:0:0:0
place eb ata1/host0/target0:1:0/0:1:0:0
place ec ata11/host1/target1:0:0/1:0:0:0
check_equal "disks behind a port multiplier share a link" "ea, eb share the ATA port ata1" "$(notes)"
place ea usb2/2-1/2-1.1/2-1.1:1.0/host2
place eb usb2/2-10/2-10:1.0/host3
place ec usb2/2-1/2-1.2/2-1.2:1.0/host4
check_equal "so do those behind a hub" "ea, ec share the USB port 2-1" "$(notes | grep share)"
must umount /sys/block

must modprobe scsi_debug max_luns=2 dev_size_mb=64 delay=0
must await 10 test -b /dev/sda -a -b /dev/sdb
must steadyctl enable --temporary sdb 2>/dev/null
must steadyctl disable sdb 2>/dev/null
# A change of sda's queue waits for this read, which takes two seconds.
echo 500 >/sys/bus/pseudo/drivers/scsi_debug/delay
dd if=/dev/sda of=/dev/null bs=4k count=1 iflag=direct status=none &
sleep 0.1
echo 8 >/sys/block/sda/queue/nr_requests &
sleep 0.1
if echo none 2>/dev/null >/sys/block/sdb/queue/scheduler; then
	skip "enable waits for a busy adapter" "this kernel changes each disk by itself"
else
	check "enable waits for a busy adapter" steadyctl enable --temporary sdb
	check_equal "and lengthens the queue" 1024 "$(cat /sys/block/sdb/queue/nr_requests)"
fi
wait
must rmmod scsi_debug
finish
