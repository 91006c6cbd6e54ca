#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# test: kernel=6.12 timeout=240 program=curl program=steady-serve
# shellcheck disable=SC2317 # functions are called by name
# A recording by PUT, on a disk that fails.
. "$SELFTESTS/follow/lib.sh"
. "$SELFTESTS/serve/guest.sh"

TOKEN=0123456789abcdef

# record NAME BYTES: a camera that sends so much every second, until /tmp/stop is there.
record() {
	rm -f /tmp/stop
	: >/tmp/pieces
	truncate -s "$2" /tmp/piece
	until [ -e /tmp/stop ]; do
		cat /tmp/piece || break
		echo >>/tmp/pieces
		sleep 1
	done | curl -s -D /tmp/headers -o /dev/null -T - -H "Authorization: Bearer $TOKEN" "$URL/$1?rate=5MB/s" &
	must await 5 has_streams hd 1
}

# To ask steadyctl four times a second takes emulation longer than all the rest.
has_shed() {
	[ "$(iosched hd sheds)" -gt 0 ]
}

is_reserved_again() {
	logged 'shed.bin: reserved again' && has_streams hd 1
}

stop_recording() {
	touch /tmp/stop
	wait $!
}

add_volume hd xfs $VOLUME
mkdir -m 777 $MEDIA
sync
emudisk set hd timing=1
echo $TOKEN >/tmp/token
start_server --token-file /tmp/token

record shed.bin 3000000
emudisk set hd speed_percent=2
must await 85 has_shed
must await 5 has_streams hd 0
check_logged "a recording that is shed is told of at once" 'shed.bin: the reservation is revoked'
emudisk set hd speed_percent=100
check "it is reserved again once the disk has mended" await 40 is_reserved_again
stop_recording
check_equal "and is whole" $(($(wc -l </tmp/pieces) * 3000000)) "$(stat -c %s $MEDIA/shed.bin)"
check_match "its client learns of the gap in the guarantee" '^Steady-Reservation: none' "$(cat /tmp/headers)"
must await 5 has_none

record error.bin 200000
sleep 3
# The log lies beyond this, so the file system goes on, and write() with it.
emudisk set hd bad=0+128000000000
check "a recording that does not reach the disk is cut off" \
	await 20 logged 'recording: error.bin .*Input/output error$'
emudisk set hd bad=0+0
stop_recording
stop_server
finish
