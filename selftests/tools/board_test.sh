#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# test: suite=extra usually=6.12 memory=1024 program=steady-probe program=steady-serve
# shellcheck disable=SC2317 # functions are called by name
# The defaults on a board with 1 GB, whose disk is slow and takes one small command at a time.
. "$SELFTESTS/follow/lib.sh"
. "$SELFTESTS/serve/guest.sh"

SONG=$MEDIA/song.wav
OFFERED=24

field() {
	jq "$1" /tmp/result | xargs
}

peak_kb() {
	awk '/^VmHWM:/ { print $2 }' "/proc/$1/status"
}

is_filtered() {
	grep -qs '^Seccomp:.2' "/proc/$(pidof steady-probe)/status"
}

# Forgets what the bulk writer has left, and what has been read.
settle() {
	must emudisk set hd timing=0
	rm bulk*
	sync
	echo 1 >/proc/sys/vm/drop_caches
	must emudisk set hd timing=1
}

must emudisk add hd wd400bb write_cache=1 timing=0
echo 120 >/sys/block/hd/queue/max_sectors_kb
must mkvolume ext4 /dev/hd $VOLUME
must cd $VOLUME
must layout play $OFFERED 64MiB
must layout long 1 64MiB
must layout copy 4 256MiB
must layout library 64 8MiB
must layout -d record 2 4KiB
must mkdir $MEDIA
# Ten seconds of 48 kHz in stereo, which is 192 kB/s.
printf 'RIFF\44\114\35\0WAVEfmt \20\0\0\0\1\0\2\0\200\273\0\0\0\356\2\0\4\0\20\0data\0\114\35\0' >$SONG
head -c 1920000 /dev/urandom >>$SONG
must ln -s /usr/bin/steady-probe /usr/local/bin
sync
must emudisk set hd timing=1

# A crawling disk keeps the probe at work for long enough to be looked at.
echo 1 >/proc/sys/vm/drop_caches
must emudisk set hd speed_percent=3
steadyctl index --json $SONG >/tmp/result 2>/dev/null &
check "the probe reads under its filter of system calls" await 10 is_filtered
check_equal "and cannot take more than 256 MiB" 268435456 \
	"$(awk '/data size/ { print $5 }' "/proc/$(pidof steady-probe)/limits")"
must emudisk set hd speed_percent=100
wait $!
check_range "it finds the rate" 191000 193000 "$(field .mean_rate)"

check_exit "enable needs no options" 0 'hd is ready' steadyctl enable $VOLUME
check "check finds nothing to mend" steadyctl check $VOLUME
check_equal "buffers may take a quarter of the memory" "$(awk '/^MemTotal:/ { print $2 * 1024 / 4 }' /proc/meminfo)" \
	"$(iosched hd memory_limit_bytes)"

start_daemon
start_server
check_range "the server keeps indexes in a sixteenth of it, in MiB" 48 64 \
	"$(steady-serve --help | sed -n 's/.*--index-memory.*default \([0-9]*\)MiB.*/\1/p')"

# Writes are paced only while the disk has a stream, so one plays before the bulk writer begins.
watch $VOLUME/long0 steadyctl run --rate 100kB/s --
must await 5 has_streams hd 1

(sleep 2 && wget -q -S -O /tmp/song $URL/song.wav?buffer=200kB 2>/tmp/headers) &
listener=$!
must load --reserve --players $OFFERED --ramp 12 --hold 10 --copies 1 --writers 1 --scans 2 hd >/tmp/result
note "$(field .admitted) players, with $(field .peak_buffer_bytes) bytes of buffers"
check_range "players of 1 MB/s fill the disk" 12 $((OFFERED - 1)) "$(field .admitted)"
check_equal "and none stalls beside a copy, a bulk writer and scans" "0 0" "$(field '.stalled, .scheduler.misses')"
wait $listener
check_match "the server has reserved among them" 'Steady-Reservation: [0-9]+' "$(cat /tmp/headers)"
check "and has sent the song" cmp /tmp/song $SONG

settle
must load --reserve --players 6 --recorders 2 --record-rate 1MB --ramp 4 --hold 12 --writers 1 hd >/tmp/result
check_equal "recorders keep up beside players and a bulk writer" "6 0 2 0 0" \
	"$(field '.admitted, .stalled, (.recorders | .admitted, .stalled, .misses)')"

check_range "the daemon has taken little memory, in KiB" 1 16384 "$(peak_kb "$daemon")"
check_range "nor has the server taken much" 1 65536 "$(peak_kb "$server")"
stop_viewers
stop_server
stop_daemon
settle
finish
