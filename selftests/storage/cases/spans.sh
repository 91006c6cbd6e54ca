# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
# Spans are where the kernel puts the data, and what has none is refused by name.

# lands NAME EXPECTED DEVICE
lands() {
	check_equal "$1" "$2" "$(check_spans "$3" 2>&1)"
}

# array NAME EXPECTED LEVEL DEVICE... [OPTION...]
array() {
	array_name=$1 array_expected=$2 array_level=$3
	shift 3
	md=$(mkstack "$array_level" test "$@")
	lands "$array_name" "$array_expected" "$md"
	stop "$md"
}

stop() {
	echo clear >"/sys/block/${1#/dev/}/md/array_state"
	rm -f /dev/md/test /run/mdadm/map
}

# refused NAME PATTERN OPERAND
refused() {
	check_exit "$1" 4 "$2" steadyctl enable /dev/ed "$3"
}

# as_type TYPE COMMAND...: in a table of mounts where /mnt/mock has that type.
# shellcheck disable=SC2317 # called by name
as_type() {
	sed "\\, /mnt/mock ,s/ - tmpfs / - $1 /" /proc/self/mountinfo >/tmp/mounts
	shift
	sh -c 'mount --bind /tmp/mounts /proc/$$/mountinfo && exec "$@"' sh "$@"
}

add_disks 48M ea eb ec ed
add_disks 128M ee
printf '%s\n' ,30M , | must sfdisk -q /dev/ee
three='/dev/ea /dev/eb /dev/ec'

# shellcheck disable=SC2086 # $three is a list
{
	array "raid0 with three zones, on partitions too" "ea ee copies=1-1 uneven=0 flags= grain=16" \
		raid0 /dev/ee1 /dev/ea /dev/ee2 --chunk 16
	array "raid10, near" "ea eb ec ed copies=2-2 uneven=0 flags=r grain=16" \
		raid10 $three /dev/ed --chunk 16
	array "raid10, near, on an odd number" "ea eb ec copies=2-2 uneven=0 flags=r grain=32" \
		raid10 $three --chunk 16
	array "raid10, offset" "ea eb ec copies=2-2 uneven=0 flags=r grain=32" \
		raid10 $three --chunk 16 --layout o2
	array "raid10, far" "ea eb ec copies=2-2 uneven=0 flags=r grain=32" \
		raid10 $three --chunk 16 --layout f2
}

md=$(mkstack raid1 test /dev/ea /dev/eb /dev/ee2)
lands "raid1" "ea eb ee copies=3-3 uneven=0 flags=r grain=0" "$md"
echo faulty >"/sys/block/${md#/dev/}/md/dev-eb/state"
lands "without a member that has failed" "ea ee copies=2-2 uneven=0 flags=r grain=0" "$md"

must modprobe -a dm-crypt ecb dm-raid dm-thin-pool dm-snapshot btrfs
must map crypt "0 80000 crypt cipher_null-ecb - 0 $md 4096"
must map top "0 40000 linear /dev/mapper/crypt 30000" "40000 40000 linear /dev/ec 8"
lands "a join of a disk and of crypt on a mirror" "ea ec ee copies=1-2 uneven=0 flags=vr grain=0" \
	/dev/mapper/top
must dmsetup remove top crypt
stop "$md"

must map one "0 81920 striped 2 32 /dev/ea 64 /dev/eb 128"
must map other "0 81920 crypt cipher_null-ecb - 0 /dev/ec 8 1 no_write_workqueue"
array "a mirror of a stripe and of crypt" "ea eb ec copies=2-2 uneven=0 flags=vr grain=16" \
	raid1 /dev/mapper/one /dev/mapper/other
must dmsetup remove one other

for disk in ea eb ec ed; do
	dd if=/dev/zero of=/dev/$disk bs=8k count=1 2>/dev/null
done
lvm >/tmp/log 2>&1 <<EOF
vgcreate -y vg $three /dev/ed
lvcreate -y -Zn -n striped -L 12M -i 3 -I 16 vg
lvcreate -y -Zn -n raid1 -L 4M --type raid1 --nosync vg
lvcreate -y -Zn -n raid10 -L 8M --type raid10 -i 2 -I 16 --nosync vg
lvcreate -y -Zn -n raid0 -L 8M --type raid0 -i 2 -I 16 vg /dev/ec /dev/ed
EOF
lands "LVM, striped" "ea eb ec copies=1-1 uneven=0 flags= grain=16" /dev/vg/striped
lands "LVM, raid1" "ea eb copies=2-2 uneven=0 flags=r grain=0" /dev/vg/raid1
lands "LVM, raid10" "ea eb ec ed copies=2-2 uneven=0 flags=r grain=16" /dev/vg/raid10
lands "LVM, raid0" "ec ed copies=1-1 uneven=0 flags= grain=16" /dev/vg/raid0
must emudisk unplug ea
store_profiles eb
check_exit "a mirror that has not yet missed a disk goes on without it" 0 'eb is ready' \
	steadyctl enable /dev/vg/raid1
check_exit "a stripe does not" 4 'vg-striped lies on [0-9:]+, which is gone' \
	steadyctl enable /dev/vg/striped

add_disks 16M ga gb gc gd ge
md=$(mkstack raid5 test /dev/ga /dev/gb --chunk 16)
refused "parity RAID is refused" 'md[0-9]+ is parity RAID \(raid5\)' "$md"
must map above "0 8 linear $md 0"
refused "under another layer too" 'parity RAID' /dev/mapper/above
must map pool "0 8192 thin-pool /dev/gc /dev/gd 128 0"
must dmsetup message pool 0 create_thin 0
must map sparse "0 8192 thin /dev/mapper/pool 0"
refused "a thin volume" 'sparse is a thin volume' /dev/mapper/sparse
must map origin "0 8192 snapshot-origin /dev/ge"
refused "the origin of a snapshot" 'origin is a volume with a snapshot' /dev/mapper/origin

must modprobe null_blk zoned=1 zone_size=64 gb=1
refused "a zoned disk" 'nullb0 is a zoned disk' /dev/nullb0
must modprobe loop
truncate -s 1M /tmp/image
must losetup /dev/loop0 /tmp/image
refused "a loop device" 'loop0 is a loop device' /dev/loop0

mkdir /mnt/btrfs /mnt/mock
must mkfs.btrfs -q -f -M /dev/ee2 >/dev/null
must mount /dev/ee2 /mnt/btrfs
refused "btrfs" '/mnt/btrfs is btrfs' /mnt/btrfs
must mount -t tmpfs none /mnt/mock
check_exit "ZFS" 4 '/mnt/mock is ZFS' as_type zfs steadyctl enable /mnt/mock
check_exit "NFS" 4 'a network file system \(nfs4\)' as_type nfs4 steadyctl enable /mnt/mock
for type in nfs cifs smb3; do
	check_match "check sends a client of $type to its server" \
		"not guaranteed.*\\($type\\).*run steady on the server.* 4 $" \
		"$({ as_type $type steadyctl check /mnt/mock; echo $?; } | tr '\n' ' ')"
done
check_exit "FUSE" 4 'a FUSE file system \(fuse.rclone\)' as_type fuse.rclone steadyctl enable /mnt/mock
check_equal "and a disk that was named with them is left alone" mq-deadline "$(scheduler ed)"
