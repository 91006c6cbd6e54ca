# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh disable=SC2034,SC2154 # a trial sets the options, and reads the results
# What a trial puts under its file system for each $stack.

# The guest's processor has no AES instructions, and would be slower than the disk.
export CIPHER=cipher_null-ecb

# Sets $disks, and the $device for the file system.
add_disks() {
	case $stack in
	'' | overlay | luks | luks-inline) disks=$DISK ;;
	lvm | raid0 | raid1) disks="$DISK ${DISK}b" ;;
	raid10) disks="$DISK ${DISK}b ${DISK}c ${DISK}d" ;;
	*) usage 2 ;;
	esac
	set --
	for member in $disks; do
		emudisk add "$member" "$disk" write_cache="$cache" timing=0
		set -- "$@" "/dev/$member"
	done

	case $stack in
	'' | overlay) device=$1 ;;
	luks-inline) device=$(mkstack luks trial "$1" --perf-no_write_workqueue) ;;
	*) device=$(mkstack "$stack" trial "$@") ;;
	esac
}

set_timing() {
	for member in $disks; do
		emudisk set "$member" timing="$1"
	done
}

# Once the files are there and the disks have their scheduler.
start_stack() {
	[ -n "$stack" ] || return 0
	# shellcheck disable=SC2046,SC2183 # two numbers
	top=/sys/dev/block/$(printf %d:%d $(stat -L -c '0x%t 0x%T' "$device"))
	[ "$(read_ahead_kb)" -le "$(cat "$top/queue/read_ahead_kb")" ] ||
		read_ahead_kb >"$top/queue/read_ahead_kb"
	[ "${contender%%-*}" != steady ] || steadyctl enable --temporary "$VOLUME" >&2
	[ "$check" = 0 ] || echo check >"$top/md/sync_action"

	if [ "$stack" = overlay ]; then
		modprobe overlay
		mkdir /mnt/merged "$VOLUME/lower" "$VOLUME/upper" "$VOLUME/work"
		mv "$VOLUME"/play* "$VOLUME"/copy* "$VOLUME"/library* "$VOLUME/lower"
		mount -t overlay overlay /mnt/merged \
			-o "lowerdir=$VOLUME/lower,upperdir=$VOLUME/upper,workdir=$VOLUME/work"
		VOLUME=/mnt/merged bulk=/mnt/merged
	fi
}
