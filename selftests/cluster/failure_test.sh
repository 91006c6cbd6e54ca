#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# test: host waits timeout=600
# shellcheck disable=SC2317 # functions are called by name
# Nodes and members of a real etcd die, freeze and come back while titles play.
. "$SELFTESTS/cluster/lib.sh"

leader() {
	for member in $members; do
		curl -s -m 2 -d '{}' "$(etcd_url "$member")/v3/maintenance/status" |
			jq -e '.leader and .leader == .header.member_id' >/dev/null && echo "$member"
	done
}

has_leader() {
	[ -n "$(leader)" ]
}

make_clip a.mp4 20 -movflags faststart
start_etcd 3 'round = 1s' 'lease = 4s'
start_node 1 --linger 1s
import a.mp4 own.mp4
for node in 2 3; do start_node $node --linger 1s; done
import --copies 2 a.mp4 twice.mp4
import a.mp4 once.mp4

play 1 twice.mp4 spared
play 2 'twice.mp4?spare=no' unspared
play 2 once.mp4 single
play 2 own.mp4 bystander
play 3 twice.mp4 orphan
check_equal "room is kept on the second copy unless the client says no" 'yes no no' \
	"$(said spared Steady-Spare) $(said unspared Steady-Spare) $(said single Steady-Spare)"
signal KILL n3
check "a killed node's record and claims expire" await 20 cluster_is '[.nodes[].name, (.titles[] | .playbacks)] | tostring' '["n1","n2",0,1,2]'
check_cut_short "a playback with no second copy ends" single a.mp4
check_match "and the log says why" 'once.mp4 to .*fragment [0-9]+ is lost: node n3 does not answer' "$(cat n2.log)"
check_match "as does the next answer" '^503 .*whose node is down' "$(ask 1 once.mp4)"
check_equal "the cluster says what is left" 'unplayable whole degraded' "$(cluster '.titles[].state' | xargs)"
await 20 test -s orphan.status
get 1 twice.mp4 orphan -C -
check_played "its own client goes on at another node" orphan a.mp4
check_played "a playback with room on its second copy goes on" spared a.mp4
check_played "so does one that finds room there" unspared a.mp4
check_played "and one that never used the node" bystander a.mp4
check_idle "the others let go of its holds" 1 2

start_node 3 --linger 1s
play 1 twice.mp4 spared
play 2 own.mp4 bystander
play 3 twice.mp4 thawed
signal STOP n3
check "a frozen node expires too" await 20 cluster_is '[.nodes[].name] | tostring' '["n1","n2"]'
check "and the others let go of its playback's holds" await 20 node_is 2 '.node[0].holds' 2
signal CONT n3
check "when it thaws it joins again, with its claim" await 20 cluster_is '.nodes[2].playbacks' 1
check "and its holds" await 10 node_is 2 '.node[0].holds' 4
check "and it is a spare again" await 10 node_is 1 '[.playbacks[].spare]' '[true]'
check_played "a playback goes on past a frozen node" spared a.mp4
check_played "as does one that never used it" bystander a.mp4
check_played "and its own" thawed a.mp4

play 1 once.mp4 first
play 2 twice.mp4 second
must await 20 has_leader
killed=$(leader | head -n 1)
signal KILL "etcd$killed"
play 3 once.mp4 third
pass "a playback is admitted after etcd's leader has been killed"

other=$((killed % 3 + 1))
signal KILL "etcd$other"
for node in 1 2 3; do
	check "without a quorum node $node answers 503" await 20 answers '^503 .*etcd' $node twice.mp4
done
check_exit "and steadyctl says why" 1 'etcd at' steadyctl cluster -C cluster.conf
for playback in first second third; do
	check_played "the $playback playback goes on without etcd" $playback a.mp4
done
start_member "$other"
for node in 1 2 3; do
	check "with a quorum node $node admits again" await 60 answers '^206' $node twice.mp4
done
check_idle "and the claims of what ended meanwhile go" 1 2 3

signal KILL n3
must await 30 cluster_is '.nodes | length' 2
check_exit "a dead node is drained as far as there are copies" 1 'once.mp4: fragment . is lost' steadyctl cluster -C cluster.conf drain n3
check_equal "which makes those titles whole" whole "$(cluster '.titles[] | select(.name == "twice.mp4") | .state')"
check "with the source's bytes" sh -c 'steadyctl export -C cluster.conf twice.mp4 out && cmp out a.mp4'
stop_node 2
check_equal "a node that is stopped leaves at once" n1 "$(cluster '.nodes[] | select(.url) | .name')"
finish
