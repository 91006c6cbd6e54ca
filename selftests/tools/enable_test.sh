#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# test: usually=6.1
. "$SELFTESTS/tools/lib.sh"

# Scheduler, queue length and whether there is a curve.
state() {
	echo "$(scheduler ea) $(cat /sys/block/ea/queue/nr_requests) $(iosched ea profiled 2>/dev/null)"
}

sizes() {
	cat /sys/block/ea/queue/max_sectors_kb /sys/block/ea/queue/read_ahead_kb | xargs
}

# settings FILE...
settings() {
	for file; do
		iosched ea "$file"
	done | xargs
}

add_quick_disk ea
echo , | must sfdisk -q /dev/ea
must modprobe kyber-iosched
echo kyber >/sys/block/ea/queue/scheduler
echo 48 >/sys/block/ea/queue/nr_requests
echo 4096 >/sys/block/ea/queue/max_sectors_kb
echo 64 >/sys/block/ea/queue/read_ahead_kb

must rmmod steady_iosched
check_exit "status needs no module" 0 'no disk uses steady' steadyctl
check_equal "nor does its JSON" '{"disks":[],"streams":[]}' "$(steadyctl --json | jq -c .)"
check_exit "cat says that the module is missing" 4 'module is not loaded' \
	steadyctl cat --rate 1MB/s /etc/passwd
module=$(echo /lib/modules/*/updates/steady-iosched.ko)
mv "$module" /tmp/module
check_exit "a module that is not installed is named" 4 'cannot load the steady-iosched' \
	steadyctl enable /dev/ea
mv /tmp/module "$module"
check_exit "a caller without the right is told" 5 'run as root' as_nobody steadyctl enable /dev/ea
check_equal "neither changes the disk" "kyber 48 " "$(state)"

check_exit "enable takes a partition, loads the module and measures" 0 'measuring ea' \
	steadyctl enable /dev/ea1
check_equal "the disk is then ready" "steady 1024 1" "$(state)"
check_equal "its requests are limited, and its read-ahead is left alone" "1280 64" "$(sizes)"
check_exit "enabling twice is harmless" 0 'ea is ready' steadyctl enable /dev/ea
check_equal "its cycle follows the load" "1 1000" "$(settings adaptive cycle_ms)"
must steadyctl enable --cycle 2s --share 20% --policy conservative /dev/ea 2>/dev/null
must steadyctl enable --loss 5s /dev/ea 2>/dev/null
check_equal "unless it is fixed, and settings stay until they are given again" \
	"0 2000 20 conservative 5000" "$(settings adaptive cycle_ms best_effort_percent policy loss_ms)"
check_equal "plan takes them and the stored profile, without root" "[false,1600000000]" \
	"$(as_nobody steadyctl plan -J -r 50MB/s /dev/ea1 | jq -c '[.disk | .adaptive, .usable_ns]')"
must steadyctl enable --adaptive --cycle 3s --cycle-min 3s --cycle-max 4s /dev/ea 2>/dev/null
check_equal "both bounds can pass the old ones" "1 3000 3000 4000" \
	"$(settings adaptive cycle_ms cycle_min_ms cycle_max_ms)"
check_exit "but not each other" 2 'above the longest' steadyctl enable --cycle-max 1s /dev/ea
check_exit "a setting that the kernel refuses" 2 'more memory than' \
	steadyctl enable --memory 1TB --cycle 1s --share 30 /dev/ea
check_equal "takes the others back" "1 3000 20" "$(settings adaptive cycle_ms best_effort_percent)"
echo 0 >/sys/block/ea/queue/iosched/admission
check_exit "enable warns of a disk without admission" 0 'admission is off' steadyctl enable /dev/ea
check_exit "so does status" 0 'admission is off' steadyctl
check_exit "a caller without the right cannot disable" 5 'Permission denied' \
	as_nobody steadyctl disable /dev/ea
check_exit "disable says what it restored" 0 'now uses kyber' steadyctl disable /dev/ea1
check_equal "the disk is as it was" "kyber 48 " "$(state)"
check_equal "and so is the size of its requests" "4096 64" "$(sizes)"
echo 8192 >/sys/block/ea/queue/read_ahead_kb
must steadyctl enable --temporary /dev/ea 2>/dev/null
check_equal "a read-ahead of two requests is lowered with them" "1280 2560" "$(sizes)"
must steadyctl disable --temporary /dev/ea 2>/dev/null
check_equal "and raised again" "4096 8192" "$(sizes)"
check_exit "disabling twice is harmless" 0 'nothing changed' steadyctl disable /dev/ea

before=$(sectors_read ea)
must steadyctl enable /dev/ea 2>/dev/null
check_equal "the stored profile spares a measurement" "steady 1024 1 $before" \
	"$(state) $(sectors_read ea)"
check_equal "and the settings are the defaults again" "1 1000 10 1" \
	"$(settings adaptive cycle_ms best_effort_percent admission)"
must steadyctl disable /dev/ea 2>/dev/null

mv /dev/ea /dev/elsewhere
check_exit "a failure after the switch" 1 'ea is back on kyber' steadyctl enable /dev/elsewhere
check_equal "is rolled back" "kyber 48 " "$(state)"
mv /dev/elsewhere /dev/ea

echo '{' | tee /var/lib/steady/*.json >/dev/null
check_exit "a damaged profile stops enable" 7 'enable --measure' steadyctl enable /dev/ea
check_equal "and changes nothing" "kyber 48 {" "$(state)$(cat /var/lib/steady/*)"
check_exit "--measure gets past it" 0 'ea is ready' steadyctl enable --measure /dev/ea

must emudisk remove ea
add_quick_disk ea
must select_steady ea
check_exit "a new disk does not inherit the old one's scheduler" 0 'now uses mq-deadline' \
	steadyctl disable /dev/ea
finish
