#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# test: host
# shellcheck disable=SC2317 # functions are called by name
# What players get from steady-serve, frame by frame.
. "$SELFTESTS/serve/lib.sh"

# numbers TARGET [CHECKSUMS]: which of the source's frames arrive, from 0. One that is not the
# source's, or any word from the decoder, is a question mark.
numbers() {
	frames "$URL/$1" | awk 'NR == FNR { at[$0] = NR - 1; next } { print $0 in at ? at[$0] : "?" }' "${2:-source}" - | xargs
}

sound() {
	ff -i "$1" -map 0:a -c copy -bsf:a aac_adtstoasc -f data - | md5sum
}

# shown TARGET: the times of its pictures in ms, from the first.
shown() {
	ffprobe -v error -select_streams v -show_entries packet=pts_time -of csv=p=0 "$URL/$1" | sort -n |
		awk '/[0-9]/ { if (!seen++) first = $1; printf "%.0f\n", ($1 - first) * 1000 }' | xargs
}

make_clip root/a.mp4 10
for container in mkv ts; do
	must ff -i root/a.mp4 -c copy root/a.$container
done
frames root/a.mp4 >source
for title in a.mp4 a.mkv; do
	must steadyctl import --layers root/$title root >/dev/null
done
start_server --linger 4s

for target in a.mp4 a.mkv a.ts a.mp4.steady 'a.mp4?start=0' 'a.ts?format=mp4' 'a.ts?format=MKV' \
	'a.mkv?format=mp4' 'a.mp4?format=ts' 'a.mkv.steady?fps=25' 'a.mp4?fps=10-30'; do
	check_equal "$target has the source's frames" "$(seq 0 249 | xargs)" "$(numbers "$target")"
done
for target in 'a.ts?format=mp4' 'a.mp4.steady?fps=2'; do
	check_equal "$target has all of its sound" "$(sound root/a.mkv)" "$(sound "$URL/$target")"
done
check_logged "FFmpeg's seeks are one playback" ' a.mp4 to .* and [2-9] requests'

for title in a.mp4 a.ts a.mkv.steady; do
	check_match "$title starts at the key frame before, and stops" "^$(seq 100 173 | xargs)( [0-9]+){0,4}\$" \
		"$(numbers "$title?start=4.5&stop=0:00:07")"
	check_equal "its fast forward has the key frames" "50 100 150 200" "$(numbers "$title?speed=4&start=3s")"
done
check_equal "which are four times as close" "0 500 1000 1500 2000" "$(shown 'a.mp4?speed=4')"
check_equal "at a high speed some are left out" "0 100 200" "$(numbers 'a.mp4?speed=32')"
code 'a.mp4?start=5' >/dev/null
check_range "the client is told where it starts" 4 4.03 "$(header Steady-Start)"
check_equal "a track can be had alone" audio "$(ffprobe -v error -show_entries stream=codec_type -of csv=p=0 "$URL/a.mkv?tracks=1")"
curl -s -0 -o old.mp4 "$URL/a.mp4?start=0"
check "a client of HTTP/1.0 gets no chunks" cmp old.mp4 "$(code 'a.mp4?start=0' >/dev/null && echo body)"

while IFS='|' read -r target expected pattern; do
	check_match "$target is refused" "^$expected .*$pattern" "$(code "$target") $(cat body)"
done <<END
a.mp4?start=soon|400|start: .*soon
a.mp4?start=1,000|400|start:
a.mp4?start=5&stop=5|400|after the start
a.mp4?start=11|422|lasts only 10
a.mp4?speed=0|400|speed: the speed '0'
a.mp4?speed=2&fps=5|400|only key frames
a.mp4?tracks=2|422|no track 2
a.mp4?fps=25-5|400|not a frame rate
a.mp4?fps=5-10|422|import --layers
a.mp4.steady?fps=50-|422|only 25 frames
a.mp4?format=avi|400|format: the format 'avi'
a.mp4?buffer=2M|400|ambiguous
a.mp4?buffer|400|needs a value
END
check_equal "a decimal comma is taken" "$(numbers 'a.mp4.steady?fps=12.5')" "$(numbers 'a.mp4.steady?FPS=12,5')"

# Every prefix of a fragment of 25 frames, in a title whose groups of pictures are of that length too.
make_clip short.mp4 3 -g 25
frames short.mp4 >short
must steadyctl import --fragment 1s short.mp4 root >/dev/null
for fps in $(seq 25); do
	numbers "short.mp4.steady?fps=$fps" short | awk '{ print /\?/ ? $0 : NF / 3 }'
done >counts
check_equal "each prefix decodes to so many of the source's frames" "$(seq 25 | xargs)" "$(xargs <counts)"
check_equal "those that are kept keep their times" \
	"$(numbers 'a.mp4.steady?fps=15' | tr ' ' '\n' | awk '{ print $1 * 40 }' | xargs)" "$(shown 'a.mp4.steady?fps=15')"

# check_lowered NAME MOST-FRAMES OPTION...: of 150, at a fifth of the rate, in fragments of 1 s.
check_lowered() {
	name=$1 most=$2
	shift 2
	rm -f root/other.*
	make_clip other.mkv 6 "$@"
	frames other.mkv >other
	must steadyctl import --fragment 1s other.mkv root >/dev/null
	got=$(numbers 'other.mkv.steady?fps=5' other)
	check_match "$name decodes when it is lowered" "^([0-9]+ ){25,$most}[0-9]+\$" "$got"
}
check_lowered "a group that is longer than a fragment" 90 -g 250
check_lowered "an open group" 90 -g 24 -x264-params open-gop=1
check_lowered "HEVC" 100 -c:v libx265 -x265-params log-level=none:keyint=25:open-gop=0
check_lowered "MPEG-2" 70 -c:v mpeg2video -bf 2 -g 12
check_lowered "VP8" 32 -c:v libvpx -g 25 -deadline realtime
check_lowered "Motion JPEG" 30 -c:v mjpeg
check_range "whose frames are evenly spread" 5 7 \
	"$(echo "$got" | tr ' ' '\n' | awk '$1 - last > most { most = $1 - last } { last = $1 } END { print most }')"

steady-drift --json --time 2s --preroll 30s --plot drift.svg "$URL/a.mkv" >drift.json
check_equal "steady-drift counts the frames that it has played" "0 50 0" \
	"$? $(jq -r '.drift | "\(.units) \(.late_units)"' drift.json)"
check "and draws them" xmllint --noout drift.svg
check_exit "it tells of a title that is not there" 1 '404' steady-drift "$URL/none.mkv"
{ head -c 100000 root/a.mkv && sleep 4 && tail -c +100001 root/a.mkv; } |
	steady-drift --units --time 4s --preroll 100ms pipe:0 >drift.csv
check_equal "a source that stops for a while makes drift" 8 $?
check_range "from the first frame that it had not sent" 30 55 "$(awk -F , 'NR > 1 && $3 > 1e9 { print $1; exit }' drift.csv)"
finish
