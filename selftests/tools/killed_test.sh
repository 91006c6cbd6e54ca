#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# test: kernel=6.12 timeout=3000
# shellcheck disable=SC2317 # functions are called by name
# steadyd, killed while it stores a profile. An argument is how often.
. "$SELFTESTS/tools/lib.sh"

STORE=/var/lib/steady

drafts() {
	find $STORE -name '*.draft-*'
}

has_new_draft() {
	drafts | grep -qvxF "${left:-none}"
}

is_gone() {
	! pidof steadyd >/dev/null
}

# A very slow disk under the store holds the write up.
must emudisk add store 7200 capacity=1G timing=0
must mkvolume ext4 /dev/store $STORE
must emudisk set store timing=1 speed_percent=1
add_quick_disk ea
must select_steady ea

rounds=${1:-2} most=0
for _ in $(seq "$rounds"); do
	steadyd 2>/dev/null &
	must await 15 has_new_draft
	killall -KILL steadyd
	must await 25 is_gone
	echo none >/sys/block/ea/queue/scheduler
	select_steady ea
	left=$(drafts)
	count=$(find $STORE -name '*.json*' | wc -l)
	[ "$count" -le "$most" ] || most=$count
done
check_equal "$rounds kills leave no profile in part, and only the last draft" 1 "$most"

steadyd 2>/dev/null &
check "the next daemon measures the disk" await 30 is_profiled ea
sleep 10
check_equal "and no draft is left" "" "$(drafts)"
check "its profile is whole" steadyctl profile --quiet --load /dev/ea
finish
