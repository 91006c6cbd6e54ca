#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# test: kernel=6.12 timeout=120
# shellcheck disable=SC2317 # functions are called by name
# Rules that fail an open, and what becomes of opens when the daemon does not answer.
. "$SELFTESTS/follow/lib.sh"

film=/mnt/a/films/one.mkv

opens() {
	browse "$1" >/dev/null 2>&1
}

is_denied() {
	! opens "$film"
}

gate() {
	xargs <"/proc/$daemon/task/$daemon/children"
}

add_volume ea xfs /mnt/a
add_films $film /mnt/a/films/two.mkv /mnt/a/other/three.mkv
head -c 100000 /dev/zero >/mnt/a/films/cover.jpg
must steadyctl enable --cycle 1s --memory 1GB /dev/ea 2>/dev/null
start_daemon

rule '[films]' 'path = /mnt/a/films' 'rate = 900MB/s'
kill -STOP $daemon
check "a rule that lets opens go on needs no daemon for that" timeout 5 browse $film
check_equal "and no gate" '' "$(gate)"
kill -CONT $daemon

fit=$(steadyctl cat --rate 900MB/s $film 2>&1 | sed -n 's/.*: \([0-9]*\).*MB.s would fit now.*/\1/p')
rule '[films]' 'path = /mnt/a/films' "rate = $((fit / 20))MB/s" 'on-refusal = fail'
sleep 1
# shellcheck disable=SC2046 # a list
browse --keep $(yes $film | head -n 60) >/tmp/kept &
sleep 2
check_equal "a program that opens like a scan but keeps its files gets as many as fit" \
	"$(iosched ea streams)" "$(cat /tmp/kept)"
# The log has had its fill of refusals for this long.
sleep 10

rule '[films]' 'path = /mnt/a/films' "rate = $((fit * 2 / 3))MB/s" 'on-refusal = fail'
sleep 1
check_equal "with room for one stream, a scan opens file after file and takes none" 0 \
	"$(count_admissions browse $film /mnt/a/films/two.mkv $film)"
must opens $film

for _ in 1 2 3; do
	watch $film 2>>/tmp/said
done
check_streams "of three who open at once, one plays" $film
check_equal "and the others' opens fail" 2 "$(grep -c 'Operation not permitted' /tmp/said)"
check_logged "which is logged" 'one.mkv on ea, viewer.*rule .films.: .* refused: .*the open fails'
check "small files and other directories still open" browse /mnt/a/films/cover.jpg /mnt/a/other/three.mkv
check "so does a file for writing" sh -c ": >>$film"

kill -STOP $daemon
check "an open goes through when the daemon is stuck" timeout 5 browse $film
kill -CONT $daemon
check "and is judged again when it goes on" await 3 is_denied

kill -STOP $daemon "$(gate)"
check "an open goes through when the gate is stuck too" timeout 5 browse $film
kill -CONT $daemon
check "and the gate is started again" await 4 is_denied

kill -KILL $daemon
check "an open goes through when the daemon is dead" await 1 opens $film
check_equal "and the stream is still there" $film "$(streams)"

start_daemon
must await 3 is_denied
stop_viewers 2>/dev/null
check "the room that a stream leaves is offered again" opens $film
echo none >/sys/block/ea/queue/scheduler
check "no open fails on a disk that has left steady" opens $film
check "the gate keeps no mount busy" await 2 umount /mnt/a
stop_daemon
check_equal "it ends with the daemon" '' "$(pidof steadyd steadyd-gate)"
finish
