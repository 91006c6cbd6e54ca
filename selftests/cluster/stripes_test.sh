#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# test: host
# shellcheck disable=SC2317 # functions are called by name
# Titles that are striped over the disks of one machine.
. "$SELFTESTS/cluster/lib.sh"
. "$SELFTESTS/cluster/version1.sh"

DEPOTS='-d d1 -d d2 -d d3'
ODD='a "b" ü.mkv'

# stripe FILE NAME [OPTION...]
# shellcheck disable=SC2086 # a list
stripe() {
	striped=$1 name=$2
	shift 2
	steadyctl import $DEPOTS --round 500ms "$@" "$striped" "root/$name"
}

# columns NAME COLUMN: its files, the first copy first.
columns() {
	jq -r --argjson column "$2" '"\(.columns[$column][].depot) \(.id).\($column)"' "root/$1.steady-stripes" |
		while read -r depot file; do echo "$(dirname "$(grep -l "$depot" d?/steady-depot.json)")/$file"; done
}

spoil() {
	printf spoiled | dd of="$1" bs=1 seek=$(($(stat -c %s "$1") / 2 / 4096 * 4096)) conv=notrunc 2>/dev/null
}

exports() {
	rm -f out
	steadyctl export "root/$1.steady-stripes" out && cmp out "$2"
}

# later FILE COMMAND...: playbacks take their own time, so they all run at once.
later() {
	result=$1
	shift
	"$@" >"$result" 2>&1 &
	running="${running-} $!"
}

fetch() {
	curl -s -m 100 -A "$*" "$@"
}

make_clip a.mp4 6 -g 12
must ff -i a.mp4 -c copy a.ts
must ff -i a.mp4 -c copy a.mkv
must ff -f lavfi -i testsrc2=s=160x96:r=0.5 -t 6 -c:v mjpeg stills.mkv
frames a.mp4 >source
mkdir -m 777 d1 d2 d3

check_equal "a fragment is a round of play" '[3,1,12,500000000]' \
	"$(stripe a.mp4 a.mp4 --json | jq -c '[.width, .copies, .rounds, .round_ns]')"
check_range "the columns are of about one size" 0 $(($(stat -c %s a.mp4) / 8)) \
	"$(stat -c %s d?/*.[0-9] | sort -n | awk 'NR == 1 { least = $1 } END { print $1 - least }')"
must stripe a.ts a.ts --copies 2 >/dev/null
must stripe a.mkv "$ODD" --width 2 >/dev/null
must stripe a.mp4 layered.mp4 --layers --copies 2 >/dev/null
must stripe stills.mkv stills.mkv >/dev/null
check_equal "a column's copies are in two depots" 2 "$(columns a.ts 1 | cut -d / -f 1 | sort -u | wc -l)"
for pair in a.mp4:a.mp4 a.ts:a.ts "$ODD:a.mkv" layered.mp4:a.mp4 stills.mkv:stills.mkv; do
	check "export gives ${pair%:*} back" exports "${pair%:*}" "${pair#*:}"
done

files=$(find d? root -type f | sort)
check_exit "a name is not overwritten" 2 'there already' stripe a.ts a.mp4
check_exit "what is no media is refused" 2 'cannot index' stripe source x.mp4
check_exit "a depot is not given twice" 2 'same depot' stripe a.ts x.ts -d d1/.
check_exit "two copies take two depots" 2 'takes 2 depots, and 1' steadyctl import -d d1 --copies 2 a.ts root/x.ts
check_exit "the options of striping need depots" 2 'need --depot or --cluster' steadyctl import --width 2 a.ts root
check_exit "a round has bounds" 2 'from 250ms to 60s' stripe a.ts x.ts --round 100ms
must ff -i a.mp4 -stream_loop 9 -i a.mp4 -map 1 -c copy -max_interleave_delta 0 -chunk_duration 60000000 apart.mov
check_exit "sound that lies apart is refused" 2 'sound is stored far' stripe apart.mov x.mov
# The limit on a file's size kills it in its first column.
(ulimit -f 64 && stripe a.ts killed.ts) >/dev/null 2>&1
check_equal "these, and an import that is killed, leave nothing" "$files" "$(find d? root -type f | sort)"

must stripe a.mp4 lone.mp4 >/dev/null
spoil "$(columns lone.mp4 1)"
spoil "$(columns a.ts 1 | head -n 1)"
check_exit "a wrong checksum is found" 1 'fragment [0-9]+ is lost: its checksum is wrong' exports lone.mp4 a.mp4
check_exit "and the second copy read" 0 'checksum is wrong.*reading the other copy' exports a.ts a.ts
jq '.version = 2' root/a.mp4.steady-stripes >root/new.mp4.steady-stripes
check_exit "a later layout is refused" 2 'version 2, and this release reads version 1' exports new.mp4 a.mp4
mv d2 moved
check_exit "a depot that has moved is asked for" 1 'name it with --depot' exports a.mp4 a.mp4
check "and found by its id" sh -c 'steadyctl export -d moved root/a.mp4.steady-stripes again && cmp again a.mp4'
mv moved d2

mkdir old && version1_stripes | tar -xz -C old
must steadyctl export -d old/d1 -d old/d2 old/a.mkv.steady-stripes old/a.mkv
check_equal "version 1 of the format opens" "$VERSION1_STRIPED_MD5  -" "$(md5sum <old/a.mkv)"

# shellcheck disable=SC2086 # a list
start_server $DEPOTS --round 500ms --linger 2s
later whole fetch "$URL/a.mp4"
later odd fetch "$URL/a%20%22b%22%20%C3%BC.mkv"
later mended fetch "$URL/a.ts"
later restored fetch "$URL/layered.mp4"
later stills fetch "$URL/stills.mkv"
later cut fetch "$URL/lone.mp4"
later part fetch -r 100000-250000 "$URL/layered.mp4"
later parts fetch -r 300000-300009,10-19 "$URL/a.mp4"
later seeking frames "$URL/a.mp4"
later remuxed frames "$URL/a.ts?format=mkv"
later excerpt frames "$URL/a.mp4?start=2&stop=4"
later fast frames "$URL/a.mp4?speed=4"
later lowered frames "$URL/layered.mp4?fps=12.5"
# shellcheck disable=SC2086 # a list
wait $running

for pair in whole:a.mp4 odd:a.mkv mended:a.ts restored:a.mp4 stills:stills.mkv; do
	check "the playback '${pair%:*}' has the source's bytes" cmp "${pair%:*}" "${pair#*:}"
done
check_match "one with a lost fragment ends before it" 'EOF on cut' "$(cmp cut a.mp4 2>&1)"
check_logged "and says why" 'lone.mp4 to .*fragment [0-9]+ is lost: its checksum is wrong'
check_equal "a range is right" "$(tail -c +100001 a.mp4 | head -c 150001 | md5sum)" "$(md5sum <part)"
check_equal "so are ranges that go back" 2 "$(grep -ac '^Content-Range: bytes \(300000-300009\|10-19\)/' parts)"
check "FFmpeg, which seeks to the end first, gets the source's frames" cmp seeking source
check "so it does in another container" cmp remuxed source
check_equal "start and stop hold" "$(sed -n 49,100p source)" "$(head -n 52 excerpt)"
check_range "to a few frames" 52 56 "$(wc -l <excerpt)"
check_equal "fast forward has key frames" "$(awk 'NR % 24 == 1' source)" "$(cat fast)"
check_range "half the frame rate has about half the frames" 70 95 "$(wc -l <lowered)"
check_equal "which all are the source's" 0 "$(grep -cvxFf source lowered)"

check_equal "HEAD has the length" "200 $(stat -c %s a.mp4)" "$(code a.mp4 -I) $(header Content-Length)"
check_equal "and a validator" 304 "$(code a.mp4 -H "If-None-Match: $(header ETag)")"
check_equal "the layout is not served" 404 "$(code a.mp4.steady-stripes)"
check_match "a later one is an error" '^500 .*version 2' "$(code new.mp4) $(cat body)"
check_match "a striped title goes with no other" '^422 .*together' "$(code 'a.mp4?with=a.ts') $(cat body)"
check_match "a wait has a bound" '^400 wait: .*5min' "$(code 'a.mp4?wait=1h') $(cat body)"
check_match "the page lists it" 'layered.mp4.*striped' "$(code '' && cat body)"
check "nothing is left booked" await 30 status_is '[.playbacks, .node[0].claims, .node[0].holds]' '[[],0,0]'
check "the server stops cleanly" kill "$server"
wait "$server"
check_equal "with no error" 0 $?

start_server -d d1 -d d3
check_match "a depot that is missing is named" '^503 .*no --depot of this server' "$(code a.mp4) $(cat body)"
check_equal "a second copy stands in, in rounds of any length" "200 no" "$(code layered.mp4) $(header Steady-Spare)"
check "with the same bytes" cmp body a.mp4
stop_server

for layout in root/*.steady-stripes; do
	[ "$layout" = root/new.mp4.steady-stripes ] || steadyctl cluster remove "$layout"
done
check_equal "remove leaves only the depots' labels" 3 "$(find d? -type f | wc -l)"
finish
