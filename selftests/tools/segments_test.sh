#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# test: host
# Each segment of a recording plays alone, and joined they are the input.
. "$SELFTESTS/tap.sh"
must cd "$TMPDIR"

PICTURES='-f lavfi -i testsrc2=s=96x64:r=25'
SOUND='-f lavfi -i sine=r=16000'
H264='-c:v libx264 -preset veryfast -g 20 -sc_threshold 0'
HEVC='-c:v libx265 -preset ultrafast -x265-params log-level=none:keyint=20:open-gop=0'
MPEG2='-c:v mpeg2video -g 20 -bf 2 -flags +cgop -sc_threshold 1000000000'

# encode NAME OPTIONS
encode() {
	# shellcheck disable=SC2086 # a list
	must ffmpeg -nostdin -v error $2 -t 8 -f mpegts "$1"
}

# play FILE...: the checksum of each picture and each frame of sound, by track, and any complaint.
play() {
	for file; do
		ffmpeg -nostdin -v error -i "$file" -map 0 -c:a copy -copyinkf -fps_mode passthrough \
			-f framemd5 - 2>&1
	done | awk -F , '!/^#/ { print $1, $6 }' | sort -s -k 1,1
}

# record FILE [OPTION...]
record() {
	input=$1
	shift
	must segmenter "$@" "$input" "$input.%N" 2>/dev/null
	set -- "$input".0*
	check_range "$input is cut" 3 20 $#
	check_equal "joined, its segments are the input" "$(md5sum <"$input")" "$(cat "$@" | md5sum)"
}

# check_segments FILE [OPTION...]
check_segments() {
	record "$@"
	play "$1" >whole
	play "$1".0* >parts
	check_equal "one by one, they play every frame and nothing else" \
		"$(wc -l <whole) frames, 0 differ" "$(wc -l <parts) frames, $(diff whole parts | grep -c '^[<>]') differ"
}

# first_packets FILE...: the different headers that the files begin with.
first_packets() {
	for file; do od -An -N3 -tx1 "$file"; done | sort -u | xargs
}

encode h264 "$PICTURES $SOUND $H264 -c:a aac"
encode hevc "$PICTURES $HEVC"
encode mpeg2 "$PICTURES $SOUND $MPEG2 -c:a mp2 -b:a 32k"
encode mpeg4 "$PICTURES -c:v mpeg4 -g 20"
cp h264 socket

check_segments socket -s
check_equal "the later ones begin with the table of programs" '47 40 00' "$(first_packets socket.00000[1-9])"
for codec in h264 hevc mpeg2 mpeg4; do
	mv $codec broadcast-$codec
	check_segments broadcast-$codec -b
done

encode radio "$SOUND -c:a aac"
check_segments radio
encode m2ts "$PICTURES $H264 -mpegts_m2ts_mode 1"
check_segments m2ts -p
encode padded "$PICTURES $SOUND $H264 -c:a aac -muxrate 500k"
check_segments padded
encode programs "$PICTURES $SOUND -map 1 -map 0 -map 0 $H264 -c:a aac
	-program st=0 -program st=1 -program st=2"
check_segments programs

# A B frame that refers across the cut cannot be shown, but all from the key frame on can.
encode open-groups "$PICTURES $H264 -x264-params open-gop=1:b-adapt=0:bframes=2"
record open-groups -b
play open-groups >whole
play open-groups.0* >parts
set -- open-groups.0*
check_range "they lose only the B frames before each first key frame" 0 $((2 * ($# - 1))) \
	"$(diff whole parts | grep -c '^<')"

head -c 100000 /dev/urandom >noise
record noise
finish
