# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh disable=SC2034,SC2120 # for the callers
# What the cluster's tests on the host share. No kernel reserves there, so only the schedule limits.
. "$SELFTESTS/serve/lib.sh"
. "$SELFTESTS/cluster/nodes.sh"
. "$SELFTESTS/cluster/keys.sh"

trap 'end_all; kill $server $helpers 2>/dev/null; rm -rf "$WORK"' EXIT

# Tests that run at the same time each have an address of their own.
HOST=127.$(($$ / 62500 % 250 + 1)).$(($$ / 250 % 250)).$(($$ % 250 + 1))
SERVE=$WORK/bin/steady-serve
ETCD=$("$SELFTESTS/../scripts/fetch" programs)/usr/bin/etcd

# A disk whose seeks take so long that a round has room for only a few fragments.
make_slow_profile() {
	jq '.seeks[] |= (.mean_ns += 90000000 | .max_ns += 90000000) |
		.zones[].points[] |= (.size_bytes as $size | with_entries(select(.key != "size_bytes").value |=
			($size / ($size / . + 0.09) | floor)))' "$SELFTESTS/tools/sample.json" >slow.json
}

# get NODE TARGET FILE [OPTION...]: as a player that comes back when it is put off. Leaves FILE.status.
get() {
	got_url=$(node_url "$1")/$2 got_file=$3
	shift 3
	curl -sfL -m 150 --retry 8 --retry-delay 1 -A "$got_file" -D "$got_file.headers" -o "$got_file" "$@" "$got_url"
	echo $? >"$got_file.status"
}

# play NODE TARGET FILE [OPTION...]: the same in the background, once its first bytes have come.
play() {
	rm -f "$3" "$3.status"
	get "$@" &
	echo $! >"$3.job"
	must await 60 test -s "$3"
}

# hang_up FILE...: the clients that play into them leave.
hang_up() {
	for each; do pkill -P "$(cat "$each.job")"; done
}

# check_played NAME FILE SOURCE: it ends, whole.
check_played() {
	await 150 test -s "$2.status"
	check_equal "$1" "0 same" "$(cat "$2.status") $(cmp "$2" "$3" 2>&1 && echo same)"
}

# check_cut_short NAME FILE SOURCE: it ends early, and what came is right.
check_cut_short() {
	await 150 test -s "$2.status"
	check_match "$1" "^18 cmp: EOF on $2" "$(cat "$2.status") $(cmp "$2" "$3" 2>&1)"
}

# said FILE HEADER
said() {
	tr -d '\r' <"$1.headers" | sed -n "s/^$2: //Ip" | tail -n 1
}

# ask NODE TARGET [OPTION...]: the status of an answer that is no playback, and its text.
ask() {
	URL=$(node_url "$1")
	shift
	echo "$(code "$@" -m 20) $(head -c 300 body)"
}

answers() {
	ask "$2" "$3" -r 0-0 | grep -aqE "$1"
}

node_status() {
	URL=$(node_url "$1")
	status "$2"
}

node_is() {
	[ "$(node_status "$1" "$2")" = "$3" ]
}

import() {
	must steadyctl import -C cluster.conf "$@" >/dev/null
}

# check_idle NAME NODE...
check_idle() {
	idle_name=$1
	shift
	await 40 cluster_is '[.nodes[].playbacks // 0, .schedule[].peak] | add' 0
	left=$(cluster '[.nodes[].playbacks // 0, .schedule[].peak] | add')
	for each; do
		await 40 node_is "$each" '.node[0].holds' 0
		left=$((left + $(node_status "$each" '.node[0].holds')))
	done
	check_equal "$idle_name" 0 "$left"
}
