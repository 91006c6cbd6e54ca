#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# test: kernel=6.12 timeout=120 program=steady-probe
# The rate auto, and the confinement of the helper that finds it.
. "$SELFTESTS/follow/lib.sh"

PROBE=/usr/local/bin/steady-probe

add_volume ea xfs /mnt/a
must cd /mnt/a
# A minute of 48 kHz in stereo, which is 192 kB/s.
printf 'RIFF\44\310\257\0WAVEfmt \20\0\0\0\1\0\2\0\200\273\0\0\0\356\2\0\4\0\20\0data\0\310\257\0' >song.wav
must truncate -s 11520044 song.wav
chmod 600 song.wav
add_films ./noise.mkv

check_exit "without the helper, it says so" 0 'steady-probe is not installed; it gets no stream' \
	steadyctl run --rate auto -- viewer read 100kB 1 song.wav

must ln -s /usr/bin/steady-probe $PROBE
start_daemon
rule '[auto]' 'path = /mnt/a' 'rate = auto' 'fallback = 1MB/s'
watch song.wav
watch noise.mkv
await 10 logged 'cannot tell'
check_logged "a file that is no media is told of" 'noise.mkv.*not in a known media format; it gets 1MB/s'
check_streams "and keeps the fallback; the other gets its own rate and a tenth more" \
	"211201 /mnt/a/song.wav 1000000 /mnt/a/noise.mkv" rate,file
stop_viewers
stop_daemon

# A helper that hangs, and can be looked at meanwhile.
rm $PROBE
cp "$(command -v stuck)" $PROBE
: >/tmp/log
watch song.wav steadyctl run --rate auto -- 2>/tmp/log
must await 5 pidof steady-probe >/dev/null
sleep 0.5
probe=/proc/$(pidof steady-probe)
check_equal "the helper is nobody, with no capabilities and no way to gain any" \
	"65534 65534 0000000000000000 1" \
	"$(awk '/^(Uid|Gid|CapPrm|NoNewPrivs):/ { print $2 }' "$probe/status" | xargs)"
check_equal "it has limits on CPU time and memory" "5 1073741824" \
	"$(awk '/cpu time|address space/ { print $5 }' "$probe/limits" | xargs)"
check_equal "and only the file and its answer open" "0 1 2" "$(cd "$probe/fd" && echo *)"
sleep 10
check_logged "it is killed when its time is up" 'steady-probe ran out of time'
stop_viewers
finish
