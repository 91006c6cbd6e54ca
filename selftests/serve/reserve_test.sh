#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# test: kernel=6.12 timeout=600 program=curl program=steady-probe program=steady-serve title=clip.mp4 title=clip.mp4.steady
# test: title=padded.mp4
# shellcheck disable=SC2317 # functions are called by name
# The server's reservations, on the guest's clock.
. "$SELFTESTS/follow/lib.sh"
. "$SELFTESTS/serve/guest.sh"

BEARER='Authorization: Bearer 0123456789abcdef'

code() {
	target=$1
	shift
	curl -s -D /tmp/headers -o /dev/null -w '%{http_code}' "$@" "$URL/$target"
}

header() {
	tr -d '\r' </tmp/headers | sed -n "s/^$1: //p"
}

status() {
	wget -q -O - $URL/.steady/status | jq -M -c "$1"
}

# get TARGET: a client that takes all that it is sent, until `leave`.
get() {
	wget -q -O /dev/null "$URL/$1" &
	viewers="${viewers:-} $!"
}

leave() {
	# shellcheck disable=SC2086 # a list
	kill -KILL $viewers && wait $viewers 2>/dev/null
	viewers=
	check "$1" await 2 has_none
}

# Leaves buffer memory for the streams that there are, and so many bytes more.
leave_memory() {
	must sh -c "echo $(($(iosched hd memory_reserved_bytes) + $1)) >/sys/block/hd/queue/iosched/memory_limit_bytes"
}

read_kb() {
	echo $(($(sectors_read hd) / 2))
}

forget() {
	echo 1 >/proc/sys/vm/drop_caches
	before=$(read_kb)
}

add_volume hd xfs $VOLUME
echo 1000 >/sys/block/hd/queue/iosched/cycle_ms
lift_user_limits
ln -s /usr/bin/steady-probe /usr/local/bin
add_copies /root/clip.mp4 3
add_copies /root/clip.mp4.steady 2
check_equal "import makes one extent" 1 "$(steadyctl import --json /root/clip.mp4 $MEDIA/new.mp4 | jq .extents)"
cp /root/clip.mp4 $MEDIA/bare.mp4
cp /root/padded.mp4* $MEDIA
touch -d @1700000000 $MEDIA/padded.mp4
head -c 1000000 /root/clip.mp4 >$MEDIA/cut.mp4
seq 100000 >$MEDIA/text.mp4
chmod 777 $MEDIA
sync
emudisk set hd timing=1
plenty=$(iosched hd memory_limit_bytes)
echo "${BEARER##* }" >/tmp/token

check_equal "the library reserves, and its seek moves the stream" \
	"$(steadyctl index --units $MEDIA/0.mp4 | awk -F , '$2 == 0 && $7 && ++keys == 11 { print $1, $5 }')" \
	"$(reader $MEDIA/0.mp4 reserve time 21000 position | xargs)"
watch $MEDIA/0.mp4 steadyctl run --rate auto --fallback 1MB/s --min-size 1MB --
check_streams "the rate auto reserves an indexed file's schedule" "schedule $MEDIA/0.mp4" by,file
stop_viewers

start_server --linger 3s --pause 8s --token-file /tmp/token
forget
get '0.mp4?buffer=300kB'
check_streams "a playback has its title's schedule, as nobody" "schedule 65534" by,uid
sleep 4
check_range "a client that states its buffer is so far ahead, and no further" 260 320 \
	"$(status '.playbacks[0] | (.bytes - .rate * .age_ns / 1e9) / 1000')"
check_equal "it has no miss or drift" "[true,0,0]" "$(status '.playbacks[0] | [.reserved, .misses, .drift.late_units]')"
check_match "the disk's room is told" '^\["hd",1,9[0-9]\]$' "$(status '.disks[] | [.name, .streams, .room_percent]')"
check_match "also on the page" '<bdi>hd</bdi></td><td><meter max=100 value=9' "$(wget -q -O - $URL/)"
leave "a client that vanishes leaves no reservation"

for title in bare.mp4 cut.mp4; do
	check_match "$title is indexed and reserved for" '^200 [0-9]{5,6}$' "$(code $title) $(header Steady-Reservation)"
done
check_match "a file that is no media is not" '^200 none' "$(code text.mp4) $(header Steady-Reservation)"
check "none of them leaves a reservation" await 2 has_none

forget
for part in header:0-1999999 trailer:-2000000; do
	check_range "a long ${part%:*} does not come at the stream's rate, in ms" 1 300 \
		"$(curl -sf -o /dev/null -w '%{time_total}' -r "${part#*:}" $URL/padded.mp4 | jq '. * 1000')"
done
must await 6 has_none

check_equal "a range is reserved for" 206 "$(code 1.mp4 -r 0-999 -c /tmp/jar)"
stream=$(streams id)
leave_memory 50000
check_equal "a full disk says when to try again" "503 5" "$(code 2.mp4) $(header Retry-After)"
check_equal "also for another client of the same title" 503 "$(code 1.mp4 -r 0-999 -A other)"
check_equal "but the first goes on, with the same stream" "206 $stream" "$(code 1.mp4 -r 2000000-2000999) $(streams id)"
curl -s -o /dev/null -r 100- -b /tmp/jar "$URL/1.mp4?buffer=50kB" &
sleep 1
check_equal "and with its cookie, even before its last request has ended" "206 $stream" \
	"$(code 1.mp4 -r 3000000-3000999 -b /tmp/jar) $(streams id)"
check_equal "HEAD needs no room" 200 "$(code 2.mp4 -I)"
check_equal "a recording does, and leaves no file" "503 no" \
	"$(code 'a.ts?rate=1MB/s' -T /tmp/token -H "$BEARER") $(test -e $MEDIA/a.ts || echo no)"
check "the reservation ends when no range follows" await 6 has_none

get '0.mp4?buffer=50kB'
sleep 1
check_equal "one file fills the disk" 503 "$(code 1.mp4)"
leave "its room comes back"
check_equal "a group that does not fit gets nothing" "503 0" "$(code '0.mp4?with=1.mp4') $(iosched hd streams)"
echo "$plenty" >/sys/block/hd/queue/iosched/memory_limit_bytes
get '0.mp4?buffer=50kB&with=1.mp4&with=/text.mp4'
check_streams "one that fits has a stream for each" "$MEDIA/0.mp4 $MEDIA/1.mp4"
leave_memory 0
get '1.mp4?buffer=50kB'
sleep 4
check_equal "the second's own request finds its stream waiting" '[[true,true],[true,true]]' \
	"$(status '[.playbacks[] | [.connected, .reserved]]')"
leave "a group leaves nothing"
echo "$plenty" >/sys/block/hd/queue/iosched/memory_limit_bytes

forget
echo 4096 32768 32768 >/proc/sys/net/ipv4/tcp_rmem
# shellcheck disable=SC2216 # it reads nothing on purpose
wget -q -O - $URL/2.mp4 | sleep 20 &
sleep 4
paused=$(read_kb)
sleep 3
check_equal "a paused client costs no IO, and keeps its reservation" "$paused 1" "$(read_kb) $(iosched hd streams)"
check_range "little has been read for it" 100 1500 $((paused - before))
check_logged "it is dropped in time" 'no drift in [0-9]+ units; the client paused for too long'
check "and then has none" await 2 has_none

forget
get '2.mp4?speed=4&buffer=16kB'
sleep 4
check_equal "fast forward has no miss" "[true,0,0]" "$(status '.playbacks[0] | [.reserved, .misses, .drift.late_units]')"
check_range "and reads only key frames" 50 450 $(($(read_kb) - before))
leave "it leaves nothing"

forget
get '0.mp4.steady?fps=6'
sleep 3
check_range "a greedy client of frames gets only what its stream has, in kB" 100 300 "$(status '.playbacks[0].bytes / 1000')"
all_kb=$(($(read_kb) - before))
check_range "and the stream has made all of the disk's reads" $all_kb $((all_kb + 100)) \
	"$(steadyctl --json | jq '.streams[0].disk_bytes / 1024')"
leave "nor does it leave anything"

forget
code '0.mp4.steady?fps=6' >/dev/null
check_range "a lowered title reads only its prefixes" 20 45 $((($(read_kb) - before) * 100 / 4000))

forget
get '0.mp4.steady?fps=3-25&buffer=50kB'
get '1.mp4.steady?fps=3-25&buffer=50kB'
sleep 3
check_equal "clients that name a range get the most while there is room" "[0,0]" "$(status '[.playbacks[].level]')"
leave_memory 310000
# A fragment that is being read keeps its room, so the newcomer may have to ask again.
for _ in $(seq 5); do
	wget -q -O /dev/null "$URL/0.mp4?buffer=50kB" &
	newcomer=$!
	sleep 1
	[ "$(iosched hd streams)" != 3 ] || break
done
check_match "they are lowered to admit another" '^3 [1-6]$' \
	"$(iosched hd streams) $(status '[.playbacks[].level] | add')"
sleep 8
kill "$newcomer"
echo "$plenty" >/sys/block/hd/queue/iosched/memory_limit_bytes
sleep 8
check_equal "and raised when room returns, with no miss or drift" "[[0,0,0],[0,0,0]]" \
	"$(status '[.playbacks[] | [.level, .misses, .drift.late_units]]')"
leave "they leave nothing"
check_logged "the log tells of it" 'lowered to [0-9.]+ frames a second'

forget
get '2.mp4?buffer=50kB'
sleep 1
emudisk set hd pause_ms=12000
sleep 14
check_range "a disk that falls silent shows as drift, in seconds" 3 12 "$(status '.playbacks[0].drift.most_ns / 1e9')"
leave "that leaves nothing either"
sleep 4

for _ in $(seq 20); do
	head -c 65536 /root/clip.mp4
	sleep 0.25
done | code 'live.ts?rate=300kB/s' -T - -H "$BEARER" >/tmp/recorded &
recorder=$!
sleep 2
get live.ts
check_streams "a recording has a stream, and so has its player" "300000 read 300000 write" rate,kind
check_range "which does not wait for its turns to follow the recording" 0 65536 "$(for _ in $(seq 8); do
	sleep 0.15
	status '.recordings[0].bytes - .playbacks[0].bytes | fabs'
done | sort -n | tail -n 1)"
wait $recorder
check_equal "it is stored" "201 300000 1310720" "$(cat /tmp/recorded) $(header Steady-Reservation) $(stat -c %s $MEDIA/live.ts)"
check "and both end" await 2 has_none

get '0.mp4?buffer=50kB'
sleep 1
stop_server
check "a server that stops leaves nothing" has_none
finish
