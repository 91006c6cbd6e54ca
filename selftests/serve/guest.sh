# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh disable=SC2034,SC2120 # for the callers
# What the benchmark and the tests in a guest share.
. "$SELFTESTS/tools/lib.sh"

VOLUME=/mnt/trial
MEDIA=$VOLUME/media
URL=http://127.0.0.1:8080

# add_copies TITLE COUNT: $MEDIA/0.mp4 and so on, over the whole disk, with their indexes.
add_copies() {
	mkdir -p $MEDIA
	emudisk set hd borrow=1
	layout -s "$1" $MEDIA/ "$2" "$(stat -c %s "$1")"
	emudisk set hd borrow=0
	for copy in $(seq 0 $(($2 - 1))); do
		mv "$MEDIA/$copy" "$MEDIA/$copy.${1#*.}"
		[ ! -e "$1.steady-index" ] || cp "$1.steady-index" "$MEDIA/$copy.${1#*.}.steady-index"
	done
	# Coming into the guest has changed the time by which its index knows it.
	touch -d @1700000000 "$1" $MEDIA/*."${1#*.}"
}

# The server is the disk's only user, so it may have all of it.
lift_user_limits() {
	echo 100 >/sys/block/hd/queue/iosched/user_time_percent
	echo 100 >/sys/block/hd/queue/iosched/user_memory_percent
}

start_server() {
	ip link set lo up
	steady-serve --root $MEDIA --cache /tmp/cache "$@" 2>/tmp/log &
	server=$!
	must await 20 grep -q serving /tmp/log
}

stop_server() {
	kill "$server"
	wait "$server"
}
