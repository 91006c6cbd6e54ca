#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# test: host
# shellcheck disable=SC2317 # functions are called by name
# The rates that steady-probe finds in real containers.
. "$SELFTESTS/tools/lib.sh"

must cp "$O/libexec/steady/steady-probe" "$TMPDIR"
must cd "$TMPDIR"
chmod 755 .

probe() {
	if [ "$(id -u)" = 0 ]; then
		setpriv --reuid 65534 --regid 65534 --clear-groups ./steady-probe
	else
		./steady-probe
	fi <"$1"
}

# In hundredths of the mean rate of a file that plays for 20 s.
headroom() {
	echo $(($(probe "$1") * 20 * 100 / $(stat -c %s "$1")))
}

encode() {
	source=$1
	shift
	must ffmpeg -nostdin -v error -f lavfi -i "$source" -c:v mjpeg -q:v 5 "$@"
}

PICTURE=color=gray:s=96x96:r=10:d=20
encode "$PICTURE,noise=alls=60:allf=t" even.mkv
for container in mp4 avi; do
	must ffmpeg -nostdin -v error -i even.mkv -c copy even.$container
done
must ffmpeg -nostdin -v error -i even.mkv -c:v mpeg2video even.ts
encode "$PICTURE,noise=alls=60:allf=t:enable='lt(t,10)'" uneven.mp4

for container in mkv mp4 avi; do
	check_range "an even $container gets a tenth more than its mean" 105 118 "$(headroom even.$container)"
done
check_range "a transport stream, which has no index, gets half more" 145 155 "$(headroom even.ts)"
check_range "a film with a busy half gets that half's rate" 180 225 "$(headroom uneven.mp4)"

seq 100000 >text.mkv
check_fails "other files have no rate" 'not in a known media format' probe text.mkv
head -c 20000 even.mp4 >cut.mp4
check_fails "nor has a film without its index" 'not in a known media format' probe cut.mp4
printf '%s\n' 'ffconcat version 1.0' 'file even.mkv' >list.mkv
check_fails "a playlist is not followed to other files" 'not in a known media format' probe list.mkv
if [ "$(id -u)" = 0 ]; then
	check_fails "it parses nothing as root" 'does not run as root' sh -c './steady-probe <even.mkv'
fi
finish
