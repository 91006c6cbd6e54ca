# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh disable=SC2034 # for the callers
# Nodes in a guest, each with an emulated disk. They share its kernel, and work in /work.
. "$SELFTESTS/tools/lib.sh"
. "$SELFTESTS/cluster/nodes.sh"

HOST=127.0.0.1
ELECTION_MS=1000
SAMPLE=$SELFTESTS/tools/sample.json

# add_disks COUNT PRESET PROFILE MEMORY: hdN, under depotN. Each brings so much for buffers.
add_disks() {
	ip link set lo up
	ln -sf /usr/bin/steady-stripes /usr/local/bin
	mkdir -p /work
	cd /work || exit
	disks=$(seq "$1")
	for disk in $disks; do
		emudisk add "hd$disk" "$2" timing=0
		mkvolume xfs "/dev/hd$disk" "/mnt/hd$disk"
		mkdir "/mnt/hd$disk/depot"
		ln -s "/mnt/hd$disk/depot" "depot$disk"
		select_steady "hd$disk"
		steadyctl profile --quiet --load --file "$3" "/dev/hd$disk" 2>/dev/null
		# The server is the disk's only user, so it may have all of it.
		echo 100 >"/sys/block/hd$disk/queue/iosched/user_time_percent"
	done
	echo 100 >/sys/block/hd1/queue/iosched/user_memory_percent
	echo $(($1 * $4)) >/sys/block/hd1/queue/iosched/memory_limit_bytes
}

# add_title FILE NAME [OPTION...]. Coming into the guest has changed the time by which its index knows it.
add_title() {
	touch -d @1700000000 "$1"
	steadyctl import -C cluster.conf "$@" 2>import.log || ! cat import.log >&2
}

# From here on the disks take their time, and nothing is cached.
start_timing() {
	sync
	echo 1 >/proc/sys/vm/drop_caches
	for disk in $disks; do emudisk set "hd$disk" timing=1; done
}

stop_timing() {
	for disk in $disks; do emudisk set "hd$disk" timing=0; done
}

# total FILE: the sum of a counter of the scheduler's over all disks.
total() {
	for disk in $disks; do iosched "hd$disk" "$1"; done | awk '{ sum += $1 } END { print sum }'
}
