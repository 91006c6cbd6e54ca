#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# test: host waits timeout=600
# shellcheck disable=SC2317,SC2016 # functions are called by name; jq has variables
# Nodes on a real etcd: serving, admission, joining and draining.
. "$SELFTESTS/cluster/lib.sh"

OVERBOOKED='[.schedule[] | select(.capacity and .peak > .capacity)] | length'

# hold COUNT TARGET: so many clients ask all nodes at once, and stay. Leaves viewerN.headers.
hold() {
	rm -f viewer*
	for client in $(seq "$1"); do
		curl -s -m 100 -A "viewer$client" -D "viewer$client.headers" -o "viewer$client" "$(node_url $((client % 3 + 1)))/$2" &
		helpers="$helpers $!"
	done
	must await 90 have_answers "$1"
}

have_answers() {
	[ "$(cat viewer*.headers 2>/dev/null | grep -c '^HTTP')" = "$1" ]
}

admitted() {
	cat viewer*.headers | grep -c '^HTTP/1.1 200'
}

# shellcheck disable=SC2086 # a list
disperse() {
	kill $helpers 2>/dev/null
	helpers=''
}

# What each admitted client has got so far is a beginning of the source.
count_wrong() {
	for headers in viewer*.headers; do
		! grep -q '^HTTP/1.1 200' "$headers" || ! [ -e "${headers%.*}" ] || cmp "${headers%.*}" "$1" 2>&1
	done | grep -c differ
}

make_clip short.mp4 4
make_clip long.mp4 24 -movflags faststart
must ff -stream_loop 9 -i long.mp4 -c copy epic.mkv
must ff -f lavfi -i testsrc2=s=640x360:r=25 -t 2 -c:v mjpeg -q:v 3 part.mkv
must ff -stream_loop 29 -i part.mkv -c copy rich.mkv
make_slow_profile
start_etcd 1 'round = 1s'

check_match "an empty cluster says so" 'No node is up' "$(steadyctl cluster -C cluster.conf)"
check_exit "and takes no title" 4 'takes 1 depot, and 0' steadyctl import -C cluster.conf short.mp4 short.mp4
start_node 1 --profile slow.json --linger 1s
# Its wall clock is a year off, and it came later, so its own count of time is off too.
faked=$(faketime -m -f +1y sh -c 'echo "$LD_PRELOAD"')
SERVE="env LD_PRELOAD=$faked FAKETIME=+1y FAKETIME_DONT_FAKE_MONOTONIC=1 $SERVE" start_node 2 --profile slow.json --linger 1s
sleep 2
start_node 3 --profile slow.json --linger 1s
rounds=$(for node in 3 2 1 2 3; do node_status "$node" '.node[0].round'; done)
check "the nodes count the same rounds" sh -c "echo '$rounds' | sort -nc"

import short.mp4 'films/a b.mp4'
import --copies 2 long.mp4 films/
import epic.mkv epic.mkv
import --layers rich.mkv rich.mkv
check_equal "the cluster lists its nodes" 'n1 n2 n3' "$(cluster '.nodes[].name' | xargs)"
check_match "and its titles" '^films/long.mp4 +whole .* 3 +2 +0$' "$(steadyctl cluster -C cluster.conf)"
check_exit "a name is not taken twice" 2 'has epic.mkv already' steadyctl import -C cluster.conf short.mp4 epic.mkv
check_exit "or one that cannot be served" 2 'cannot be served' steadyctl import -C cluster.conf short.mp4 ../x
check "export gives a title back" sh -c 'steadyctl export -C cluster.conf rich.mkv out && cmp out rich.mkv'

for node in 1 2 3; do play $node 'films/a%20b.mp4' got$node; done
for node in 1 2 3; do check_played "node $node delivers the source's bytes" got$node short.mp4; done
check_equal "under one validator" 1 "$(for node in 1 2 3; do said got$node ETag; done | sort -u | wc -l)"
check_match "another name is not found" '^404' "$(ask 2 films/none.mp4)"
check_idle "playbacks that end leave no claim and no hold" 1 2 3

hold 100 'epic.mkv?wait=4'
check_equal "100 racing admissions overbook nothing" 0 "$(cluster "$OVERBOOKED")"
check_equal "each that was admitted has a claim" "$(admitted)" "$(cluster '[.nodes[].playbacks] | add')"
check_range "the disks are full" 70 100 "$(cluster '[.schedule[] | select(.capacity) | 100 * .booked[7] / .capacity] | min')"
check_match "starts are put off by whole rounds, within the limit" '^0.000( 1.000)?( [234].000)+$' \
	"$(cat viewer*.headers | tr -d '\r' | sed -n 's/^Steady-Delay: //p' | sort -u | xargs)"
check_equal "the rest are told to come back" $((100 - $(admitted))) "$(cat viewer*.headers | grep -c '^Retry-After')"
check_match "and why" '^503 .*no room on the disk of n.:.*depot' "$(ask 1 epic.mkv)"
check_match "the table shows it" '^n2 +/.*depot2( +[0-9]+){8} +([7-9][0-9]|100)$' "$(steadyctl cluster -C cluster.conf)"
disperse
check_equal "all got the source's bytes" 0 "$(count_wrong epic.mkv)"
check_idle "clients that vanish leave nothing" 1 2 3

# A client that reads nothing, once the sockets are full.
mkfifo gate
curl -s -m 150 "$(node_url 1)/rich.mkv" | { read -r _ <gate && head -c 14000000 >resumed; } &
must await 30 cluster_is '.nodes[0].playbacks' 1
check "a paused client gives its claim up" await 60 cluster_is '.nodes[0].playbacks' 0
echo >gate
check "and gets another when it goes on" await 60 cluster_is '.nodes[0].playbacks' 1

play 1 films/long.mp4 through
start_node 4 --profile slow.json --linger 1s
play 4 films/long.mp4 newcomer
play 2 films/long.mp4 leaver
check_equal "a second copy has room kept on it" yes "$(said through Steady-Spare)"
check_equal "drain moves every title" 4 "$(steadyctl cluster -C cluster.conf --json --no-wait drain n2 | jq .moved)"
check_equal "the node then has no part of any" steady-depot.json "$(ls depot2)"
check_match "and sends new clients on" "^307 $(node_url '[134]')/films/a%20b.mp4\\?x=1&redirected=1\$" \
	"$(ask 2 'films/a%20b.mp4?x=1' | head -n 1 | cut -d ' ' -f 1) $(header Location)"
check_match "or refuses one whose target it cannot pass on" '^503 .*drained' "$(ask 2 '' --request-target %2Ffilms/long.mp4)"
check "playbacks leave its disk while they run" await 15 cluster_is '[.schedule[] | select(.node == "n2" and .depot) | .peak] | add' 0
check_match "drain ends with its own last client" 'n2: 0 titles moved; it can be stopped' \
	"$(steadyctl cluster -C cluster.conf drain n2)"
stop_node 2
check_played "a playback goes on through a join and a drain" through long.mp4
check_played "so does one on the node that joined" newcomer long.mp4
check_played "and one on the node that was drained" leaver long.mp4
check_match "the paused client had the source's bytes" 'EOF on resumed' "$(cmp resumed rich.mkv 2>&1)"
check_equal "all titles are whole without it" whole "$(cluster '[.titles[].state] | unique[]')"
must steadyctl cluster -C cluster.conf resume n2
check_exit "resume knows who is drained" 2 'no node n2 is being drained' steadyctl cluster -C cluster.conf resume n2

files=$(find depot? -type f | sort)
signal STOP n4
steadyctl import -C cluster.conf --copies 2 long.mp4 half.mp4 2>/dev/null &
sleep 1.5
kill -KILL $!
signal CONT n4
check_equal "an import that is killed leaves no title" '' "$(cluster '.titles[].name' | grep half)"
sweeps() {
	steadyctl import -C cluster.conf short.mp4 brief.mp4 >/dev/null && steadyctl cluster -C cluster.conf remove brief.mp4 &&
		[ "$(find depot? -type f | sort)" = "$files" ]
}
check "and the next commands clear its files away" await 10 sweeps

must await 20 eval '! has_keys busy/'
signal STOP n4
steadyctl import -C cluster.conf --copies 2 long.mp4 late.mp4 >late 2>&1 &
must await 20 has_keys busy/
put_key draining/n9 '{}'
signal CONT n4
wait $!
check_match "an import that a drain would not see fails" 'a drain has begun' "$(cat late)"
must steadyctl cluster -C cluster.conf resume n9

import short.mp4 brief.mp4
put_key titles/later.mp4 '{"format": "steady-stripes", "version": 2}'
must steadyctl cluster -C cluster.conf remove brief.mp4
check "no file is deleted while a layout cannot be read" test "$(find depot? -type f | sort)" != "$files"
etcd_kv deleterange titles/later.mp4 >/dev/null
check "nor is it forgotten" await 10 sweeps

# One node's link carries about four of these at full quality.
stop_node 1
start_node 1 --network-rate "$(($(stat -c %s rich.mkv) * 4 / 60))B/s" --linger 1s --redirect
for node in 3 4; do
	stop_node $node
	start_node $node --linger 1s
done
for client in 1 2; do play 1 'rich.mkv?redirected=1' full$client --retry 0; done
check_match "a loaded node sends a client to the least loaded" "^307 it plays from $(node_url '[34]')" "$(ask 1 rich.mkv)"
for client in 1 2 3 4 5 6; do
	curl -s -m 60 -A "more$client" -D "more$client.headers" -o /dev/null "$(node_url 1)/rich.mkv?redirected=1" &
	helpers="$helpers $!"
	must await 30 test -s "more$client.headers"
done
check "a node's network rate is a limit" await 10 answers '^503 .*no room on the network of node n1' 1 'rich.mkv?redirected=1'
check_equal "which is kept" 0 "$(cluster "$OVERBOOKED")"
full=$(cluster '[.nodes[].playbacks] | add')
hang_up full1 full2
disperse
must await 30 cluster_is '[.nodes[].playbacks] | add' 0

for client in $(seq $((3 * full))); do play 1 'rich.mkv?fps=5-25&redirected=1' "ranged$client"; done
check_equal "with a range of frame rates three times as many fit" "$((3 * full)) 0" \
	"$(cluster '[.nodes[].playbacks] | add') $(cluster "$OVERBOOKED")"
check_range "since the first have been lowered" 1 3 "$(node_status 1 '.playbacks | min_by(.id).level')"
for client in $(seq 2 $((3 * full))); do hang_up "ranged$client"; done
check "which are raised when room returns" await 40 node_is 1 '[.playbacks[].level]' '[0]'
hang_up ranged1
frames part.mkv | sort -u >source
check_equal "a playback that went down and up has only the source's frames" 0 \
	"$(frames ranged1 | grep -x '[0-9a-f]\{32\}' | head -n -1 | grep -cvxFf source)"
finish
