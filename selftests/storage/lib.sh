# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
# What the tests of stacks share.
. "$SELFTESTS/tools/lib.sh"

# add_disks SIZE NAME...
add_disks() {
	disks_size=$1
	shift
	for disks_name; do
		must emudisk add "$disks_name" solid-state timing=0 "capacity=$disks_size"
	done
}

# store_profiles NAME...: spares these disks a measurement.
store_profiles() {
	mkdir -p /var/lib/steady
	for store_name; do
		store_identity="wwid-t10.ATA emudisk solid-state EMU-$store_name emudisk solid-state"
		sed "s/IDENTITY/$store_identity/; /capacity/s/0/$(blockdev --getsize64 "/dev/$store_name")/" \
			"$SELFTESTS/storage/profile.json" \
			>"/var/lib/steady/$(printf %s "$store_identity" | tr ' ' _).json"
	done
}

# map NAME LINE...: makes /dev/mapper/NAME from the lines of its table.
map() {
	map_name=$1
	shift
	printf '%s\n' "$@" | dmsetup create "$map_name"
}

# schedulers NAME...
schedulers() {
	for schedulers_name; do
		scheduler "$schedulers_name"
	done | xargs
}

# plays FILE: a stream of it is admitted.
plays() {
	steadyctl cat --rate 1MB/s "$1" >/dev/null
}

# add_volume DEVICE DIRECTORY: a file system with the file "film".
add_volume() {
	must mkvolume ext4 "$1" "$2"
	must dd if=/dev/zero of="$2/film" bs=128k count=1 conv=fsync status=none
}
