#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# test: kernel=6.12
. "$SELFTESTS/tools/lib.sh"

store=/var/lib/steady

# replace DISK [SETTING...]: another disk takes its name.
replace() {
	must emudisk remove "$1"
	add_quick_disk "$@"
}

add_quick_disk ea serial=ONE
check_exit "profile wants steady selected first" 4 "run 'steadyctl enable /dev/ea'" \
	steadyctl profile /dev/ea
steadyctl profile --no-load --json ea >/tmp/one.json 2>/dev/null
check "what it prints is what it stores" cmp /tmp/one.json $store/*ONE*.json
check_equal "nothing else is left there" 1 "$(find $store -type f | wc -l)"
check "anyone can read a stored profile" as_nobody steadyctl profile --show /dev/ea

replace ea serial=TWO block_size=4096
check_exit "a profile does not stay with the name" 4 'no stored' steadyctl profile --show ea
add_quick_disk eb serial=ONE
must select_steady eb
before=$(sectors_read eb)
check "it follows the disk" steadyctl profile --load /dev/eb
check_equal "and loads without measuring" "1 $before" "$(iosched eb profiled) $(sectors_read eb)"
replace eb serial=ONE capacity=65M
check_exit "a resized disk has no profile" 4 'no stored' steadyctl profile --show eb
must select_steady eb
length=$(cat /sys/block/eb/queue/nr_requests)
check_exit "and a given one must have its size" 7 'of a disk of 67108864 bytes' \
	steadyctl profile --load --file /tmp/one.json eb
check_equal "that failure changes nothing" "0 $length" \
	"$(iosched eb profiled) $(cat /sys/block/eb/queue/nr_requests)"

must select_steady ea
check_exit "another disk's profile loads with a warning" 0 'warning: .* another disk .*ONE' \
	steadyctl profile --load --file /tmp/one.json ea
check_exit "a caller without the right is told" 5 'run as root' as_nobody steadyctl profile ea

replace ea serial=
must steadyctl profile --no-load --quiet ea
check "a disk with no serial number keeps its profile" steadyctl profile --show ea
replace ea serial=
check_exit "but the next such disk does not get it" 4 'no stored' steadyctl profile --show ea

replace ea serial=ONE
must select_steady ea
stored=$(echo $store/*ONE*.json)
head -c 500 /tmp/one.json | tee /tmp/damaged >"$stored"
check_exit "a damaged profile is named" 7 'ONE.* cut short' steadyctl profile --load ea
check_equal "and nothing is loaded" 0 "$(iosched ea profiled)"
check_exit "measuring replaces it" 0 'kept the damaged' steadyctl profile ea
check "and keeps it" cmp /tmp/damaged "$stored.damaged"

mkdir /tmp/full
must mount -t tmpfs -o size=16k tmpfs /tmp/full
export STEADY_STATE_DIR=/tmp/full
must cp "$stored" /tmp/full/
dd if=/dev/zero of=/tmp/full/filler bs=1k 2>/dev/null
replace ea serial=ONE
must select_steady ea
check_exit "a full store is a warning" 0 'cannot store /tmp/full.*No space' steadyctl profile ea
check "the curve is loaded all the same" is_profiled ea
check "and the old profile is whole" cmp "$stored" /tmp/full/*ONE*
check_exit "it is a failure if storing was the point" 1 'No space' steadyctl profile --no-load ea

must emudisk add ec solid-state capacity=1M
check_exit "a tiny disk is refused" 1 'too small' steadyctl profile --no-load ec
finish
