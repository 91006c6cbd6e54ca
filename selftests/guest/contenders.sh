# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh disable=SC2034,SC2154 # a trial sets the options, and reads the results
# How a trial tunes its $disks for each $contender. That also sets $flags, the options of `load`.

CGROUPS=/sys/fs/cgroup

tune() {
	for member in $disks; do
		echo "$2" >"/sys/block/$member/$1"
	done
}

read_ahead_kb() {
	case $contender in
	*-1m) echo 1024 ;;
	*-16m) echo 16384 ;;
	deadline-* | bfq-rt | io-cost*) echo 4096 ;;
	*) echo 128 ;;
	esac
}

select_steady() {
	tune queue/scheduler steady
	[ -z "$cycle" ] || tune queue/iosched/cycle_ms "$cycle"
	[ "$profile" != instant ] || { set_timing 0 && profile=; }
	for member in $disks; do
		steadyctl profile --quiet ${profile:+--load --file "$profile"} "/dev/$member"
	done
	set_timing 1
	flags=--reserve=$reserve
	sink="steadyctl record --rate ${record_rate}B/s record0/0"
}

# select_tuned SCHEDULER
select_tuned() {
	tune queue/scheduler "$1"
	tune queue/read_ahead_kb "$(read_ahead_kb)"
	# Otherwise the writes that mq-deadline holds back take the tags that players need.
	[ "$1" != mq-deadline ] || tune queue/nr_requests 256
	flags=--realtime
}

# The memory controller ties writeback to a cgroup, so that io.cost can charge for it.
select_io_cost() {
	select_tuned mq-deadline
	echo +io +memory >$CGROUPS/cgroup.subtree_control
	echo "$(cat "/sys/block/$DISK/dev") enable=1" >$CGROUPS/io.cost.qos
	mkdir -p $CGROUPS/streams $CGROUPS/others
	echo 10000 >$CGROUPS/streams/io.weight
	echo $$ >$CGROUPS/others/cgroup.procs
	flags="--cgroup $CGROUPS/streams"
}

# The default model takes the disk for twice as good at seeking, and lets its queue fill. And a
# throttled bulk writer keeps the dirty pages that recorders need, unless its memory is limited.
fit_io_cost() {
	device=$(cat "/sys/block/$DISK/dev")
	echo "$device rbps=187000000 wbps=187000000 rrandiops=197 wrandiops=197" \
		>$CGROUPS/io.cost.model
	echo "$device min=$vrate max=$vrate" >$CGROUPS/io.cost.qos
	echo 256M >$CGROUPS/others/memory.high
	flags="$flags --realtime"
}

select_contender() {
	case $contender in
	steady) select_steady ;;
	steady-conservative)
		select_steady
		tune queue/iosched/policy conservative
		;;
	deadline-rt | deadline-rt-1m | deadline-rt-16m) select_tuned mq-deadline ;;
	bfq-rt | bfq-rt-16m) select_tuned bfq ;;
	deadline-cgroup)
		select_tuned mq-deadline
		echo +memory >$CGROUPS/cgroup.subtree_control
		mkdir -p $CGROUPS/streams
		echo 2G >$CGROUPS/streams/memory.min
		flags="$flags --cgroup $CGROUPS/streams"
		;;
	io-cost) select_io_cost ;;
	io-cost-fit)
		select_io_cost
		fit_io_cost
		;;
	own-buffers)
		select_tuned mq-deadline
		method=direct
		;;
	*) tune queue/scheduler "$contender" ;;
	esac
}
